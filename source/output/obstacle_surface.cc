#include "output/obstacle_surface.h"

#include "output/vtu_writer.h"
#include <suture/errors.h>

#include <numeric>

namespace suture {
namespace {

/// How far an obstacle is shown beyond the body, as a share of the body's diameter.
constexpr double margin_share = 0.1;
/// The grid's cells along each axis. They keep an obstacle in the report under a megabyte.
constexpr int cells_in_2d = 160;
constexpr int cells_in_3d = 28;

struct Sample {
  Point point;
  double distance;
};

/// Cuts the zero level of the distance out of the simplices of a grid.
class Contour {
public:
  Contour(const ObstacleShape &obstacle, const Bounds &box, int n_axes)
      : shape(obstacle), dimension(n_axes), n(dimension == 2 ? cells_in_2d : cells_in_3d) {
    const int n_layers = dimension == 2 ? 0 : n;
    const Point step = box.extent() / n;
    for (int k = 0; k <= n_layers; ++k)
      for (int j = 0; j <= n; ++j)
        for (int i = 0; i <= n; ++i) {
          const Point point = box.lower + Point{i * step[0], j * step[1], k * step[2]};
          samples.push_back({point, gap_if_any(shape, point).distance});
        }
    for (int k = 0; k < std::max(n_layers, 1); ++k)
      for (int j = 0; j < n; ++j)
        for (int i = 0; i < n; ++i)
          cut_cell(i + (n + 1) * (j + (n + 1) * k));
  }

  std::vector<Point> corners;

private:
  /// Each order of the axes is a path across the cell, whose points span a simplex.
  void cut_cell(int first_sample) {
    std::vector<int> strides{1, n + 1, (n + 1) * (n + 1)};
    strides.resize(dimension);
    do {
      inside.clear();
      outside.clear();
      for (int k = 0, index = first_sample; k <= dimension; ++k) {
        if (std::isnan(samples[index].distance))
          return;
        (samples[index].distance < 0 ? inside : outside).push_back(samples[index]);
        index += k < dimension ? strides[k] : 0;
      }
      cut_simplex();
    } while (std::next_permutation(strides.begin(), strides.end()));
  }

  void cut_simplex() {
    std::vector<Point> points;
    for (const Sample &in : inside)
      for (const Sample &out : outside)
        points.push_back(crossing(in, out));
    // Four points are two triangles.
    for (auto first = points.begin(); points.end() - first >= dimension; ++first)
      corners.insert(corners.end(), first, first + dimension);
  }

  /// One step along the normal takes the linear guess onto a curved surface.
  Point crossing(const Sample &in, const Sample &out) const {
    const Point edge = out.point - in.point;
    const Point guess = in.point + in.distance / (in.distance - out.distance) * edge;
    const Gap gap = gap_if_any(shape, guess);
    return std::abs(gap.distance) < length(edge) ? guess - gap.distance * gap.normal : guess;
  }

  const ObstacleShape &shape;
  int dimension;
  int n;
  std::vector<Sample> samples;
  /// The corners of the present simplex.
  std::vector<Sample> inside;
  std::vector<Sample> outside;
};

} // namespace

Gap gap_if_any(const ObstacleShape &shape, const Point &point) try {
  return shape.at(point);
} catch (const InputError &) {
  return {std::numeric_limits<double>::quiet_NaN()};
}

std::vector<Point> obstacle_surface(const ObstacleShape &shape, const Point &position,
                                    const Bounds &body, int dimension) {
  const Point margin = margin_share * body.diameter() * Point{1, 1, dimension - 2.0};
  const Bounds box{body.lower - position - margin, body.upper - position + margin};
  std::vector<Point> corners = Contour(shape, box, dimension).corners;
  for (Point &corner : corners)
    corner += position;
  return corners;
}

void write_obstacles(const std::filesystem::path &folder,
                     const std::vector<Surface::Obstacle> &obstacles, int dimension) {
  if (obstacles.empty())
    return;
  constexpr std::uint8_t vtk_line = 3;
  constexpr std::uint8_t vtk_triangle = 5;
  std::vector<double> positions;
  std::vector<std::int32_t> numbers;
  for (std::size_t number = 0; number < obstacles.size(); ++number) {
    for (const Point &corner : obstacles[number].corners)
      positions.insert(positions.end(), corner.begin(), corner.end());
    numbers.resize(positions.size() / 3 / dimension, static_cast<std::int32_t>(number));
  }
  std::vector<std::int32_t> connectivity(positions.size() / 3);
  std::iota(connectivity.begin(), connectivity.end(), 0);
  std::vector<std::int32_t> offsets(numbers.size());
  for (std::size_t cell = 0; cell < offsets.size(); ++cell)
    offsets[cell] = static_cast<std::int32_t>(dimension * (cell + 1));
  const std::vector<std::uint8_t> types(numbers.size(), dimension == 2 ? vtk_line : vtk_triangle);
  write_vtu(folder / "obstacles.vtu",
            {connectivity.size(),
             types.size(),
             {{"Points", 3, positions}},
             {{"connectivity", 1, connectivity}, {"offsets", 1, offsets}, {"types", 1, types}},
             {},
             {{"obstacle", 1, numbers}}});
}

} // namespace suture
