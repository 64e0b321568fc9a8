#include "solver/error_model.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace suture {

namespace {
constexpr double epsilon = std::numeric_limits<double>::epsilon();

/// In tolerances. Ordinary loads meet these with room to spare, and so pay nothing for them.
constexpr double residual_over_motion = 100;
constexpr double largest_imbalance = 1000;

/// A row of A x sums up to some hundreds of rounded products.
constexpr double floor_over_rounding = 10;

/// The first lies far below the error of a mesh, and the second is about that of a good one.
constexpr double negligible_share = 1e-4;
constexpr double tolerated_share = 1e-2;
/// An error in the reactions that a user would notice when checking their balance.
constexpr double notable_share = 1e-3;

/// Below this share of the solution the motion is noise itself, as in a fluid at rest.
constexpr double least_motion = 1000 * epsilon;
} // namespace

ErrorModel::ErrorModel(const MixedSystem &mixed, const Fields &b, ForceScale gross_force_of,
                       double relative_tolerance)
    : system(mixed), gross_force(std::move(gross_force_of)), tolerance(relative_tolerance),
      b_norm(mixed.norm(b)) {}

double ErrorModel::motion(const Fields &x) const {
  return system.solution_norm({x.u, Vector(x.p.size())});
}

double ErrorModel::share_of_all_forces(double force, const Fields &x) const {
  const double gross = gross_force(x);
  return gross > 0 ? force / gross : 0;
}

double ErrorModel::goal(const Fields &x, const Fields &r) const {
  double level = std::min(b_norm, residual_over_motion * motion(x));
  // The imbalance is taken to fall in proportion to the residual.
  if (const double imbalance = share_of_all_forces(system.unbalanced_force(r), x);
      imbalance > largest_imbalance * tolerance)
    level = std::min(level, largest_imbalance * system.norm(r) / imbalance);
  return tolerance * level;
}

double ErrorModel::doubt_in_reactions(const Fields &x, const Fields &r) const {
  // Equal cells are rounded alike, so their errors may add up without cancelling.
  const double doubt = share_of_all_forces(system.gross_force(r), x);
  return doubt > std::max(largest_imbalance * tolerance, notable_share) ? doubt : 0;
}

double ErrorModel::rounding(const Fields &x) const { return epsilon * system.solution_norm(x); }

double ErrorModel::floor(const Fields &x) const { return floor_over_rounding * rounding(x); }

double ErrorModel::change(const Fields &correction, const Fields &x) const {
  const double size = system.solution_norm(x);
  const double overall = system.solution_norm(correction) / size;
  if (motion(x) < least_motion * size)
    return overall;
  // That norm all but ignores soft parts beside stiff ones.
  const Communicator &comm = system.interface().comm();
  return std::max(overall, comm.max(largest_entry(correction.u)) / comm.max(largest_entry(x.u)));
}

double ErrorModel::negligible_change() const { return std::max(tolerance, negligible_share); }

double ErrorModel::tolerated_change() const { return std::max(tolerance, tolerated_share); }

} // namespace suture
