#include "app/path_output.h"

#include "output/contact_profiles.h"
#include "output/obstacle_surface.h"
#include "output/overlaps.h"
#include "output/report/result_directory.h"
#include "physics/discrete_body.h"

#include <fmt/format.h>

namespace suture {

namespace fs = std::filesystem;

PathOutput::PathOutput(const DiscreteBody &discrete_body, Log &run_log)
    : body(discrete_body), settings(body.settings), log(run_log) {
  for (const ObstacleSettings &obstacle : settings.obstacles)
    shapes.emplace_back(obstacle, body.dimension(), body.mesh.bounds.diameter());
}

void PathOutput::on_root(const std::function<void()> &work) const {
  body.comm.collectively([&] {
    if (body.comm.is_root())
      work();
  });
}

void PathOutput::check(const Moment &moment) {
  on_root([&] {
    if (const std::optional<Point> place = find_self_overlap(moment.skin, body.dimension()))
      warn_once(moment, "",
                fmt::format("surfaces of the body have passed through one another near {}. Bodies "
                            "touch only obstacles, and not each other or themselves, so the real "
                            "part is stiffer from here on.",
                            point_text(*place, body.dimension(), body.mesh.bounds.diameter())));
    // An initial overlap is pushed out on the way to the first output.
    if (moment.time >= time_of_output(settings.steps, 1))
      check_obstacles(moment);
  });
}

void PathOutput::check_obstacles(const Moment &moment) {
  for (std::size_t k = 0; k < shapes.size(); ++k)
    if (const std::optional<Intrusion> intrusion =
            find_intrusion(moment.skin, shapes[k], moment.load_case.obstacle_displacements[k]))
      warn_once(
          moment, settings.obstacles[k].name,
          fmt::format("the body near {} lies {:.3g} deep in the obstacle '{}', which does not "
                      "push it out. Add the faces there to the obstacle's Regions, refine "
                      "the mesh there, or see whether a support holds them.",
                      point_text(intrusion->place, body.dimension(), body.mesh.bounds.diameter()),
                      intrusion->depth, settings.obstacles[k].name));
}

void PathOutput::warn_once(const Moment &moment, const std::string &kind, const std::string &text) {
  const std::string &name = moment.load_case.name;
  if (std::find(warned.begin(), warned.end(), std::pair(name, kind)) != warned.end())
    return;
  warned.emplace_back(name, kind);
  log.warning(fmt::format("{}At time {:.4g}, {}",
                          name.empty() ? "" : "Load case '" + name + "': ", moment.time, text));
}

void PathOutput::cut_series(const fs::path &folder, int n_outputs) const {
  on_root([&] { TimeSeries(settings, folder).cut(n_outputs); });
}

fs::path PathOutput::make_output_folder(const fs::path &folder, int output) const {
  fs::path path = TimeSeries(settings, folder).folder_of(output);
  on_root([&] { make_folder(path); });
  return path;
}

std::vector<Surface::Obstacle> PathOutput::obstacles_at(const Moment &moment) const {
  Bounds bounds;
  for (const SkinFacet &facet : moment.skin)
    for (const SkinNode &node : facet)
      bounds.include(node.place);
  std::vector<Surface::Obstacle> obstacles;
  obstacles.reserve(shapes.size());
  for (std::size_t k = 0; k < shapes.size(); ++k)
    obstacles.push_back({settings.obstacles[k].name,
                         obstacle_surface(shapes[k], moment.load_case.obstacle_displacements[k],
                                          bounds, body.dimension())});
  return obstacles;
}

void PathOutput::finish_output(const fs::path &folder, int output, const Moment &moment) const {
  on_root([&] {
    const TimeSeries series(settings, folder);
    write_obstacles(series.folder_of(output), obstacles_at(moment), body.dimension());
    series.list(output);
  });
}

void PathOutput::finish_series(const fs::path &folder, const Moment &moment,
                               std::shared_ptr<const Surface> &view) const {
  on_root([&] {
    const auto surface = std::make_shared<Surface>(*view);
    surface->needs_true_scale = true;
    surface->obstacles = obstacles_at(moment);
    if (body.dimension() == 2)
      surface->contact_profiles = contact_profiles(moment.skin);
    view = surface;
    write_obstacles(folder, surface->obstacles, body.dimension());
    TimeSeries(settings, folder).finish(moment.time);
  });
}

} // namespace suture
