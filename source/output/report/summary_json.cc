#include "output/report/summary_json.h"

#include "output/report/fit_report.h"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>

namespace suture {

namespace {

constexpr int format_version = 1;

template <typename T>
void add_if_present(Json &json, const std::string &key, const std::optional<T> &value) {
  if (value)
    json[key] = *value;
}

Json vector_json(const std::array<double, 3> &vector, int dimension) {
  return std::vector<double>(vector.begin(), vector.begin() + dimension);
}

/// In 2D a rotation or a moment has one component.
Json axial_vector_json(const std::array<double, 3> &vector, int dimension) {
  return dimension == 3 ? Json(vector) : Json::array({vector[2]});
}

void add_loads(Json &json, const std::vector<ResultantLoad> &loads, int dimension) {
  for (const auto &[load_case, force] : loads)
    (load_case.empty() ? json["load"] : json["loads"][load_case]) = vector_json(force, dimension);
}

Json model_json(const ModelDescription &model, int dimension) {
  Json json;
  if (!model.geometry.empty())
    json["geometry"] = model.geometry;
  add_if_present(json, "thickness", model.thickness);
  for (const MaterialDescription &material : model.materials) {
    Json &item = json["materials"][material.name];
    item = {{"cells", material.n_cells}, {"volume", material.volume}};
    if (!material.law.empty())
      item["law"] = material.law;
    for (const auto &[name, min, max] : material.constants)
      item["constants"][name] = min == max ? Json(min) : Json{{"min", min}, {"max", max}};
    if (material.fit)
      item["fit"] = fit_json(*material.fit);
    add_loads(item, material.loads, dimension);
  }
  for (const BoundaryDescription &boundary : model.boundaries) {
    Json &item = json["boundaries"][boundary.name];
    item = {
        {"condition", boundary.condition}, {"faces", boundary.n_faces}, {"area", boundary.area}};
    if (boundary.n_edges > 0)
      item["edges"] = boundary.n_edges;
    if (boundary.n_points > 0)
      item["points"] = boundary.n_points;
    add_loads(item, boundary.loads, dimension);
  }
  for (const BodyDescription &body : model.bodies)
    json["bodies"].push_back({{"cells", body.n_cells},
                              {"volume", body.volume},
                              {"centroid", vector_json(body.centroid, dimension)},
                              {"materials", body.materials}});
  return json;
}

Json extremes_json(const Summary &summary, const Extremes &extremes) {
  Json json = Json::object();
  const auto add = [&](const std::string &key, const std::optional<Peak> &peak) {
    if (!peak)
      return;
    json[key] = {{"value", peak->value}, {"point", vector_json(peak->point, summary.dimension)}};
    if (peak->at_singular_corner)
      json[key]["singular"] = true;
  };
  add("von_mises", extremes.von_mises);
  add(field_name(summary), extremes.displacement);
  add("principal_strain", extremes.principal_strain);
  return json;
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
  add_if_present(json, "strain_energy", result.strain_energy);
  add_if_present(json, "error_estimate", result.error_estimate);
  for (const auto &[name, force] : result.reactions)
    json["reactions"][name] = vector_json(force, summary.dimension);
  for (const auto &[name, moment] : result.moments)
    json["moments"][name] = axial_vector_json(moment, summary.dimension);
  for (const auto &[name, motion] : result.rigid)
    json["rigid"][name] = {{"displacement", vector_json(motion.displacement, summary.dimension)},
                           {"rotation", axial_vector_json(motion.rotation, summary.dimension)}};
  for (const auto &[name, contact] : result.contacts)
    json["contacts"][name] = {{"force", vector_json(contact.force, summary.dimension)},
                              {"area", contact.area},
                              {"max_pressure", contact.max_pressure},
                              {"penetration", contact.penetration}};
  if (result.history) {
    json["time"] = result.history->time;
    json["steps"] = result.history->steps.size();
    json["newton_iterations"] = result.history->newton_iterations;
  }
  for (const auto &[name, extremes] : result.extremes)
    json["extremes"][name] = extremes_json(summary, extremes);
  for (const Probe &probe : result.probes)
    json["probes"].push_back(probe_json(summary, probe));
  Json errors;
  add_if_present(errors, field_name(summary) + "_l2", result.errors.displacement_l2);
  add_if_present(errors, field_name(summary) + "_h1", result.errors.displacement_h1);
  add_if_present(errors, "pressure_l2", result.errors.pressure_l2);
  if (!errors.empty())
    json["errors"] = errors;
}

/// What all load cases have in common.
void add_findings(Json &json, const Summary &summary) {
  if (!summary.unit_motion_iterations.empty())
    json["unit_motion_iterations"] = summary.unit_motion_iterations;
  if (summary.stiffness_matrix) {
    json["stiffness_boundary"] = summary.stiffness_matrix->boundary;
    json["stiffness_matrix"] = summary.stiffness_matrix->rows;
  }
  for (const AdaptiveCycle &cycle : summary.cycles)
    json["cycles"].push_back({{"cells", cycle.n_cells},
                              {"unknowns", cycle.n_unknowns},
                              {"iterations", cycle.iterations},
                              {"error_estimate", cycle.error_estimate}});
  // Always present, so that a script can ask whether it is empty.
  json["warnings"] = summary.warnings;
  if (!summary.notes.empty())
    json["notes"] = summary.notes;
  if (const Json model = model_json(summary.model, summary.dimension); !model.empty())
    json["model"] = model;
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

} // namespace

Json load_case_json(const Summary &summary, const LoadCaseResult &result) {
  Json json;
  add_problem(json, summary, result.solve);
  if (!result.name.empty())
    json["load_case"] = result.name;
  add_results(json, summary, result);
  add_findings(json, summary);
  add_costs(json, summary, result.solve);
  return json;
}

Json overview_json(const Summary &summary, const std::vector<std::string> &folders) {
  const Report overall = overall_report(summary);
  Json json;
  add_problem(json, summary, overall);
  add_convergence(json, overall);
  std::optional<double> largest_estimate;
  for (const LoadCaseResult &result : summary.load_cases)
    largest_estimate = std::max(largest_estimate, result.error_estimate);
  add_if_present(json, "error_estimate", largest_estimate);
  for (std::size_t i = 0; i < folders.size(); ++i) {
    Json item = {{"name", summary.load_cases[i].name}, {"folder", folders[i]}};
    add_results(item, summary, summary.load_cases[i]);
    json["load_cases"].push_back(item);
  }
  add_findings(json, summary);
  add_costs(json, summary, overall);
  return json;
}

} // namespace suture
