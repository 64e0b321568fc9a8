#include "input/condition.h"

#include <suture/errors.h>

#include <algorithm>
#include <limits>

namespace suture {
namespace {

/// Arithmetic alone leaves a smaller relative error than this.
constexpr double arithmetic_rounding = 1e-12;

/// The comparisons of one evaluation, in their order. muparser's operators are plain functions, so
/// they can only reach it through a variable.
class Comparisons {
public:
  /// `given_verdicts` names those that count as equal, whatever their sides are.
  explicit Comparisons(std::vector<bool> given_verdicts = {})
      : verdicts(std::move(given_verdicts)) {
    current = this;
  }
  Comparisons(const Comparisons &) = delete;
  Comparisons &operator=(const Comparisons &) = delete;
  ~Comparisons() { current = nullptr; }

  /// Returns the verdict.
  bool record(double difference) {
    differences.push_back(difference);
    return differences.size() <= verdicts.size() && verdicts[differences.size() - 1];
  }

  static inline thread_local Comparisons *current = nullptr;
  std::vector<double> differences;

private:
  std::vector<bool> verdicts;
};

Point moved(Point point, double factor, const Point &step) {
  for (std::size_t axis = 0; axis < 3; ++axis)
    point[axis] += factor * step[axis];
  return point;
}

/// The left side less the right one of each comparison, as a function of the place.
class Differences {
public:
  Differences(const Expression &expression, std::size_t n_comparisons)
      : condition(expression), size(n_comparisons) {}

  /// NaN where the condition has no value, or takes another branch.
  std::vector<double> at(const Point &point) const {
    Comparisons comparisons;
    try {
      condition(point);
    } catch (const InputError &) {
      comparisons.differences.clear();
    }
    if (comparisons.differences.size() != size)
      comparisons.differences.assign(size, std::numeric_limits<double>::quiet_NaN());
    return comparisons.differences;
  }

  std::vector<bool> vanish_at(const Point &point, double rounding) const {
    const std::vector<double> here = at(point);
    std::vector<double> allowances(size);
    for (std::size_t axis = 0; axis < 3; ++axis) {
      Point step{};
      step[axis] = rounding;
      const std::vector<double> ahead = at(moved(point, 1, step));
      const std::vector<double> behind = at(moved(point, -1, step));
      // Taking the smaller change leaves out a jump, as of floor or atan2.
      for (std::size_t k = 0; k < size; ++k)
        if (const double change =
                std::fmin(std::abs(ahead[k] - here[k]), std::abs(behind[k] - here[k]));
            std::isfinite(change))
          allowances[k] += change;
    }
    std::vector<bool> vanish(size);
    for (std::size_t k = 0; k < size; ++k)
      vanish[k] = std::abs(here[k]) <= allowances[k];
    return vanish;
  }

  /// The sign must change across the face: a face that only cuts a corner of the surface has its
  /// vertices on that too.
  std::vector<bool> vanish_on_facet(const Site &face) const {
    const std::vector<double> outside = at(moved(face.point, 1, face.across));
    const std::vector<double> inside = at(moved(face.point, -1, face.across));
    std::vector<bool> vanish(size);
    for (std::size_t k = 0; k < size; ++k)
      vanish[k] = outside[k] * inside[k] < 0;
    for (const Point &vertex : face.vertices) {
      if (std::find(vanish.begin(), vanish.end(), true) == vanish.end())
        break;
      const std::vector<bool> at_vertex = vanish_at(vertex, face.rounding);
      for (std::size_t k = 0; k < size; ++k)
        vanish[k] = vanish[k] && at_vertex[k];
    }
    return vanish;
  }

private:
  const Expression &condition;
  std::size_t size;
};

} // namespace

bool holds_at(const Expression &condition, const Site &site) {
  std::size_t n_comparisons = 0;
  {
    Comparisons comparisons;
    const bool holds = condition(site.point) != 0;
    n_comparisons = comparisons.differences.size();
    if (n_comparisons == 0)
      return holds;
  }
  const Differences differences(condition, n_comparisons);
  std::vector<bool> verdicts = differences.vanish_at(site.point, site.rounding);
  if (!site.vertices.empty()) {
    const std::vector<bool> on_facet = differences.vanish_on_facet(site);
    for (std::size_t k = 0; k < n_comparisons; ++k)
      verdicts[k] = verdicts[k] || on_facet[k];
  }
  Comparisons comparisons(verdicts);
  return condition(site.point) != 0;
}

bool compares_equal(double left, double right) {
  if (Comparisons::current != nullptr && Comparisons::current->record(left - right))
    return true;
  return left == right ||
         std::abs(left - right) <= arithmetic_rounding * std::min(std::abs(left), std::abs(right));
}

} // namespace suture
