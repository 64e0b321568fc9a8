#include "solver/acceleration.h"

namespace suture {

void Acceleration::improve(Fields step, Fields before, Fields &x, Fields &r) {
  constexpr std::size_t longest_history = 30;
  Fields image = std::move(before);
  add(image, -1, r);
  for (const auto &[old_step, old_image] : history) {
    const double overlap = system.dot(image, old_image);
    add(image, -overlap, old_image);
    add(step, -overlap, old_step);
  }
  const double length = system.norm(image);
  if (!(length > 0))
    return;
  scale(image, 1 / length);
  scale(step, 1 / length);
  if (history.size() == longest_history)
    history.pop_front();
  history.emplace_back(std::move(step), std::move(image));
  for (const auto &[old_step, old_image] : history) {
    const double amount = system.dot(r, old_image);
    add(x, amount, old_step);
    add(r, -amount, old_image);
  }
}

} // namespace suture
