#pragma once

#include "base/context.h"
#include "tearing/subdomain_system.h"
#include <suture/report.h>
#include <suture/solver_settings.h>

#include <functional>
#include <memory>

namespace suture {

/// A tangent of Newton's method may be indefinite. Its caller wants to know that, and soon.
enum class Stability { certain, in_doubt };

/// Solves a decomposed system for any number of loads, with one set-up. The system must be well
/// posed. Where the pressure is fixed only up to a constant, the load must agree with that, and the
/// solution has an arbitrary constant.
///
/// Times go to the phases "setup" and "solve". All calls are collective.
class Solver {
public:
  /// Keeps a reference to the system. Throws InputError for settings that cannot work on it.
  /// If the stability is in doubt, throws RunError as soon as a factorization denies it.
  Solver(const DecomposedSystem &system, const SolverSettings &settings, const Context &context,
         Stability stability = Stability::certain);
  ~Solver();

  void set_tolerance(double tolerance);

  /// Follows new values in the marked subdomains, whose stability is then in doubt. It keeps the
  /// interface, the symbolic factors, and all work that those subdomains have no part in. If it
  /// throws, it must be called again before the next solve.
  void renew(const std::vector<bool> &changed);
  /// Frees the factors early, if all subdomains are about to change.
  void release_factors();

  /// The size of all the forces on the body in a solution, the reactions included. The load does
  /// not tell that, as it holds the forces of the prescribed values too. If the function is
  /// empty, the size of the load stands in.
  using GrossForce = std::function<double(const MixedVector &)>;

  Report solve(const MixedVector &load, const GrossForce &gross_force, MixedVector &solution);
  /// Several loads, as a block where the method allows it. Each has its own gross force.
  std::vector<Report> solve(const std::vector<MixedVector> &loads,
                            const std::vector<GrossForce> &gross_forces,
                            std::vector<MixedVector> &solutions);

private:
  class Implementation;
  std::unique_ptr<Implementation> implementation;
};

} // namespace suture
