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
    LibrarySettings changed = settings;
    const bool cuts_anew = changed.set(entry, value, space.dimension);
    if (cuts_anew && comm.any(assembler || assembled))
      refuse(entry + " must be set before the first cell is added.");
    settings = changed;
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
    solver.reset();
    constant_pressure.reset();
    assembled.reset();
    assembler.reset();
    fault.clear();
    is_tangent = true;
    space.displacement.displace(displacement);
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
      if (assembled)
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
    if (!assembled)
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

  Report solve(OwnedValues &solution, const OwnedValues *rhs, const GrossForce &gross_force) {
    const MixedVector load = load_of(rhs != nullptr ? *rhs : finished().cell_load);
    if (!solver)
      solver.emplace(assembled->system, for_subdomains(settings.solver, settings.subdomains),
                     Context{comm, *log, *timings},
                     is_tangent ? Stability::in_doubt : Stability::certain);
    Solver::GrossForce force_in;
    if (gross_force)
      force_in = [&](const MixedVector &trial) { return gross_force(values_of(trial)); };
    MixedVector unknowns;
    Report report = solver->solve(load, force_in, unknowns);
    solution = values_of(unknowns);
    return report;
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
      assembled = std::move(result);
    } catch (const InputError &error) {
      fault = error.what();
      throw;
    }
    assembler.reset();
    constant_pressure.emplace(*decomposed, *assembled);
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
  std::optional<Solver> solver;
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
  return implementation->solve(solution, rhs, gross_force);
}

MixedVector FetiSolverBase::load_of(const OwnedValues &rhs) { return implementation->load_of(rhs); }

} // namespace suture
