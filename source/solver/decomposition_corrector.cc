// With a finite lambda~ in place of lambda, the pressure rows give
//
//   p = lambda~ M^-1 (B u - g),     (K + B^T lambda~ M^-1 B) u = f + B^T lambda~ M^-1 g,
//
// which is positive definite. Repeated for the residual, this is the augmented Lagrangian method,
// and converges to the solution for the true lambda.

#include "solver/corrector.h"

#include "solver/method.h"
#include "solver/survey.h"

#include <fmt/format.h>

namespace suture {

namespace {
class DecompositionCorrector : public Corrector {
public:
  DecompositionCorrector(const MixedSystem &mixed, const SolverSettings &solver_settings,
                         const Context &run, Precision precision, const PatternAnalyses &analyses)
      : system(mixed), settings(solver_settings), context(run), survey(system.parts(), run.comm),
        plan(make_plan(system.parts(), settings, context, precision)),
        substructures(system.parts(), plan.substructures, context, analyses) {
    if (plan.preconditioner_substructures)
      preconditioner.emplace(system.parts(), *plan.preconditioner_substructures, context, analyses);
    set_pressure_factors();
    assemble_method();
  }

  KrylovResult correct(const Fields &residual, Fields &correction,
                       const PassControl &control) override {
    std::vector<Fields> corrections;
    const KrylovResult result = correct_each({&residual}, corrections, {control})[0];
    correction = std::move(corrections[0]);
    return result;
  }

  std::vector<KrylovResult> correct_each(const std::vector<const Fields *> &residuals,
                                         std::vector<Fields> &corrections,
                                         const std::vector<PassControl> &controls) override {
    Vectors forces;
    for (const Fields *residual : residuals)
      forces.push_back(forces_of(*residual));
    Vectors u;
    std::vector<KrylovResult> results =
        method->formulation().solve(substructures.condense(forces), u, controls);
    u = substructures.expand(u, forces);
    corrections.clear();
    for (std::size_t k = 0; k < u.size(); ++k)
      corrections.push_back(correction_from(std::move(u[k]), *residuals[k]));
    return results;
  }

  /// Those who turn off the reuse of directions want each load case on its own.
  bool takes_blocks() const override {
    return plan.directions.keep_between_solves && (plan.formulation == FormulationKind::primal ||
                                                   plan.formulation == FormulationKind::dual);
  }

  bool renew(const std::vector<bool> &changed) override {
    if (!survey.resembles(Survey(system.parts(), context.comm)))
      return false;
    AssembledMethod::Heritage heritage = method->bequeath(changed);
    method.reset();
    substructures.renew(system.parts(), changed, context);
    if (preconditioner)
      preconditioner->renew(system.parts(), changed, context);
    set_pressure_factors();
    assemble_method(&heritage);
    return true;
  }

  double useful_reduction() const override { return plan.useful_reduction; }

  double defect(const Fields &correction) const override {
    if (plan.useful_reduction == 0)
      return 0;
    const auto excess_compliance = [&](const PressureCell &cell) {
      return cell.lambda == 0 ? 0 : 1 / plan.substructures.penalty(cell) - 1 / cell.lambda;
    };
    return system.norm(
        {Vector(correction.u.size()), system.weighted_mass(excess_compliance, correction.p)});
  }

  /// Only the dual residual is free of the stand-in for lambda.
  bool needs_true_residual() const override {
    return plan.useful_reduction > 0 && plan.formulation != FormulationKind::dual;
  }

  bool risks_digits() const override { return plan.risks_digits; }

  bool can_enrich() const override { return plan.may_enrich; }

  /// First eigenproblems everywhere, then a lower target.
  void enrich() override {
    if (plan.adaptive == Extent::all) {
      plan.condition_target = 1 + (plan.condition_target - 1) / 4;
      plan.may_enrich = false;
    }
    plan.adaptive = Extent::all;
    if (settings.scaling == Scaling::automatic)
      plan.deluxe = Extent::all;
    context.log.detail("Enriching",
                       fmt::format("convergence is slow; adaptive constraints on all interfaces, "
                                   "with a target of {:.3g}",
                                   plan.condition_target));
    assemble_method();
  }

  void describe(Report &report) override {
    const Interface &interface = system.interface();
    const Communicator &comm = context.comm;
    report.method = name_of(plan.method);
    report.n_coarse_unknowns = method->n_coarse_unknowns();
    if (plan.formulation != FormulationKind::primal)
      report.n_multipliers = comm.sum(static_cast<std::int64_t>(interface.dual_size())) / 2;
    report.messages_per_exchange = static_cast<int>(comm.max(interface.n_neighbour_ranks()));
    report.bytes_per_exchange = static_cast<std::int64_t>(
        comm.max(static_cast<double>(interface.n_values_sent() * sizeof(double))));
  }

private:
  void set_pressure_factors() {
    pressure_factors.resize(system.pressure_layout().size());
    if (const Penalty &penalty = plan.substructures.penalty)
      system.for_each_cell([&](const PressureCell &cell, int s) {
        for (int k = 0; k < cell.mass.n_rows(); ++k)
          system.pressure_layout().run(pressure_factors, s)[cell.pressures[k]] =
              penalty(cell) / cell.mass(k, k);
      });
  }

  void assemble_method(AssembledMethod::Heritage *heritage = nullptr) {
    method.reset();
    method = std::make_unique<AssembledMethod>(system.parts(), system.interface(), substructures,
                                               preconditioner ? *preconditioner : substructures,
                                               plan, settings, context, heritage);
  }

  /// The pressure's forces are large but balanced, so each subdomain keeps its own.
  Vector forces_of(const Fields &residual) const {
    Vector forces = residual.u;
    method->tearing().averaging.distribute(system.displacement_layout(), forces);
    if (plan.substructures.penalty)
      add(forces, 1, system.gradient(scaled(residual.p, pressure_factors)));
    return forces;
  }

  /// The pressure comes before the averaging, whose small change of volume lambda would magnify.
  Fields correction_from(Vector u, const Fields &residual) const {
    Fields correction{std::move(u), Vector(residual.p.size())};
    if (plan.substructures.penalty) {
      correction.p = system.divergence(correction.u);
      add(correction.p, -1, residual.p);
      correction.p = scaled(std::move(correction.p), pressure_factors);
    }
    method->tearing().averaging.average(system.displacement_layout(), correction.u);
    return correction;
  }

  const MixedSystem &system;
  const SolverSettings &settings;
  Context context;
  /// What the plan was made for.
  Survey survey;
  Plan plan;
  Substructures substructures;
  std::optional<Substructures> preconditioner;
  std::unique_ptr<AssembledMethod> method;
  /// lambda~ M^-1.
  Vector pressure_factors;
};
} // namespace

std::unique_ptr<Corrector> decomposition_corrector(const MixedSystem &system,
                                                   const SolverSettings &settings,
                                                   const Context &context, Precision precision,
                                                   const PatternAnalyses &analyses) {
  return std::make_unique<DecompositionCorrector>(system, settings, context, precision, analyses);
}

} // namespace suture
