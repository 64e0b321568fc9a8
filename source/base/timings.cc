#include <suture/timings.h>

namespace suture {

void Timings::add(const std::string &phase, double seconds) {
  for (auto &[name, total] : entries)
    if (name == phase) {
      total += seconds;
      return;
    }
  entries.emplace_back(phase, seconds);
}

double Timings::seconds(const std::string &phase) const {
  for (const auto &[name, total] : entries)
    if (name == phase)
      return total;
  return 0;
}

} // namespace suture
