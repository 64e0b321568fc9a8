#pragma once

#include <cstddef>
#include <string>

namespace suture {

/// So many right-hand sides are solved for as one block. More would gain little, and each takes
/// memory.
inline constexpr std::size_t largest_block = 8;

enum class Method {
  automatic,
  feti_dp,
  bddc,
  feti_1,
  feti_2,
  p_feti_1,
  p_feti_2,
  bdd,
  ifeti_dp,
  irfeti_dp,
  feti_i,
  feti_ia,
  feti_dpi,
  feti_dpia,
  direct
};

struct ConstraintKinds {
  /// The solver chooses, and the other members are false.
  bool automatic = true;
  bool vertices = false;
  bool edges = false;
  bool faces = false;
  bool rotations = false;
  bool flux = false;
  bool volume = false;
  bool adaptive = false;
};

enum class Preconditioner { automatic, dirichlet, lumped, compressible_dirichlet };
enum class Scaling { automatic, multiplicity, stiffness, deluxe };
enum class ProjectorWeight { automatic, identity, superlumped, dirichlet };
enum class StoppingCriterion { true_residual, iterated_residual, preconditioned_residual };
enum class KrylovMethod { automatic, cg, gmres };
enum class DirectSolver { automatic, multifrontal, cholmod, mumps, amesos2 };
enum class CoarseSolverKind { automatic, direct, distributed, multilevel, ml };
enum class LocalSolver { direct, incomplete_cholesky, ml };
enum class Choice { automatic, yes, no };

/// The subsection Solver. The parameter reference describes each entry.
struct SolverSettings {
  Method method = Method::automatic;
  ConstraintKinds constraints;
  bool boundary_vertices = true;
  Preconditioner preconditioner = Preconditioner::automatic;
  double preconditioner_poissons_ratio = 0.3;
  Scaling scaling = Scaling::automatic;
  ProjectorWeight projector_weight = ProjectorWeight::automatic;
  double condition_target = 10;

  double tolerance = 1e-8;
  StoppingCriterion stopping_criterion = StoppingCriterion::true_residual;
  int max_iterations = 500;
  KrylovMethod krylov_method = KrylovMethod::automatic;
  int gmres_restart = 50;
  Choice reorthogonalization = Choice::automatic;
  bool reuse_directions = true;
  double direction_memory_mb = 1000;

  DirectSolver direct_solver = DirectSolver::automatic;
  CoarseSolverKind coarse_solver = CoarseSolverKind::automatic;
  int multigrid_cycles = 2;
  LocalSolver neumann_solver = LocalSolver::direct;
  LocalSolver dirichlet_solver = LocalSolver::direct;
  double drop_tolerance = 1e-4;

  /// Names the subsection in messages: "bearing.prm, Solver".
  std::string origin = "Solver";
};

/// As the parameter file spells it.
inline std::string name_of(Method method) {
  static const char *const names[] = {"automatic", "FETI-DP",  "BDDC",     "FETI-1",    "FETI-2",
                                      "P-FETI-1",  "P-FETI-2", "BDD",      "iFETI-DP",  "irFETI-DP",
                                      "FETI-I",    "FETI-IA",  "FETI-DPI", "FETI-DPIA", "direct"};
  return names[static_cast<int>(method)];
}

} // namespace suture
