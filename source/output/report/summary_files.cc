#include "output/report/summary_files.h"

#include "output/report/result_directory.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>

namespace suture {

namespace {

/// It writes null for a number that is not finite.
using Json = nlohmann::ordered_json;

constexpr int format_version = 1;

std::string field_name(const Summary &summary) {
  return summary.is_flow ? "velocity" : "displacement";
}

template <typename T>
void add_if_present(Json &json, const std::string &key, const std::optional<T> &value) {
  if (value)
    json[key] = *value;
}

Json vector_json(const std::array<double, 3> &vector, int dimension) {
  return std::vector<double>(vector.begin(), vector.begin() + dimension);
}

Json unknowns_json(const Summary &summary, const Report &solve) {
  Json json;
  json[field_name(summary)] = summary.n_displacements;
  json["free_" + field_name(summary)] = summary.n_free_displacements;
  if (summary.n_pressures > 0)
    json["pressure"] = summary.n_pressures;
  add_if_present(json, "multipliers", solve.n_multipliers);
  add_if_present(json, "coarse", solve.n_coarse_unknowns);
  return json;
}

Json probe_json(const Summary &summary, const Probe &probe) {
  Json json;
  json["point"] = vector_json(probe.point, summary.dimension);
  json[field_name(summary)] = vector_json(probe.displacement, summary.dimension);
  json["pressure"] = probe.pressure;
  json["stress"] = probe.stress;
  json["von_mises"] = probe.von_mises;
  return json;
}

void add_problem(Json &json, const Summary &summary, const Report &solve) {
  json["format"] = format_version;
  json["converged"] = solve.converged;
  json["method"] = solve.method;
  json["element"] = summary.element;
  json["dimension"] = summary.dimension;
  json["ranks"] = summary.n_ranks;
  json["subdomains"] = summary.n_subdomains;
  json["pieces"] = summary.n_pieces;
  json["cells"] = summary.n_cells;
  json["unknowns"] = unknowns_json(summary, solve);
}

void add_convergence(Json &json, const Report &solve) {
  json["converged"] = solve.converged;
  json["limited_by_rounding"] = solve.limited_by_rounding;
  json["iterations"] = solve.iterations;
  add_if_present(json, "inner_iterations", solve.inner_iterations);
  if (solve.eigenvalues)
    json["eigenvalues"] = {{"min", solve.eigenvalues->min}, {"max", solve.eigenvalues->max}};
  json["residual"] = solve.residual;
  if (!solve.converged)
    json["advice"] = solve.advice;
}

void add_results(Json &json, const Summary &summary, const LoadCaseResult &result) {
  add_convergence(json, result.solve);
  json["compliance"] = result.compliance;
  for (const auto &[name, force] : result.reactions)
    json["reactions"][name] = vector_json(force, summary.dimension);
  for (const Probe &probe : result.probes)
    json["probes"].push_back(probe_json(summary, probe));
  Json errors;
  add_if_present(errors, field_name(summary) + "_l2", result.errors.displacement_l2);
  add_if_present(errors, field_name(summary) + "_h1", result.errors.displacement_h1);
  add_if_present(errors, "pressure_l2", result.errors.pressure_l2);
  if (!errors.empty())
    json["errors"] = errors;
}

void add_costs(Json &json, const Summary &summary, const Report &solve) {
  for (const char *phase : {"mesh", "assembly", "setup", "solve", "output", "total"})
    json["seconds"][phase] = seconds_of(summary, phase);
  for (const auto &[phase, seconds] : summary.seconds)
    if (!json["seconds"].contains(phase))
      json["phases"][phase] = seconds;
  if (solve.setup_flops > 0)
    json["flops"]["setup"] = solve.setup_flops;
  if (solve.flops_per_iteration > 0)
    json["flops"]["iteration"] = solve.flops_per_iteration;
  if (solve.bytes_per_iteration > 0)
    json["bytes_per_iteration"] = solve.bytes_per_iteration;
  if (solve.messages_per_exchange > 0)
    json["exchange"] = {{"messages", solve.messages_per_exchange},
                        {"bytes", solve.bytes_per_exchange}};
  json["peak_memory_mb"] = std::llround(summary.peak_memory_mb);
  json["largest_rank_memory_mb"] = std::llround(summary.largest_rank_memory_mb);
}

Json load_case_json(const Summary &summary, const LoadCaseResult &result) {
  Json json;
  add_problem(json, summary, result.solve);
  if (!result.name.empty())
    json["load_case"] = result.name;
  add_results(json, summary, result);
  add_costs(json, summary, result.solve);
  return json;
}

Json overview_json(const Summary &summary, const std::vector<std::string> &folders) {
  const Report overall = overall_report(summary);
  Json json;
  add_problem(json, summary, overall);
  add_convergence(json, overall);
  for (std::size_t i = 0; i < folders.size(); ++i) {
    Json item = {{"name", summary.load_cases[i].name}, {"folder", folders[i]}};
    add_results(item, summary, summary.load_cases[i]);
    json["load_cases"].push_back(item);
  }
  add_costs(json, summary, overall);
  return json;
}

void write_json(const std::filesystem::path &folder, const Json &json) {
  write_file(folder / "summary.json",
             json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n');
}

std::string convergence_csv(const Report &solve) {
  std::string csv = "iteration,residual\n";
  for (std::size_t i = 0; i < solve.history.size(); ++i)
    csv += fmt::format("{},{}\n", i, solve.history[i]);
  return csv;
}

void add_to_overall(Report &overall, const LoadCaseResult &result) {
  const Report &solve = result.solve;
  overall.iterations += solve.iterations;
  overall.limited_by_rounding |= solve.limited_by_rounding;
  if (solve.inner_iterations)
    overall.inner_iterations = overall.inner_iterations.value_or(0) + *solve.inner_iterations;
  if (std::isnan(solve.residual) || solve.residual > overall.residual)
    overall.residual = solve.residual;
  if (solve.eigenvalues) {
    const Eigenvalues so_far = overall.eigenvalues.value_or(*solve.eigenvalues);
    overall.eigenvalues = {std::min(so_far.min, solve.eigenvalues->min),
                           std::max(so_far.max, solve.eigenvalues->max)};
  }
  if (overall.converged && !solve.converged) {
    overall.converged = false;
    overall.advice = fmt::format("Load case \"{}\": {}", result.name, solve.advice);
  }
}

} // namespace

std::vector<std::string> load_case_folders(const std::vector<std::string> &names) {
  return names.size() == 1 ? std::vector<std::string>{""} : safe_folder_names(names);
}

Report overall_report(const Summary &summary) {
  if (summary.load_cases.size() == 1)
    return summary.load_cases[0].solve;
  // The last load case has the final set-up, if the solver has enriched it on the way.
  Report overall = summary.load_cases.back().solve;
  overall.converged = true;
  overall.iterations = 0;
  overall.inner_iterations.reset();
  overall.history.clear();
  for (const LoadCaseResult &result : summary.load_cases)
    add_to_overall(overall, result);
  return overall;
}

double seconds_of(const Summary &summary, const std::string &phase) {
  for (const auto &[name, seconds] : summary.seconds)
    if (name == phase)
      return seconds;
  return 0;
}

void write_summary_files(const Summary &summary, const std::filesystem::path &folder) {
  std::vector<std::string> names;
  for (const LoadCaseResult &result : summary.load_cases)
    names.push_back(result.name);
  const std::vector<std::string> folders = load_case_folders(names);
  for (std::size_t i = 0; i < folders.size(); ++i) {
    const LoadCaseResult &result = summary.load_cases[i];
    write_file(folder / folders[i] / "convergence.csv", convergence_csv(result.solve));
    write_json(folder / folders[i], load_case_json(summary, result));
  }
  if (folders.size() > 1)
    write_json(folder, overview_json(summary, folders));
}

} // namespace suture
