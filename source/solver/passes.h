#pragma once

#include "solver/corrector.h"
#include "solver/pressure_level.h"

namespace suture {

/// An approximate solution with its true residual.
struct Iterate {
  Fields x;
  Fields r;
  /// The norm of r.
  double residual = 0;
};

/// One use of the corrector.
struct Pass {
  Fields correction;
  KrylovResult krylov;
  /// The Krylov method's measure: its largest value, or the true residual at the start if that is
  /// larger, and its last value.
  double peak = 0;
  double last = 0;
  /// The pass was broken off for its slowness, and the corrector has been enriched since.
  bool enriched = false;
};

/// Every pass aims to leave at most this share of the true residual.
constexpr double least_gain = 1. / 3;

/// When a pass ends: as soon as the Krylov method's measure is below any of these.
struct PassGoal {
  double target = 0;
  /// A share of its first value.
  double reduction = 0;
  /// A share of its peak.
  double share_of_peak = 0;
};

/// Corrects an iterate, starting from zero, and keeps the record of the iterations. It enriches
/// the corrector if that converges slowly. All calls are collective.
class Passes {
public:
  Passes(const MixedSystem &mixed, const PressureLevels &pressure_levels,
         const std::unique_ptr<Corrector> &chosen, const Fields &rhs,
         const SolverSettings &solver_settings, const Context &run_context);

  /// Adds one correction to the iterate.
  Pass run(const PassGoal &goal);
  /// The same for several iterates that have one corrector, as a block.
  static std::vector<Pass> run_together(const std::vector<Passes *> &all,
                                        const std::vector<PassGoal> &goals);
  /// Starts from zero again, after a call that may replace the corrector. The record goes on.
  void start_again(const std::function<void()> &replace_corrector);
  const Corrector &corrector() const { return *current; }
  /// After a change of the iterate's x.
  void recompute_residual();
  bool has_iterations_left() const { return report.iterations < iteration_limit; }

  /// The report, with the residual and the operations of any further set-ups filled in.
  Report finish();

  const MixedSystem &system;
  const SolverSettings &settings;
  /// Of all passes together.
  int iteration_limit;
  Iterate iterate;
  Report report;

private:
  /// The control keeps the pass up to date. `last_logged` is shared by a block.
  PassControl begin(const PassGoal &goal, Pass &pass, int &last_logged);
  void end(Pass &pass);
  bool is_slow(int iterations_of_pass, double target) const;
  /// Books work in the middle of a solve to the set-up.
  void as_setup(const std::function<void()> &work);

  const std::unique_ptr<Corrector> &current;
  const PressureLevels &levels;
  const Context &context;
  const Fields &b;
  double b_norm;
  /// As ErrorModel::rounding(), after the last pass.
  double rounding = 0;
  bool has_spectrum = false;
  double setup_flops = 0;
};

} // namespace suture
