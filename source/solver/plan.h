#pragma once

#include "base/context.h"
#include "formulations/formulation.h"
#include "tearing/constraints.h"
#include "tearing/substructures.h"

#include <optional>
#include <string>

namespace suture {

enum class EstimatorKind { one_level, dual_primal };
enum class FormulationKind { primal, dual, inexact, inexact_reduced };
/// The globs on which something is done.
enum class Extent { none, where_needed, all };

/// Whether a plan may give up digits for speed: by a large lambda, and by single precision.
enum class Precision { fast, careful };

/// The settings with nothing left automatic that is known before the set-up.
struct Plan {
  Method method = Method::bddc;
  EstimatorKind estimator = EstimatorKind::dual_primal;
  FormulationKind formulation = FormulationKind::primal;

  /// The primal constraints, or those of a second level. Either may also have the volumes.
  std::optional<ConstraintRecipe> constraints;
  bool volumes = false;
  Extent adaptive = Extent::none;
  Extent deluxe = Extent::none;
  double condition_target = 10;
  /// Whether the solver may enrich the coarse space if convergence stalls.
  bool may_enrich = false;

  Preconditioner preconditioner = Preconditioner::dirichlet;
  bool stiffness_weights = true;
  ProjectorWeight projector_weight = ProjectorWeight::identity;

  SubstructureOptions substructures;
  /// If the dual preconditioner, or the projector's weight, needs substructures of its own.
  std::optional<SubstructureOptions> preconditioner_substructures;
  std::optional<SubstructureOptions> projector_substructures;
  bool single_precision_basis = false;
  /// As Corrector::useful_reduction(); zero if no lambda was changed.
  double useful_reduction = 0;

  /// Whether a careful plan would differ.
  bool risks_digits = false;

  DirectionPolicy directions;
  InexactOptions inexact;

  /// Whether the coarse solver is only part of a preconditioner.
  bool allows_inexact_coarse_solver() const {
    return estimator == EstimatorKind::dual_primal && formulation != FormulationKind::dual &&
           !volumes;
  }
};

/// Logs what it chose and why. Throws InputError for a combination that cannot work. Collective.
Plan make_plan(const DecomposedSystem &system, const SolverSettings &settings,
               const Context &context, Precision precision = Precision::fast);

} // namespace suture
