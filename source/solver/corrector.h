#pragma once

#include "base/context.h"
#include "formulations/formulation.h"
#include "solver/mixed_system.h"
#include "solver/plan.h"
#include <suture/report.h>

#include <memory>

namespace suture {

/// Enriching a corrector takes about as long as this many iterations.
constexpr int iterations_worth_enriching = 60;

/// Solves the mixed system approximately, for a residual. The solver repeats that until the true
/// residual is small, so a corrector may change the system a little, and may lose digits. All calls
/// are collective.
class Corrector {
public:
  virtual ~Corrector() = default;

  virtual KrylovResult correct(const Fields &residual, Fields &correction,
                               const PassControl &control) = 0;
  /// The same for a block of residuals. It is worth calling if takes_blocks().
  virtual std::vector<KrylovResult> correct_each(const std::vector<const Fields *> &residuals,
                                                 std::vector<Fields> &corrections,
                                                 const std::vector<PassControl> &controls) {
    std::vector<KrylovResult> results;
    results.reserve(residuals.size());
    corrections.resize(residuals.size());
    for (std::size_t k = 0; k < residuals.size(); ++k)
      results.push_back(correct(*residuals[k], corrections[k], controls[k]));
    return results;
  }
  virtual bool takes_blocks() const { return false; }

  /// Follows new values in the marked subdomains, and keeps its work on the others. False if it
  /// cannot, and must be replaced.
  virtual bool renew(const std::vector<bool> & /*changed*/) { return false; }

  /// The reduction of the true residual beyond which one correction is wasted effort.
  virtual double useful_reduction() const { return 0; }
  /// The norm of the residual that a correction leaves because the system was changed.
  virtual double defect(const Fields & /*correction*/) const { return 0; }

  /// Whether the Krylov method's own residual says too little about the answer to stop on.
  virtual bool needs_true_residual() const { return false; }

  /// Whether enrich() would set up something that converges faster.
  virtual bool can_enrich() const { return false; }
  virtual void enrich() {}

  /// Whether one with Precision::careful would lose fewer digits.
  virtual bool risks_digits() const { return false; }

  /// Fills in the method and its sizes, and counts of its own since the last call.
  virtual void describe(Report &report) = 0;
};

/// MUMPS on the undecomposed system. If asked, throws RunError unless the energy is positive
/// definite.
std::unique_ptr<Corrector> direct_corrector(const MixedSystem &system, const Context &context,
                                            bool checks_definiteness);

/// A method of the FETI family. It eliminates a discontinuous pressure with a finite lambda, and
/// ignores a continuous one. It shares the given analyses, if there are any.
std::unique_ptr<Corrector> decomposition_corrector(const MixedSystem &system,
                                                   const SolverSettings &settings,
                                                   const Context &context, Precision precision,
                                                   const PatternAnalyses &analyses);

/// Uzawa's conjugate gradients on a continuous pressure, around a corrector for K alone.
std::unique_ptr<Corrector> uzawa_corrector(const MixedSystem &system,
                                           std::unique_ptr<Corrector> inner,
                                           const SolverSettings &settings);

} // namespace suture
