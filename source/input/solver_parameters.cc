// The subsection Solver.

#include "input/subsections.h"
#include "input/text.h"

namespace suture {

namespace {

using patterns::choice;

constexpr int max_count = 1000000;
const Range fraction{[](double value) { return value > 0 && value < 1; }, "between 0 and 1"};

constexpr std::pair<const char *, bool ConstraintKinds::*> constraint_kinds[] = {
    {"automatic", &ConstraintKinds::automatic}, {"vertices", &ConstraintKinds::vertices},
    {"edges", &ConstraintKinds::edges},         {"faces", &ConstraintKinds::faces},
    {"rotations", &ConstraintKinds::rotations}, {"flux", &ConstraintKinds::flux},
    {"volume", &ConstraintKinds::volume},       {"adaptive", &ConstraintKinds::adaptive}};

ConstraintKinds read_constraints(const Value &value) {
  std::vector<std::string> names;
  for (const auto &[name, member] : constraint_kinds)
    names.emplace_back(name);
  names.emplace_back("none");

  ConstraintKinds kinds;
  kinds.automatic = false;
  const std::vector<std::string> items = split(value.text, ",;");
  for (const std::string &item : items) {
    const std::size_t i = value.part(item).choice(names);
    if (items.size() > 1 && (names[i] == "automatic" || names[i] == "none"))
      value.refuse(in_quotes(item) + " cannot be combined with other kinds.");
    if (names[i] != "none")
      kinds.*constraint_kinds[i].second = true;
  }
  return kinds;
}

std::string write_constraints(const ConstraintKinds &kinds) {
  std::vector<std::string> names;
  for (const auto &[name, member] : constraint_kinds)
    if (kinds.*member)
      names.emplace_back(name);
  return names.empty() ? "none" : join(names, ", ");
}

Pattern<Method> method_pattern() {
  std::vector<std::string> names;
  for (int i = 0; i <= static_cast<int>(Method::direct); ++i)
    names.push_back(name_of(static_cast<Method>(i)));
  return choice<Method>(names);
}

void declare_method(Declarations &list, SolverSettings &solver) {
  list.add("Method", solver.method, method_pattern(),
           "Automatic is BDDC or direct, whichever should be faster; it is BDDC if you set the "
           "subdomains or any entry here but Tolerance. "
           "FETI-I, FETI-IA, FETI-DPI and FETI-DPIA are presets for incompressible materials; "
           "direct factorizes the undecomposed system. With a continuous pressure the outer "
           "iteration is Uzawa's, and this names the inner solver.");
  list.add("Constraints", solver.constraints,
           Pattern<ConstraintKinds>{"automatic, none, or a list of vertices, edges, faces, "
                                    "rotations, flux, volume, adaptive",
                                    read_constraints, write_constraints},
           "What makes up the coarse problem: values at vertices, means and rotations of edges and "
           "faces, the net flux through faces, the volume of subdomains, and modes from local "
           "eigenproblems.");
  list.add("Boundary vertices", solver.boundary_vertices, patterns::boolean(),
           "If false, the node where an edge ends on the outer boundary joins the edge.");
  list.add("Condition number target", solver.condition_target,
           patterns::number(
               {[](double target) { return target > 1 && std::isfinite(target); }, "above 1"}),
           "The condition number that adaptive constraints aim for.");
}

void declare_preconditioner(Declarations &list, SolverSettings &solver) {
  list.add("Preconditioner", solver.preconditioner,
           choice<Preconditioner>({"automatic", "Dirichlet", "lumped", "compressible Dirichlet"}),
           "Dirichlet condenses each subdomain's interior; lumped does not, and takes more but "
           "cheaper iterations. Automatic is Dirichlet, or compressible Dirichlet where that is "
           "singular.");
  list.add(
      "Preconditioner Poisson's ratio", solver.preconditioner_poissons_ratio,
      patterns::number({[](double nu) { return nu > -1 && nu < 0.5; }, "above -1 and below 0.5"}),
      "The ratio that the compressible Dirichlet preconditioner uses. It does not change the "
      "answer.");
  list.add("Scaling", solver.scaling,
           choice<Scaling>({"automatic", "multiplicity", "stiffness", "deluxe"}),
           "How neighbours share an interface: equally, by their shear moduli, or by their "
           "Schur complements.");
  list.add("Projector weight", solver.projector_weight,
           choice<ProjectorWeight>({"automatic", "identity", "superlumped", "Dirichlet"}),
           "The matrix Q in the rigid body projector of the one-level and two-level methods.");
}

void declare_iteration(Declarations &list, SolverSettings &solver) {
  list.add("Tolerance", solver.tolerance, patterns::number(fraction),
           "The relative residual at which the iteration stops.");
  list.add(
      "Stopping criterion", solver.stopping_criterion,
      choice<StoppingCriterion>({"true residual", "iterated residual", "preconditioned residual"}),
      "The true residual is the scaled one of the undecomposed system. The others belong to "
      "the interface problem, and serve for comparisons with published counts.");
  list.add("Maximum iterations", solver.max_iterations, patterns::integer(0, max_count),
           "A run that needs more ends with exit status 3.");
  list.add("Krylov method", solver.krylov_method,
           choice<KrylovMethod>({"automatic", "CG", "GMRES"}),
           "For iFETI-DP and irFETI-DP, CG is that of Bramble and Pasciak.");
  list.add("GMRES restart", solver.gmres_restart, patterns::integer(1, max_count),
           "The number of iterations after which GMRES starts afresh.");
  list.add("Reorthogonalization", solver.reorthogonalization,
           choice<Choice>({"automatic", "true", "false"}),
           "Whether CG makes each direction conjugate to all earlier ones.");
  list.add("Reuse directions", solver.reuse_directions, patterns::boolean(),
           "Whether load cases and Uzawa steps share their search directions. If not, load cases "
           "are solved one by one.");
  list.add("Direction memory", solver.direction_memory_mb,
           patterns::number({[](double mb) { return mb >= 0 && mb <= 1e9; }, "from 0 to 1e9"}),
           "The most that stored search directions may take, in MB on each rank.");
}

void declare_inner_solvers(Declarations &list, SolverSettings &solver) {
  const auto local_solver = choice<LocalSolver>({"direct", "incomplete Cholesky", "ML"});
  list.add("Direct solver", solver.direct_solver,
           choice<DirectSolver>({"automatic", "multifrontal", "CHOLMOD", "MUMPS", "Amesos2"}),
           "What factorizes the subdomains, and a direct coarse problem.");
  list.add("Coarse solver", solver.coarse_solver,
           choice<CoarseSolverKind>({"automatic", "direct", "distributed", "multilevel", "ML"}),
           "How the coarse problem is solved. Automatic goes by its size.");
  list.add("Multigrid cycles", solver.multigrid_cycles, patterns::integer(1, 100),
           "The number of cycles in each application of ML.");
  list.add("Neumann solver", solver.neumann_solver, local_solver,
           "For iFETI-DP: the solver of the subdomains' Neumann problems.");
  list.add("Dirichlet solver", solver.dirichlet_solver, local_solver,
           "For iFETI-DP: the solver of the subdomains' Dirichlet problems.");
  list.add("Drop tolerance", solver.drop_tolerance,
           patterns::number(
               {[](double drop) { return drop >= 0 && drop < 1; }, "at least 0 and below 1"}),
           "The relative size below which incomplete Cholesky drops an entry.");
}

} // namespace

void declare_solver(Declarations &list, SolverSettings &solver) {
  declare_method(list, solver);
  declare_preconditioner(list, solver);
  declare_iteration(list, solver);
  declare_inner_solvers(list, solver);
}

void read_solver(const Section &section, Reading &reading) {
  reading.settings.solver.origin = section.origin();
  Declarations list;
  declare_solver(list, reading.settings.solver);
  reading.read(section, list);
}

} // namespace suture
