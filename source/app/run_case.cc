#include "app/run_case.h"

#include "output/fields.h"
#include "output/integrals.h"
#include "output/probes.h"
#include "physics/assembly.h"
#include "physics/enclosures.h"
#include "physics/region_names.h"
#include "physics/rigid_motions.h"
#include "physics/sizing.h"
#include "physics/viscous_form.h"
#include "solver/solver.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <sys/resource.h>

#include <fstream>

namespace suture {
namespace {

/// Returns what work() returns, and adds its time to a phase.
template <typename Work>
auto timed(const Context &context, const std::string &phase, const Work &work) {
  const Timings::Scope scope(context.timings, phase);
  return work();
}

RefinedMesh make_mesh(const Settings &settings, const Context &context, bool lists_regions) {
  const Timings::Scope scope(context.timings, "mesh");
  MeshSource source(settings.mesh, settings.dimension, context.comm);
  const ElementType &element = ElementType::choose(settings, source.shape());
  check_memory(settings, element, source.n_cells(), context.comm);
  RefinedMesh refined = source.refine(element.order());

  for (const std::string &note : refined.coarse.description().notes)
    context.log.warning(note);
  const Mesh &mesh = refined.mesh;
  context.log.entry("Cells",
                    fmt::format("{} {}{}", with_commas(refined.n_cells),
                                mesh.geometry->kind == Basis::Kind::linear ? "" : "curved ",
                                mesh.reference().plural_name));
  if (lists_regions)
    log_regions(refined.coarse.description(), context.log);
  assign_materials(refined.mesh, refined.coarse, settings, context.comm);
  return refined;
}

void log_subdomains(const PartitionedMesh &mesh, const std::string &method, Log &log) {
  const std::vector<std::int64_t> &sizes = mesh.subdomain_sizes;
  const auto n_subdomains = static_cast<std::int64_t>(sizes.size());
  const int n_pieces = mesh.first_pieces.back();
  const auto [least, most] = std::minmax_element(sizes.begin(), sizes.end());
  log.entry("Subdomains",
            fmt::format("{} ({}){}; cells min/mean/max {}/{}/{}", with_commas(n_subdomains), method,
                        n_pieces > n_subdomains ? " in " + with_commas(n_pieces) + " pieces" : "",
                        *least, (mesh.n_cells + n_subdomains / 2) / n_subdomains, *most));
}

PartitionedMesh decompose(RefinedMesh refined, const Settings &settings, const Context &context) {
  context.timings.add("assembly", 0); // phases are listed in the order of their first use
  const Timings::Scope setup(context.timings, "setup");
  const Timings::Scope part(context.timings, "setup/partition");
  const ElementType &element = ElementType::choose(settings, refined.mesh.reference().shape);
  const Partition partition =
      partition_cells(refined, settings.subdomains,
                      target_subdomain_cells(element, settings.dimension), context.comm);
  PartitionedMesh partitioned(std::move(refined), partition, context.comm);
  log_subdomains(partitioned, partition.method, context.log);
  return partitioned;
}

/// The case's element, and those of materials that have their own.
std::string element_names(const Settings &settings, const ElementType &element) {
  std::vector<std::string> names{name_of(element.name)};
  for (const MaterialSettings &material : settings.materials)
    if (material.element != Element::automatic &&
        std::count(names.begin(), names.end(), name_of(material.element)) == 0)
      names.push_back(name_of(material.element));
  return fmt::format("{}", fmt::join(names, " and "));
}

/// A discrete problem that has passed every check that needs no solve.
class CheckedProblem {
public:
  CheckedProblem(const Settings &settings, const PartitionedMesh &mesh, const Context &run_context)
      : context(run_context), element(ElementType::choose(settings, mesh.mesh.reference().shape)),
        space(settings, mesh, element, context.comm), counts(space.count_unknowns()), probes(space),
        enclosures(space) {
    log_sizes();
    check_rigid_motions(space);
    check_viscous_form(space, context.log);
    // A fault in a late load case must not wait for the solves of the others.
    for (std::size_t number = 1; number < settings.load_cases.size(); ++number) {
      Log silent;
      load_of(settings.load_cases[number], silent);
    }
    next_load = load_of(settings.load_cases[0], context.log);
  }

  DecomposedSystem assemble() const { return assemble_system(space, context.log); }

  /// Load cases must come in their order.
  LoadCaseResult solve(const LoadCase &load_case, Solver &solver, const FieldFolder &field_folder) {
    if (!load_case.name.empty())
      context.log.entry("Load case", load_case.name);
    if (!next_load)
      next_load = timed(context, "assembly", [&] { return load_of(load_case, context.log); });
    NodalLoad load = *std::exchange(next_load, std::nullopt);
    const MixedVector right_hand_side = space.to_unknowns(std::exchange(load.right_hand_side, {}));
    MixedVector unknowns;
    LoadCaseResult result;
    result.name = load_case.name;
    const auto field_of = [&](const MixedVector &values) {
      MixedField field = load.lifting;
      space.add_unknowns(values, field);
      enclosures.remove_mean_pressures(field.scalars);
      return field;
    };
    const auto force_in = [&](const MixedVector &values) {
      return gross_force(space, load.forces, field_of(values));
    };
    result.solve = solver.solve(right_hand_side, force_in, unknowns);

    const Timings::Scope scope(context.timings, "output");
    const MixedField solution = field_of(unknowns);
    result.compliance = compliance(space, load.forces, solution);
    result.reactions = reactions(space, load.forces, solution);
    result.probes = probes.read(solution);
    result.errors = error_norms(space, enclosures.cells(), solution);
    if (space.settings.output.fields && field_folder)
      write_fields(space, solution, field_folder(load_case));
    return result;
  }

  Summary sizes() const {
    Summary summary;
    summary.dimension = space.dimension();
    summary.is_flow = space.settings.model == Model::stokes;
    summary.element = element_names(space.settings, element);
    summary.n_ranks = context.comm.size();
    summary.n_subdomains = static_cast<int>(space.partitioned.subdomain_sizes.size());
    summary.n_pieces = space.partitioned.first_pieces.back();
    summary.n_cells = space.partitioned.n_cells;
    summary.n_displacements = counts.displacements;
    summary.n_free_displacements = counts.free_displacements;
    summary.n_pressures = counts.pressures;
    return summary;
  }

private:
  NodalLoad load_of(const LoadCase &load_case, Log &log) const {
    NodalLoad load(space, load_case);
    enclosures.make_compatible(load_case, load, log);
    return load;
  }

  void log_sizes() const {
    const bool is_flow = space.settings.model == Model::stokes;
    context.log.entry("Element", element_names(space.settings, element));
    context.log.entry(
        "Unknowns",
        fmt::format(
            "{} {} ({} free){}", with_commas(counts.displacements),
            is_flow ? "velocities" : "displacements", with_commas(counts.free_displacements),
            counts.pressures > 0 ? ", " + with_commas(counts.pressures) + " pressures" : ""));
    if (const int n_sets = enclosures.cells().n_sets; n_sets > 0)
      context.log.entry("Enclosed",
                        fmt::format("{} incompressible part{}, with a mean pressure of 0", n_sets,
                                    n_sets == 1 ? "" : "s"));
  }

  const Context &context;
  const ElementType &element;
  Discretization space;
  UnknownCounts counts;
  ProbeSites probes;
  Enclosures enclosures;
  std::optional<NodalLoad> next_load;
};

double peak_memory_mb() {
  // getrusage() starts from the peak of the process that launched this one, so it is the fallback.
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;)
    if (double kilobytes = 0; word == "VmHWM:" && status >> kilobytes)
      return kilobytes / 1024;
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) / 1024;
}

} // namespace

PartitionedMesh make_partitioned_mesh(const Settings &settings, const Context &context) {
  return decompose(make_mesh(settings, context, false), settings, context);
}

Summary run_case(const Settings &settings, const Context &context,
                 const FieldFolder &field_folder) {
  const Stopwatch watch;
  const PartitionedMesh mesh = make_partitioned_mesh(settings, context);
  auto problem =
      timed(context, "assembly", [&] { return CheckedProblem(settings, mesh, context); });
  const DecomposedSystem system = timed(context, "assembly", [&] { return problem.assemble(); });

  Summary summary = problem.sizes();
  Solver solver(system, settings.solver, context);
  for (const LoadCase &load_case : settings.load_cases)
    summary.load_cases.push_back(problem.solve(load_case, solver, field_folder));

  context.timings.add("total", watch.seconds());
  summary.seconds = context.timings.phases();
  const double memory = peak_memory_mb();
  summary.peak_memory_mb = context.comm.sum(memory);
  summary.largest_rank_memory_mb = context.comm.max(memory);
  return summary;
}

void validate_case(const Settings &settings, const Context &context) {
  const PartitionedMesh mesh = decompose(make_mesh(settings, context, true), settings, context);
  const CheckedProblem problem(settings, mesh, context);
}

} // namespace suture
