#include "app/run_case.h"

#include "app/problem.h"
#include "base/machine_memory.h"
#include "mesh/mesher.h"
#include "physics/axis.h"
#include "physics/region_names.h"
#include "physics/sizing.h"
#include "physics/slip_walls.h"
#include "physics/stated_geometry.h"

#include <fmt/format.h>

namespace suture {
namespace {

/// Above this error estimate, displacements and stiffnesses may be off by 5% or more, since their
/// error goes with its square.
constexpr double large_error_estimate = 0.2;

/// A generator knows its own surfaces. Those of a file must be worked out.
void settle_slip_walls(Settings &settings, MeshSource &source, const Communicator &comm) {
  if (settings.mesh.file.empty() ||
      std::none_of(settings.boundaries.begin(), settings.boundaries.end(),
                   std::mem_fn(&BoundarySettings::slip)))
    return;
  const int order = ElementType::choose(settings, source.shape()).order();
  std::vector<double> angles;
  source.reshape([&](MeshDescription &mesh) { angles = follow_slip_walls(mesh, settings, order); });
  comm.broadcast(angles);
  for (std::size_t number = 0; number < angles.size(); ++number)
    settings.boundaries[number].corner_angle = angles[number];
}

/// Reads or generates the mesh, once the case is known to fit the machine. Settles the geometry.
MeshSource checked_source(Settings &settings, const Context &context) {
  const Timings::Scope scope(context.timings, "mesh");
  for (const std::string &warning : settings.warnings)
    context.log.warning(warning);
  MeshSource source(settings.mesh, settings.dimension, context.comm);
  settle_geometry(settings, source.outline(), context.log);
  check_memory(settings, ElementType::choose(settings, source.shape()), source.n_cells(),
               context.comm);
  source.describe();
  settle_slip_walls(settings, source, context.comm);
  for (const std::string &note : source.outline().notes)
    context.log.note(note);
  for (const std::string &warning : source.outline().warnings)
    context.log.warning(warning);
  return source;
}

PartitionRequest partition_request(const Settings &settings, const MeshSource &source) {
  const ElementType &element = ElementType::choose(settings, source.shape());
  PartitionRequest request{settings.subdomains,
                           target_subdomain_cells(settings.dimension, element.is_for_simplices,
                                                  element.nodes_per_cell(settings.dimension)),
                           {}};
  if (settings.subdomains.partitioner == Partitioner::metis_by_material)
    request.materials_of = [&](const MeshDescription &coarse, const std::vector<MeshCell> &cells) {
      return select_materials(settings, source.outline(), coarse, cells);
    };
  return request;
}

void warn_of_large_error(const Settings &settings, const LoadCaseResult &result, Log &log) {
  const double estimate = result.error_estimate.value_or(0);
  const std::string in_case = result.name.empty() ? "" : " in load case '" + result.name + "'";
  if (!result.solve.converged)
    return;
  if (settings.mesh.error_target > 0 && estimate > settings.mesh.error_target)
    log.warning(
        fmt::format("The error estimate{} is {:.3g}%, which is still above the Error target "
                    "of {:.3g}%. Allow more Adaptive cycles.",
                    in_case, 100 * estimate, 100 * settings.mesh.error_target));
  else if (estimate > large_error_estimate)
    log.warning(
        fmt::format("The error estimate{} is {:.0f}%, so the mesh is too coarse to trust the "
                    "result. Refine it where the field error_estimate is large.",
                    in_case, 100 * estimate));
}

/// The model is listed once, and later cycles have a line each.
class LaterCycleLog : public Log {
public:
  explicit LaterCycleLog(Log &run_log) : log(run_log) {}
  void detail(const std::string &name, const std::string &value) override {
    log.detail(name, value);
  }
  void warning(const std::string &text) override { log.warning(text); }

private:
  Log &log;
};

/// A case on one mesh after another.
template <int dim>
class Run {
public:
  Run(Settings case_settings, const Context &run_context, bool lists_regions = false)
      : settings(std::move(case_settings)), context(run_context),
        source(checked_source(settings, context)),
        mesher(source, settings.mesh, ElementType::choose(settings, source.shape()).order(),
               partition_request(settings, source), context),
        mesh(mesher.make_mesh()),
        later_log(context.log), later_cycles{context.comm, later_log, context.timings} {
    context.log.entry("Cells",
                      fmt::format("{} {}{}", with_commas(mesh->n_global_cells),
                                  mesh->order > 1 ? "curved " : "", plural_name(mesh->shape)));
    if (lists_regions)
      log_regions(source.outline(), context.log);
    add_axis(settings, *mesh);
    set_up(context);
  }

  Summary solve(RunFolder *folder) {
    if (settings.mesh.adaptive_cycles > 0)
      return solve_adaptively(folder);
    problem->assemble();
    Summary summary = problem->sizes();
    for (const LoadCase &load_case : settings.load_cases)
      summary.load_cases.push_back(evaluate(problem->solve(load_case, folder), folder));
    return summary;
  }

  CaseView view() { return problem->view(); }

private:
  void set_up(const Context &cycle_context) {
    const Timings::Scope scope(context.timings, "assembly");
    problem = std::make_unique<Problem<dim>>(settings, *mesh, cycle_context);
  }

  LoadCaseResult evaluate(const SolvedCase &solved, RunFolder *folder) {
    LoadCaseResult result = problem->evaluate(solved, folder);
    warn_of_large_error(settings, result, context.log);
    return result;
  }

  Summary solve_adaptively(RunFolder *folder) {
    std::vector<AdaptiveCycle> cycles;
    for (;;) {
      problem->assemble();
      Summary summary = problem->sizes();
      AdaptiveCycle cycle{summary.n_cells, summary.n_displacements + summary.n_pressures};
      std::vector<SolvedCase> cases;
      bool converged = true;
      for (const LoadCase &load_case : settings.load_cases) {
        const SolvedCase &solved = cases.emplace_back(problem->solve(load_case, folder));
        cycle.iterations += solved.result.solve.iterations;
        cycle.error_estimate = std::max(cycle.error_estimate, solved.estimate.total);
        converged = converged && solved.result.solve.converged;
      }
      log_cycle(cycles.size(), cycle);
      cycles.push_back(cycle);
      if (converged && cycle.error_estimate > settings.mesh.error_target &&
          static_cast<int>(cycles.size()) <= settings.mesh.adaptive_cycles) {
        refine(std::move(cases));
        continue;
      }
      for (const SolvedCase &solved : cases)
        summary.load_cases.push_back(evaluate(solved, folder));
      summary.cycles = cycles;
      return summary;
    }
  }

  /// One mesh serves all load cases, so their errors are summed.
  void refine(std::vector<SolvedCase> cases) {
    std::vector<double> squared_errors(mesh->n_cells());
    for (const SolvedCase &solved : cases)
      for (int cell = 0; cell < mesh->n_cells(); ++cell)
        squared_errors[cell] += solved.estimate.squares[cell];
    cases.clear();
    problem.reset();
    mesh.reset();
    mesher.refine(squared_errors);
    mesh = mesher.make_mesh();
    check_memory(settings, ElementType::choose(settings, mesh->shape),
                 static_cast<double>(mesh->n_global_cells), context.comm);
    set_up(later_cycles);
  }

  void log_cycle(std::size_t number, const AdaptiveCycle &cycle) const {
    context.log.entry(
        fmt::format("Cycle {}", number),
        fmt::format("{}, {}, {}, error estimate {:.3g}%", counted(cycle.n_cells, "cell"),
                    counted(cycle.n_unknowns, "unknown"), counted(cycle.iterations, "iteration"),
                    100 * cycle.error_estimate));
  }

  /// With what the mesh settles: the geometry, the corner angles, and the boundary on the axis.
  Settings settings;
  const Context &context;
  MeshSource source;
  Mesher<dim> mesher;
  std::unique_ptr<Mesh<dim>> mesh;
  LaterCycleLog later_log;
  Context later_cycles;
  std::unique_ptr<Problem<dim>> problem;
};

} // namespace

Summary run_case(const Settings &settings, const Context &context, RunFolder *folder) {
  const Stopwatch watch;
  Summary summary = settings.dimension == 2 ? Run<2>(settings, context).solve(folder)
                                            : Run<3>(settings, context).solve(folder);
  context.timings.add("total", watch.seconds());
  summary.seconds = context.timings.phases();
  const double memory = peak_memory_mb();
  summary.peak_memory_mb = context.comm.sum(memory);
  summary.largest_rank_memory_mb = context.comm.max(memory);
  return summary;
}

void validate_case(const Settings &settings, const Context &context) {
  if (settings.dimension == 2)
    Run<2>(settings, context, true);
  else
    Run<3>(settings, context, true);
}

void inspect_case(const Settings &settings, const Context &context,
                  const std::function<void(const CaseView &)> &inspector) {
  if (settings.dimension == 2)
    inspector(Run<2>(settings, context).view());
  else
    inspector(Run<3>(settings, context).view());
}

} // namespace suture
