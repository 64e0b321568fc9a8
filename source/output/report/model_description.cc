#include "output/report/model_description.h"

#include "input/text.h"
#include "output/report/fit_report.h"
#include "output/report/number_text.h"

#include <fmt/format.h>

namespace suture {

namespace {

/// A mesh of loose grains would fill the screen. The rest go to log.txt.
constexpr std::size_t max_listed_bodies = 8;

void log_loads(const std::vector<ResultantLoad> &loads, int dimension, Log &log) {
  for (const auto &[load_case, force] : loads)
    log.entry("", "total force " + vector_text(force, dimension) +
                      (load_case.empty() ? "" : " in load case " + load_case));
}

void log_material(const MaterialDescription &material, int dimension, Log &log) {
  log.entry("Material " + material.name,
            fmt::format("{}, volume {:.6g}", counted(material.n_cells, "cell"), material.volume));
  if (const std::string constants = constants_text(material); !constants.empty())
    log.entry("", constants);
  if (material.fit)
    log_fit(*material.fit, log);
  log_loads(material.loads, dimension, log);
}

void log_boundary(const BoundaryDescription &boundary, int dimension, Log &log) {
  log.entry("Boundary " + boundary.name, boundary.condition + "; " + extent_text(boundary));
  log_loads(boundary.loads, dimension, log);
}

void log_bodies(const std::vector<BodyDescription> &bodies, int dimension, Log &log) {
  if (bodies.empty())
    return;
  log.entry("Separate bodies", with_commas(static_cast<long long>(bodies.size())));
  if (bodies.size() == 1)
    return;
  for (std::size_t i = 0; i < bodies.size(); ++i) {
    const std::string name = fmt::format("Body {}", i + 1);
    const std::string text =
        fmt::format("{} of {}, volume {:.6g}, centred at {}", counted(bodies[i].n_cells, "cell"),
                    join(bodies[i].materials, " and "), bodies[i].volume,
                    vector_text(bodies[i].centroid, dimension));
    if (i < max_listed_bodies)
      log.entry(name, text);
    else
      log.detail(name, text);
  }
}

} // namespace

std::string geometry_text(const ModelDescription &model) {
  return model.geometry +
         (model.thickness ? fmt::format(", thickness {:.6g}", *model.thickness) : "");
}

std::string constants_text(const MaterialDescription &material) {
  std::vector<std::string> constants;
  if (!material.law.empty())
    constants.push_back(material.law);
  for (const auto &[name, min, max] : material.constants)
    constants.push_back(min == max ? fmt::format("{} {:.10g}", name, min)
                                   : fmt::format("{} {:.6g} to {:.6g}", name, min, max));
  return join(constants, ", ");
}

std::string extent_text(const BoundaryDescription &boundary) {
  std::vector<std::string> extent;
  if (boundary.n_faces > 0 || boundary.n_edges + boundary.n_points == 0)
    extent.push_back(
        fmt::format("{}, area {:.6g}", counted(boundary.n_faces, "face"), boundary.area));
  if (boundary.n_edges > 0)
    extent.push_back(counted(boundary.n_edges, "edge"));
  if (boundary.n_points > 0)
    extent.push_back(counted(boundary.n_points, "point"));
  return join(extent, ", ");
}

void log_model(const ModelDescription &model, int dimension, Log &log) {
  if (!model.geometry.empty())
    log.entry("Geometry", geometry_text(model));
  for (const MaterialDescription &material : model.materials)
    log_material(material, dimension, log);
  for (const BoundaryDescription &boundary : model.boundaries)
    log_boundary(boundary, dimension, log);
  log_bodies(model.bodies, dimension, log);
}

} // namespace suture
