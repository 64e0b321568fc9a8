#include "input/load_history.h"

namespace suture {
namespace {

/// Turns values at the end time into those at another.
struct Rewind {
  double time;
  double end_time;

  void operator()(Expression &load) const { load = load.at_time(time, end_time); }

  void operator()(Point &vector, const VectorOfTime &typed) const {
    for (std::size_t d = 0; d < 3; ++d)
      vector[d] = (typed[d].names_time() ? typed[d] : vector[d]).at_time(time, end_time)({});
  }

  void operator()(std::optional<Point> &vector, const VectorOfTime &typed) const {
    if (vector)
      (*this)(*vector, typed);
  }

  void operator()(std::optional<Expression> &load) const {
    if (load)
      (*this)(*load);
  }

  template <typename Load>
  void operator()(std::vector<Load> &loads) const {
    for (Load &load : loads)
      (*this)(load);
  }

  void operator()(BoundaryLoad &load) const {
    (*this)(load.values);
    (*this)(load.traction);
    (*this)(load.pressure);
    (*this)(load.normal_displacement);
    (*this)(load.force, load.typed.force);
    (*this)(load.moment, load.typed.moment);
    (*this)(load.rotation, load.typed.rotation);
  }
};

} // namespace

LoadCase at_time(const Settings &settings, const LoadCase &load_case, double time) {
  const Rewind rewind{time, settings.steps.end_time};
  LoadCase now = load_case;
  rewind(now.body_forces);
  rewind(now.temperature_changes);
  rewind(now.gravity);
  rewind(now.boundaries);
  for (std::size_t i = 0; i < now.obstacle_displacements.size(); ++i)
    rewind(now.obstacle_displacements[i], now.typed_obstacle_displacements[i]);
  return now;
}

} // namespace suture
