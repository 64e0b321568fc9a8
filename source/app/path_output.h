#pragma once

#include "output/deformed_skin.h"
#include "output/report/surface.h"
#include "output/time_series.h"
#include "physics/obstacle_shape.h"
#include <suture/log.h>

namespace suture {

/// What a nonlinear load case writes and checks at each output, besides the fields. All calls are
/// collective.
class PathOutput {
public:
  /// The body at one time.
  struct Moment {
    const LoadCase &load_case;
    double time;
    DeformedSkin skin;
  };

  /// Keeps the references.
  PathOutput(const DiscreteBody &discrete_body, Log &run_log);

  /// Warns, once for each load case, where the body has passed into itself or an obstacle.
  void check(const Moment &moment);
  /// Leaves the series in a load case's folder with its first outputs.
  void cut_series(const std::filesystem::path &folder, int n_outputs) const;
  /// Makes the folder for the fields of an output before the last.
  std::filesystem::path make_output_folder(const std::filesystem::path &folder, int output) const;
  /// Adds the obstacles to such an output, and then lists it.
  void finish_output(const std::filesystem::path &folder, int output, const Moment &moment) const;
  /// The same for the last state, whose fields are in the load case's folder itself. Gives the
  /// report's view, which only the root has, the obstacles and the pressure along them.
  void finish_series(const std::filesystem::path &folder, const Moment &moment,
                     std::shared_ptr<const Surface> &view) const;

private:
  void check_obstacles(const Moment &moment);
  void warn_once(const Moment &moment, const std::string &kind, const std::string &text);
  std::vector<Surface::Obstacle> obstacles_at(const Moment &moment) const;
  void on_root(const std::function<void()> &work) const;

  const DiscreteBody &body;
  const Settings &settings;
  Log &log;
  std::vector<ObstacleShape> shapes;
  /// Load cases, and the kinds of warning that they have had.
  std::vector<std::pair<std::string, std::string>> warned;
};

} // namespace suture
