#include "app/problem.h"

#include "base/timed.h"
#include "output/data_out.h"
#include "output/model_listing.h"
#include "output/part_surface.h"
#include "output/peaks.h"
#include "output/pvtu_output.h"
#include "output/solution_response.h"
#include "physics/rigid_motions.h"
#include "physics/viscous_form.h"

#include <fmt/format.h>

namespace suture {
namespace {

template <int dim>
std::vector<int> subdomains_of_active_cells(const Mesh<dim> &mesh) {
  std::vector<int> subdomains(mesh.triangulation->n_active_cells());
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    subdomains[mesh.iterators[cell]->active_cell_index()] = mesh.cells[cell].subdomain;
  return subdomains;
}

/// Collective.
std::string subdomains_text(const LocalMesh &mesh, int n_subdomains, int n_pieces) {
  std::map<int, double> sizes;
  for (const MeshCell &cell : mesh.cells)
    ++sizes[cell.subdomain];
  double least = infinity;
  double most = 0;
  for (const auto &[subdomain, size] : sizes) {
    least = std::min(least, size);
    most = std::max(most, size);
  }
  least = mesh.comm.min(least);
  most = mesh.comm.max(most);
  return fmt::format("{} ({}){}; cells min/mean/max {}/{}/{}", with_commas(n_subdomains),
                     mesh.partition_method,
                     n_pieces > n_subdomains ? " in " + with_commas(n_pieces) + " pieces" : "",
                     least, (mesh.n_global_cells + n_subdomains / 2) / n_subdomains, most);
}

NodalFields fields_of(const DiscreteBody &body, const Response &response,
                      const SolvedCase &solved) {
  NodalFields fields(body, response, solved.estimate);
  if (!body.settings.obstacles.empty()) {
    Field &pressures = fields.at_points.emplace_back(Field{"contact_pressure"});
    for (const int node : fields.nodes)
      pressures.values.push_back(solved.contact_pressures[node]);
  }
  return fields;
}

} // namespace

template <int dim>
Problem<dim>::Problem(const Settings &settings, const Mesh<dim> &mesh, const Context &run_context)
    : context(run_context), space(settings, mesh, ElementType::choose(settings, mesh.shape)),
      counts(space.count_unknowns()), probes(space), enclosures(space),
      unit_motions(space, enclosures, context.log),
      solver(space.mapping, space.dof_handler, space.constraints,
             subdomains_of_active_cells(mesh)) {
  solver.set(settings.solver);
  solver.report_to(context.log, context.timings);
  log_sizes();
  model = describe_model(space, [&](const LoadCase &load_case) {
    DofVector forces = given_load(space, load_case).forces;
    forces.update_ghost_values();
    return space.at_nodes(forces);
  });
  log_model(model, dim, context.log);
  warn_of_hidden_materials(model, context.log);
  if (settings.obstacles.empty())
    check_rigid_motions(space);
  check_viscous_form(space, context.log);
  if (settings.is_nonlinear()) {
    nonlinear.emplace(space, enclosures, probes, context);
    path_output.emplace(space, context.log);
  } else {
    linear.emplace(space, enclosures, unit_motions, solver, context);
  }
}

template <int dim>
void Problem<dim>::assemble() {
  if (linear)
    linear->assemble();
}

template <int dim>
SolvedCase Problem<dim>::solve(const LoadCase &load_case, RunFolder *folder) {
  if (!load_case.name.empty())
    context.log.entry("Load case", load_case.name);
  SolvedCase solved = nonlinear ? solve_nonlinear(load_case, folder) : linear->solve_next();
  timed(context.timings, "output", [&] { estimate_error_of(solved); });
  return solved;
}

template <int dim>
SolvedCase Problem<dim>::solve_nonlinear(const LoadCase &load_case, RunFolder *folder) {
  const std::uint32_t fingerprint = fingerprint_of(space);
  const std::optional<Checkpoint> start =
      folder ? folder->take_checkpoint(load_case, fingerprint) : std::nullopt;
  if (folder && space.settings.output.fields)
    path_output->cut_series(folder->path_of(load_case), start ? start->output : 0);
  return nonlinear->solve(load_case, solver, start, [&](SolvedCase &solved, Checkpoint reached) {
    // The last is left to evaluate().
    if (reached.output < space.settings.steps.n_outputs)
      write_output(solved, reached.output, folder);
    reached.fingerprint = fingerprint;
    if (folder)
      folder->keep(load_case, std::move(reached));
  });
}

template <int dim>
void Problem<dim>::write_output(SolvedCase &solved, int output, const RunFolder *folder) {
  const PathOutput::Moment moment = moment_of(solved);
  path_output->check(moment);
  if (!folder || !space.settings.output.fields)
    return;
  estimate_error_of(solved);
  const std::filesystem::path path = folder->path_of(solved.load_case);
  write_fields(
      fields_of(space, response_of(space, solved.solution, solved.thermal_strains), solved),
      path_output->make_output_folder(path, output));
  path_output->finish_output(path, output, moment);
}

template <int dim>
PathOutput::Moment Problem<dim>::moment_of(const SolvedCase &solved) const {
  return {solved.load_case, solved.result.history->time,
          deformed_skin(space, space.at_nodes(solved.solution), solved.contact_pressures)};
}

template <int dim>
void Problem<dim>::estimate_error_of(SolvedCase &solved) const {
  solved.estimate =
      estimate_error(space, response_of(space, solved.solution, solved.thermal_strains));
}

template <int dim>
LoadCaseResult Problem<dim>::evaluate(const SolvedCase &solved, RunFolder *folder) {
  const Timings::Scope scope(context.timings, "output");
  const Response response = response_of(space, solved.solution, solved.thermal_strains);
  LoadCaseResult result = solved.result;
  result.name = solved.load_case.name;
  result.error_estimate = solved.estimate.total;
  result.strain_energy = strain_energy(space, response);
  result.probes = probes.read(response);
  result.errors = error_norms(space, enclosures.cells(), response);
  const NodalFields fields = fields_of(space, response, solved);
  result.extremes = extremes(space, fields, solved.load_case);

  const bool writes_fields = folder && space.settings.output.fields;
  if (writes_fields) {
    result.surface = part_surface(space, fields);
    write_fields(fields, folder->path_of(solved.load_case));
  }
  if (path_output) {
    const PathOutput::Moment moment = moment_of(solved);
    path_output->check(moment);
    if (writes_fields)
      path_output->finish_series(folder->path_of(solved.load_case), moment, result.surface);
  }
  return result;
}

template <int dim>
void Problem<dim>::write_fields(const NodalFields &fields, const std::string &folder) const {
  if (const FieldFormat format = space.settings.output.format; format == FieldFormat::pvtu)
    write_pvtu_output(space, fields, folder);
  else
    write_with_data_out(space, fields, format, folder);
}

template <int dim>
Summary Problem<dim>::sizes() const {
  Summary summary;
  summary.dimension = dim;
  summary.is_flow = space.settings.model == Model::stokes;
  summary.element = element_names(space.settings, space.element);
  summary.n_ranks = context.comm.size();
  summary.n_subdomains = solver.n_subdomains();
  summary.n_pieces = solver.n_pieces();
  summary.n_cells = space.mesh.n_global_cells;
  summary.n_displacements = counts.displacements;
  summary.n_free_displacements = counts.free_displacements;
  summary.n_pressures = counts.pressures;
  summary.model = model;
  summary.stiffness_matrix = unit_motions.stiffness_matrix();
  for (const Report &report : unit_motions.reports())
    summary.unit_motion_iterations.push_back(report.iterations);
  return summary;
}

template <int dim>
CaseView Problem<dim>::view() {
  return linear->view();
}

template <int dim>
void Problem<dim>::log_sizes() const {
  Log &log = context.log;
  const bool is_flow = space.settings.model == Model::stokes;
  log.entry("Element", element_names(space.settings, space.element));
  log.entry("Unknowns",
            fmt::format("{} {} ({} free){}", with_commas(counts.displacements),
                        is_flow ? "velocities" : "displacements",
                        with_commas(counts.free_displacements),
                        counts.pressures > 0 ? ", " + counted(counts.pressures, "pressure") : ""));
  log.detail("Subdomains", subdomains_text(space.mesh, solver.n_subdomains(), solver.n_pieces()));
  if (const int n_sets = enclosures.n_closed(); n_sets > 0)
    log.entry("Enclosed", counted(n_sets, "incompressible part") + ", with a mean pressure of 0");
}

template class Problem<2>;
template class Problem<3>;

} // namespace suture
