// The stages of the library: cut the space, assemble the pieces, set up, and solve.

#include <suture/feti_solver_base.h>

#include "decomposition/cell_estimates.h"
#include "decomposition/constant_pressure.h"
#include "decomposition/library_settings.h"
#include "decomposition/loose_bodies.h"
#include "decomposition/owned_cells.h"
#include "decomposition/refusal.h"
#include "input/implied_method.h"
#include "solver/solver.h"

namespace suture {

using namespace decomposition;

namespace {

/// Keeps the library's messages apart from its caller's.
class PrivateCommunicator {
public:
  explicit PrivateCommunicator(MPI_Comm callers) { MPI_Comm_dup(callers, &comm); }
  PrivateCommunicator(const PrivateCommunicator &) = delete;
  PrivateCommunicator &operator=(const PrivateCommunicator &) = delete;
  ~PrivateCommunicator() {
    int is_finalized = 0;
    MPI_Finalized(&is_finalized);
    if (is_finalized == 0)
      MPI_Comm_free(&comm);
  }

  MPI_Comm get() const { return comm; }

private:
  MPI_Comm comm = MPI_COMM_NULL;
};

bool is_finite(const std::vector<Vector> &parts) {
  return std::all_of(parts.begin(), parts.end(), [](const Vector &part) {
    return std::all_of(part.begin(), part.end(), [](double value) { return std::isfinite(value); });
  });
}

} // namespace

class FetiSolverBase::Implementation {
public:
  Implementation(const detail::SpaceDescription &description,
                 const std::optional<std::vector<int>> &subdomains)
      : own_comm(description.communicator), comm(own_comm.get()),
        space(checked(description, subdomains), comm), graph(OwnedCells(description.cells).graph()),
        target_cells(target_subdomain_cells(space.dimension, description.cells.are_simplices,
                                            space.displacement.nodes_per_cell)) {
    if (subdomains)
      decomposed.emplace(space, graph, *subdomains);
    else
      partition();
  }

  void set(const std::string &entry, const std::string &value) {
    LibrarySettings wanted = settings;
    const bool cuts_anew = wanted.set(entry, value, space.dimension);
    if (cuts_anew && comm.any(assembler || assembled))
      refuse(entry + " must be set before the first cell is added.");
    settings = wanted;
    solver.reset();
    if (cuts_anew)
      partition();
  }

  void set(const SolverSettings &solver_settings) {
    settings.solver = solver_settings;
    solver.reset();
  }

  void set_tolerance(double tolerance) {
    if (!(tolerance > 0 && tolerance < 1))
      refuse("The tolerance must lie between 0 and 1.");
    settings.solver.tolerance = tolerance;
    if (solver)
      solver->set_tolerance(tolerance);
  }

  void restart(const OwnedValues &displacement) {
    constant_pressure.reset();
    assembler.reset();
    fault.clear();
    is_finished = false;
    is_tangent = true;
    space.displacement.displace(displacement);
    // In a deformed body every subdomain changes, so nothing is worth its memory.
    if (assembled && comm.any(std::any_of(displacement.begin(), displacement.end(),
                                          [](double value) { return value != 0; }))) {
      if (solver)
        solver->release_factors();
      std::fill(assembled->system.subdomains.begin(), assembled->system.subdomains.end(),
                SubdomainSystem());
    }
  }

  void report_to(Log &new_log, Timings &new_timings) {
    log = &new_log;
    timings = &new_timings;
    solver.reset();
  }

  const Pieces &pieces() const { return decomposed->pieces; }

  /// properties_of(matrix, space) gives the cell's properties.
  template <typename Function>
  void add(const CellSystem &cell, const Function &properties_of) {
    if (!fault.empty())
      return;
    try {
      if (is_finished)
        refuse("add() was called after solve(). Call restart() before a new matrix.");
      const CellMatrix matrix{cell.matrix, space.dofs_per_cell};
      check_symmetry(matrix, space, cell.cell);
      started_assembler().add(cell.cell, matrix, cell.rhs, properties_of(matrix, space));
    } catch (const InputError &error) {
      fault = error.what();
    }
  }

  void refuse_later(const std::string &cause) {
    if (fault.empty())
      fault = refusal_text(cause);
  }

  const AssembledSystem &finished() {
    comm.collectively([&] {
      if (!fault.empty())
        throw InputError(fault);
    });
    if (!is_finished)
      finish();
    return *assembled;
  }

  MixedVector load_of(const Vector &by_dof) {
    Vector sum = finished().prescribed_load;
    sum.resize(std::max(sum.size(), by_dof.size()));
    std::transform(by_dof.begin(), by_dof.end(), sum.begin(), sum.begin(), std::plus());
    MixedVector load{decomposed->displacement.condense(sum), decomposed->pressure.condense(sum)};
    if (comm.any(!is_finite(load.displacement) || !is_finite(load.pressure)))
      refuse("The right-hand side or a prescribed value is not finite.");
    assembled->bases.transform_load(load.pressure);
    constant_pressure->make_compatible(load);
    return load;
  }

  void set_up() {
    finished();
    current_solver();
  }

  /// A null right-hand side stands for that of the cells.
  std::vector<Report> solve(std::vector<OwnedValues> &solutions,
                            const std::vector<const OwnedValues *> &right_hand_sides,
                            const std::vector<GrossForce> &gross_forces) {
    std::vector<MixedVector> loads;
    std::vector<Solver::GrossForce> forces_in(right_hand_sides.size());
    for (std::size_t k = 0; k < right_hand_sides.size(); ++k) {
      const OwnedValues *rhs = right_hand_sides[k];
      loads.push_back(load_of(rhs != nullptr ? *rhs : finished().cell_load));
      if (gross_forces[k])
        forces_in[k] = [&, k](const MixedVector &trial) {
          return gross_forces[k](values_of(trial));
        };
    }
    std::vector<MixedVector> unknowns;
    std::vector<Report> reports = current_solver().solve(loads, forces_in, unknowns);
    solutions.clear();
    for (const MixedVector &values : unknowns)
      solutions.push_back(values_of(values));
    return reports;
  }

private:
  const detail::SpaceDescription &checked(const detail::SpaceDescription &description,
                                          const std::optional<std::vector<int>> &subdomains) const {
    comm.collectively([&] {
      if (!description.fault.empty())
        refuse(description.fault);
      if (subdomains && (static_cast<int>(subdomains->size()) != description.cells.size() ||
                         std::any_of(subdomains->begin(), subdomains->end(),
                                     [](int subdomain) { return subdomain < 0; })))
        refuse("The list of subdomains needs an entry for each active cell, which is not negative "
               "if the cell is locally owned.");
    });
    return description;
  }

  void partition() {
    const Partition parts = partition_own_cells(graph, settings.subdomains, target_cells, comm);
    decomposed.emplace(space, graph, parts.subdomains);
  }

  Assembler &started_assembler() {
    if (!assembler) {
      graph = {};
      assembler.emplace(*decomposed);
    }
    return *assembler;
  }

  void finish() {
    const Timings::Scope timer(*timings, "assembly");
    try {
      AssembledSystem result = started_assembler().finish();
      check_for_loose_bodies(*decomposed, result.system);
      adopt(std::move(result));
    } catch (const InputError &error) {
      fault = error.what();
      throw;
    }
    assembler.reset();
    is_finished = true;
    constant_pressure.emplace(*decomposed, *assembled);
  }

  /// The solver refers to the subdomains, so those that are as before stay where they are.
  void adopt(AssembledSystem result) {
    DecomposedSystem &system = result.system;
    const auto kind = [](const DecomposedSystem &of) {
      return std::tuple(of.n_modes, of.continuous_pressure, of.identical_components);
    };
    if (!solver || kind(system) != kind(assembled->system)) {
      solver.reset();
    } else {
      std::vector<SubdomainSystem> &kept = assembled->system.subdomains;
      changed.resize(kept.size());
      for (std::size_t s = 0; s < kept.size(); ++s)
        if (!have_same_values(kept[s], system.subdomains[s])) {
          kept[s] = std::move(system.subdomains[s]);
          changed[s] = true;
        }
      system.subdomains = std::move(kept);
    }
    assembled = std::move(result);
    is_solver_current = false;
  }

  Solver &current_solver() {
    if (solver && is_solver_current)
      return *solver;
    if (solver)
      solver->renew(changed);
    else
      solver.emplace(finished().system, for_subdomains(settings.solver, settings.subdomains),
                     Context{comm, *log, *timings},
                     is_tangent ? Stability::in_doubt : Stability::certain);
    changed.clear();
    is_solver_current = true;
    return *solver;
  }

  OwnedValues values_of(const MixedVector &unknowns) const {
    std::vector<Vector> pressure = unknowns.pressure;
    constant_pressure->remove_mean(pressure);
    assembled->bases.transform_solution(pressure);
    OwnedValues values(space.indices.n_owned());
    decomposed->displacement.distribute(unknowns.displacement, values);
    decomposed->pressure.distribute(pressure, values);
    return values;
  }

  PrivateCommunicator own_comm;
  Communicator comm;
  MixedSpace space;
  /// Kept until the first cell comes, for a new partition.
  CellGraph graph;
  double target_cells;
  LibrarySettings settings;

  Log silent_log;
  Timings unread_timings;
  Log *log = &silent_log;
  Timings *timings = &unread_timings;
  /// The first refusal on this rank.
  std::string fault;
  bool is_tangent = false;

  std::optional<DecomposedSpace> decomposed;
  std::optional<Assembler> assembler;
  std::optional<AssembledSystem> assembled;
  std::optional<ConstantPressure> constant_pressure;
  /// Whether `assembled` holds the cells that were added last.
  bool is_finished = false;
  std::optional<Solver> solver;
  /// Whether it has been set up for those, and else the pieces that have changed since.
  bool is_solver_current = false;
  std::vector<bool> changed;
};

FetiSolverBase::FetiSolverBase(const detail::SpaceDescription &space,
                               const std::optional<std::vector<int>> &subdomains)
    : implementation(std::make_unique<Implementation>(space, subdomains)) {}

FetiSolverBase::~FetiSolverBase() = default;

void FetiSolverBase::set(const std::string &entry, const std::string &value) {
  implementation->set(entry, value);
}

void FetiSolverBase::set(const SolverSettings &settings) { implementation->set(settings); }

void FetiSolverBase::set_tolerance(double tolerance) { implementation->set_tolerance(tolerance); }

void FetiSolverBase::set_up() { implementation->set_up(); }

void FetiSolverBase::restart_owned(const OwnedValues &displacement) {
  implementation->restart(displacement);
}

void FetiSolverBase::report_to(Log &log, Timings &timings) {
  implementation->report_to(log, timings);
}

int FetiSolverBase::n_subdomains() const { return implementation->pieces().n_all_subdomains; }

int FetiSolverBase::n_pieces() const { return implementation->pieces().first_of_ranks.back(); }

const DecomposedSystem &FetiSolverBase::system() { return implementation->finished().system; }

void FetiSolverBase::add_cell(const CellSystem &cell, const CellProperties &properties) {
  implementation->add(cell, [&](const CellMatrix &, const MixedSpace &) -> const CellProperties & {
    return properties;
  });
}

void FetiSolverBase::add_cell_of_unknown_material(const CellSystem &cell,
                                                  CellProperties integrals) {
  implementation->add(cell, [&](const CellMatrix &matrix, const MixedSpace &space) {
    estimate_properties(matrix, space, cell.cell, integrals);
    return std::move(integrals);
  });
}

void FetiSolverBase::refuse_later(const std::string &cause) { implementation->refuse_later(cause); }

Report FetiSolverBase::solve_owned(OwnedValues &solution, const OwnedValues *rhs,
                                   const GrossForce &gross_force) {
  std::vector<OwnedValues> solutions;
  Report report = implementation->solve(solutions, {rhs}, {gross_force})[0];
  solution = std::move(solutions[0]);
  return report;
}

std::vector<Report> FetiSolverBase::solve_owned(std::vector<OwnedValues> &solutions,
                                                const std::vector<OwnedValues> &right_hand_sides,
                                                const std::vector<GrossForce> &gross_forces) {
  std::vector<const OwnedValues *> pointers;
  pointers.reserve(right_hand_sides.size());
  for (const OwnedValues &rhs : right_hand_sides)
    pointers.push_back(&rhs);
  return implementation->solve(solutions, pointers, gross_forces);
}

MixedVector FetiSolverBase::load_of(const OwnedValues &rhs) { return implementation->load_of(rhs); }

} // namespace suture
