#include "solver/plan.h"

#include "solver/survey.h"
#include <suture/errors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

namespace suture {

namespace {
/// The finite lambda that stands in for a larger one, in shear moduli. A large one leaves little to
/// correct, but rounding takes as many digits as it has more than the softest material.
namespace stand_in {
/// Over the stiffest material's mu. Rounding in a dual method's estimator goes into the answer, and
/// a saddle-point iteration even mixes displacements with forces of the size of lambda.
constexpr double primal = 1e6;
constexpr double dual = 3e5;
constexpr double inexact = 1e4;
/// With a criterion from the literature, one pass is to give the answer.
constexpr double one_pass = 1e8;
/// Half of the digits are kept for the softest material, unless a cell's own mu needs more.
constexpr double most_over_softest = 1e8;
constexpr double least_over_own = 1e3;
/// Over the cell's own mu, where a large lambda would ruin the convergence of the method itself.
constexpr double mild = 20;
} // namespace stand_in

/// What one pass can gain with a stand-in. Where materials meet, each pass starts from a residual a
/// thousandth of the last one's peak.
constexpr double reduction_with_mild_lambda = 0.03;
constexpr double reduction_in_composites = 1e-3;
constexpr double reduction_in_one_material = 1e-5;

/// The contrasts up to which single precision serves. It is wrong by 1e-7 times the root of the
/// contrast, which only a preconditioner may be. A factor must be closer than the coarse basis, or
/// the volumes drift.
constexpr double most_contrast_for_single_factors = 2e6;
constexpr double most_contrast_for_single_basis = 1e10;

/// From this lambda / mu on, the forces that balance a subdomain are all but equal to the
/// constraint on its volume.
constexpr double ratio_of_redundant_volumes = 1e3;

struct MethodTraits {
  EstimatorKind estimator;
  FormulationKind formulation;
  bool has_constraints;
  /// One of Vereecke's, which have their own constraints and preconditioner.
  bool is_preset;
};

MethodTraits traits_of(Method method) {
  using E = EstimatorKind;
  using F = FormulationKind;
  switch (method) {
  case Method::feti_dp:
    return {E::dual_primal, F::dual, true, false};
  case Method::feti_dpi:
  case Method::feti_dpia:
    return {E::dual_primal, F::dual, true, true};
  case Method::ifeti_dp:
    return {E::dual_primal, F::inexact, true, false};
  case Method::irfeti_dp:
    return {E::dual_primal, F::inexact_reduced, true, false};
  case Method::feti_1:
    return {E::one_level, F::dual, false, false};
  case Method::feti_i:
  case Method::feti_ia:
    return {E::one_level, F::dual, false, true};
  case Method::feti_2:
    return {E::one_level, F::dual, true, false};
  case Method::p_feti_1:
  case Method::bdd:
    return {E::one_level, F::primal, false, false};
  case Method::p_feti_2:
    return {E::one_level, F::primal, true, false};
  default:
    return {E::dual_primal, F::primal, true, false};
  }
}

bool lists_globs(const ConstraintKinds &kinds) {
  return kinds.vertices || kinds.edges || kinds.faces || kinds.rotations || kinds.flux ||
         kinds.adaptive;
}

class Planner {
public:
  Planner(const DecomposedSystem &decomposed, const SolverSettings &solver_settings,
          const Context &run, Precision wanted)
      : system(decomposed), settings(solver_settings), context(run), survey(decomposed, run.comm),
        traits(traits_of(settings.method)), precision(wanted) {
    plan.method = settings.method == Method::automatic ? Method::bddc : settings.method;
    plan.estimator = traits.estimator;
    plan.formulation = traits.formulation;
    choose_constraints();
    choose_weights();
    choose_preconditioner();
    choose_substructures();
    choose_accuracy();
    choose_krylov_method();
    check_solvers();
    explain();
  }

  Plan plan;

private:
  [[noreturn]] void refuse(const std::string &reason) const {
    throw InputError(settings.origin + ": " + reason);
  }

  bool is_primal() const { return plan.formulation == FormulationKind::primal; }
  bool is_inexact() const { return !is_primal() && plan.formulation != FormulationKind::dual; }
  bool keeps_volumes() const {
    return plan.volumes || (plan.constraints && plan.constraints->kinds.flux);
  }

  ConstraintKinds automatic_kinds() const {
    ConstraintKinds kinds;
    kinds.vertices = true;
    // Vertices alone do not scale in three dimensions.
    kinds.edges = !traits.is_preset || system.dimension == 3;
    kinds.faces = !traits.is_preset;
    kinds.flux = !traits.is_preset && survey.nearly_incompressible;
    return kinds;
  }

  void choose_constraints() {
    const ConstraintKinds &listed = settings.constraints;
    plan.volumes =
        listed.volume || plan.method == Method::feti_ia || plan.method == Method::feti_dpia;
    plan.condition_target = settings.condition_target;
    if (!traits.has_constraints) {
      plan.volumes |= listed.automatic && is_primal() && survey.nearly_incompressible;
      if (lists_globs(listed))
        context.log.warning(name_of(plan.method) + " takes no constraints but volume; the others "
                                                   "are for FETI-2, P-FETI-2, FETI-DP and BDDC.");
    } else if (listed.automatic) {
      plan.constraints = {automatic_kinds(), true};
      plan.may_enrich = !traits.is_preset && plan.estimator == EstimatorKind::dual_primal &&
                        settings.preconditioner != Preconditioner::lumped &&
                        settings.neumann_solver == LocalSolver::direct &&
                        settings.dirichlet_solver == LocalSolver::direct &&
                        settings.coarse_solver != CoarseSolverKind::ml;
      if (plan.may_enrich && survey.n_adaptive > 0)
        plan.adaptive = Extent::where_needed;
    } else {
      plan.constraints = {listed, false};
      plan.adaptive = listed.adaptive ? Extent::all : Extent::none;
      // Eigenvectors would give the flux only approximately.
      plan.constraints->kinds.flux |= listed.adaptive && survey.nearly_incompressible;
    }
  }

  /// On jagged interfaces an incompressible material needs a third more iterations without it.
  bool wants_deluxe_everywhere() const {
    return plan.may_enrich && survey.is_jagged && survey.nearly_incompressible;
  }

  void choose_weights() {
    plan.stiffness_weights = settings.scaling != Scaling::multiplicity;
    if (settings.scaling == Scaling::deluxe)
      plan.deluxe = Extent::all;
    else if (settings.scaling == Scaling::automatic)
      plan.deluxe = wants_deluxe_everywhere() ? Extent::all : plan.adaptive;

    plan.projector_weight = settings.projector_weight;
    if (plan.method == Method::bdd) {
      if (plan.projector_weight != ProjectorWeight::automatic &&
          plan.projector_weight != ProjectorWeight::dirichlet)
        refuse("BDD is P-FETI-1 with the Dirichlet projector weight. For another weight, set "
               "Method = P-FETI-1.");
      plan.projector_weight = ProjectorWeight::dirichlet;
    } else if (plan.projector_weight == ProjectorWeight::automatic) {
      plan.projector_weight =
          survey.is_uniform() ? ProjectorWeight::identity : ProjectorWeight::superlumped;
    }
  }

  void choose_preconditioner() {
    const bool is_singular = !is_primal() && survey.is_incompressible() && !keeps_volumes();
    plan.preconditioner = settings.preconditioner;
    if (plan.preconditioner == Preconditioner::automatic) {
      const bool is_feti_i =
          plan.method == Method::feti_1 && is_nearly_incompressible(survey.largest_ratio);
      plan.preconditioner = traits.is_preset || is_singular || is_feti_i
                                ? Preconditioner::compressible_dirichlet
                                : Preconditioner::dirichlet;
    }
    if (plan.preconditioner == Preconditioner::dirichlet && is_singular)
      refuse("the Dirichlet preconditioner of an incompressible material is singular unless the "
             "jumps keep each subdomain's volume. Add volume or flux to Constraints, or set "
             "Preconditioner = compressible Dirichlet.");
    if (plan.preconditioner == Preconditioner::compressible_dirichlet && is_primal())
      refuse(name_of(plan.method) +
             " iterates on the Schur complement of the true material, so it has no compressible "
             "Dirichlet preconditioner. Set Preconditioner = Dirichlet, or use a dual method.");
  }

  bool needs_mild_penalty() const {
    if (is_primal() && plan.preconditioner == Preconditioner::lumped)
      return true;
    if (settings.neumann_solver != LocalSolver::direct ||
        settings.dirichlet_solver != LocalSolver::direct)
      return true;
    return survey.is_incompressible() &&
           (settings.coarse_solver == CoarseSolverKind::ml || (is_primal() && !keeps_volumes()));
  }

  Penalty choose_penalty() const {
    if (system.continuous_pressure)
      return {};
    if (needs_mild_penalty())
      return
          [](const PressureCell &cell) { return std::min(cell.lambda, stand_in::mild * cell.mu); };
    const bool is_one_pass = settings.stopping_criterion != StoppingCriterion::true_residual &&
                             plan.formulation == FormulationKind::dual;
    const double ratio = is_one_pass    ? stand_in::one_pass
                         : is_inexact() ? stand_in::inexact
                         : is_primal()  ? stand_in::primal
                                        : stand_in::dual;
    const double largest =
        precision == Precision::careful
            ? 0
            : std::min(ratio * survey.stiffest, stand_in::most_over_softest * survey.softest);
    return [largest](const PressureCell &cell) {
      return std::min(cell.lambda, std::max(largest, stand_in::least_over_own * cell.mu));
    };
  }

  void choose_accuracy() {
    const PenaltyEffect effect(system, survey, plan.substructures.penalty, context.comm);
    const bool is_composite = survey.n_adaptive > 0 || !survey.is_uniform();
    if (effect.changes_lambda)
      plan.useful_reduction = needs_mild_penalty() ? reduction_with_mild_lambda
                              : is_composite || precision == Precision::careful
                                  ? reduction_in_composites
                                  : reduction_in_one_material;
    const bool may_round = precision == Precision::fast && is_primal() &&
                           plan.estimator == EstimatorKind::dual_primal && !plan.volumes;
    plan.substructures.single_precision_inverse =
        may_round && effect.stiffness_ratio < most_contrast_for_single_factors;
    plan.single_precision_basis =
        may_round && effect.stiffness_ratio < most_contrast_for_single_basis;
    plan.risks_digits =
        plan.single_precision_basis || (precision == Precision::fast && !needs_mild_penalty() &&
                                        survey.largest_ratio > stand_in::least_over_own);
  }

  Penalty compressible_penalty() const {
    const double nu = settings.preconditioner_poissons_ratio;
    const double ratio = 2 * nu / (1 - 2 * nu);
    const bool only_lower = plan.preconditioner == Preconditioner::lumped;
    return [=](const PressureCell &cell) {
      return only_lower ? std::min(cell.lambda, ratio * cell.mu) : ratio * cell.mu;
    };
  }

  void choose_substructures() {
    SubstructureOptions &options = plan.substructures;
    options.penalty = choose_penalty();
    options.factorization.solver = settings.direct_solver;
    // A penalty couples the components.
    options.factorization.identical_components = system.identical_components && !options.penalty;
    options.drop_tolerance = settings.drop_tolerance;
    options.multigrid_cycles = settings.multigrid_cycles;
    SubstructureOptions preconditioner = options;
    preconditioner.invertible = false;
    preconditioner.condensed = plan.preconditioner != Preconditioner::lumped;
    preconditioner.dirichlet_solver = settings.dirichlet_solver;
    if (!is_primal() && plan.preconditioner != Preconditioner::dirichlet && options.penalty)
      preconditioner.penalty = compressible_penalty();

    options.neumann_solver = settings.neumann_solver;
    options.condensed = plan.preconditioner == Preconditioner::dirichlet &&
                        plan.formulation != FormulationKind::inexact;
    // A dense S pays for larger interfaces where it also gives the blocks for deluxe weights.
    // But its inverse loses more digits in a very thin subdomain than the sparse factor does.
    if (plan.estimator == EstimatorKind::dual_primal && !plan.volumes &&
        precision == Precision::fast)
      options.largest_dense_fill = plan.deluxe == Extent::none ? 2.5 : 4;
    if (!is_primal() && !options.condensed)
      plan.preconditioner_substructures = preconditioner;
    if (plan.estimator == EstimatorKind::one_level &&
        plan.projector_weight == ProjectorWeight::dirichlet)
      choose_projector_substructures(preconditioner);
  }

  void choose_projector_substructures(SubstructureOptions options) {
    const bool is_redundant = !is_primal() && keeps_volumes() &&
                              survey.largest_ratio > ratio_of_redundant_volumes &&
                              plan.preconditioner == Preconditioner::dirichlet;
    if (is_redundant)
      options.penalty = compressible_penalty();
    if (!std::exchange(options.condensed, true) || is_redundant)
      plan.projector_substructures = options;
  }

  void choose_krylov_method() {
    plan.inexact = {plan.formulation == FormulationKind::inexact_reduced,
                    settings.krylov_method == KrylovMethod::cg ? KrylovMethod::cg
                                                               : KrylovMethod::gmres,
                    settings.gmres_restart};
    if (settings.reorthogonalization != Choice::no)
      plan.directions = {1e6 * settings.direction_memory_mb, settings.reuse_directions};
  }

  void check_solvers() const {
    const std::string method = name_of(plan.method);
    if (is_inexact() && plan.volumes)
      refuse(method + " needs a positive definite coarse problem, which volume constraints do not "
                      "give. Use flux in Constraints.");
    if (!is_inexact() && settings.krylov_method == KrylovMethod::gmres)
      refuse(method + " is symmetric and uses CG. GMRES is for iFETI-DP and irFETI-DP.");
    if (plan.formulation != FormulationKind::inexact &&
        (settings.neumann_solver != LocalSolver::direct ||
         settings.dirichlet_solver != LocalSolver::direct))
      refuse("inexact local solvers would change the answer of " + method +
             ". Set Method = iFETI-DP.");
    if (!plan.allows_inexact_coarse_solver() &&
        (settings.coarse_solver == CoarseSolverKind::ml ||
         settings.coarse_solver == CoarseSolverKind::multilevel))
      refuse(method + (plan.volumes ? " with volume constraints" : "") +
             " needs its coarse problem solved exactly. An inexact coarse solver suits BDDC, "
             "iFETI-DP and irFETI-DP.");
  }

  std::string constraint_names() const {
    const ConstraintKinds kinds = plan.constraints ? plan.constraints->kinds : ConstraintKinds();
    const std::vector<std::pair<bool, const char *>> all = {
        {plan.estimator == EstimatorKind::one_level, "rigid motions"},
        {kinds.vertices, "vertices"},
        {kinds.edges, "edges"},
        {kinds.faces && (system.dimension == 3 || !kinds.edges), "faces"},
        {kinds.rotations, "rotations"},
        {kinds.flux, "flux"},
        {plan.volumes, "volume"},
        {plan.adaptive != Extent::none, "adaptive"}};
    std::vector<const char *> names;
    for (const auto &[used, name] : all)
      if (used)
        names.push_back(name);
    return names.empty() ? "none" : fmt::format("{}", fmt::join(names, ", "));
  }

  void explain() const {
    const char *preconditioner = plan.preconditioner == Preconditioner::dirichlet ? "Dirichlet"
                                 : plan.preconditioner == Preconditioner::lumped
                                     ? "lumped"
                                     : "compressible Dirichlet";
    const char *scaling = plan.deluxe == Extent::all ? "deluxe"
                          : plan.stiffness_weights   ? "stiffness"
                                                     : "multiplicity";
    context.log.detail("Method", fmt::format("{}{}, {} preconditioner, {} scaling",
                                             system.continuous_pressure ? "Uzawa around " : "",
                                             name_of(plan.method), preconditioner, scaling));
    context.log.detail("Constraints", constraint_names());
    if (!settings.constraints.automatic || traits.is_preset)
      return;
    if (keeps_volumes())
      context.log.detail("Chosen",
                         fmt::format("{} constraints, as a material is nearly incompressible",
                                     plan.volumes ? "volume" : "flux"));
    if (plan.adaptive != Extent::none)
      context.log.detail(
          "Chosen",
          fmt::format("adaptive constraints{} around the {} with mixed materials or slender cells",
                      plan.deluxe == Extent::where_needed ? " and deluxe scaling" : "",
                      counted(survey.n_adaptive, "subdomain")));
    if (settings.scaling == Scaling::automatic && wants_deluxe_everywhere())
      context.log.detail("Chosen", "deluxe scaling everywhere, as the interfaces are jagged");
  }

  const DecomposedSystem &system;
  const SolverSettings &settings;
  const Context &context;
  Survey survey;
  MethodTraits traits;
  Precision precision;
};
} // namespace

Plan make_plan(const DecomposedSystem &system, const SolverSettings &settings,
               const Context &context, Precision precision) {
  return Planner(system, settings, context, precision).plan;
}

} // namespace suture
