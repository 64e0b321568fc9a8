#include "mesh/movement.h"

#include "mesh/files/face_table.h"
#include "mesh/subdivider.h"
#include <suture/errors.h>

#include <fmt/format.h>

#include <random>

namespace suture {
namespace {

/// A determinant under this share of the cell's size, cubed, is rounding.
constexpr double flat_share = 1e-13;
/// At a node, the determinant may fall below zero by this share of its largest value.
constexpr double corner_share = 1e-6;

/// For each vertex its shortest edge, or zero if it is on an outer face.
std::vector<double> reaches_of(const MeshDescription &mesh) {
  std::vector<double> reaches(mesh.nodes.size(), infinity);
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (const auto &edge : mesh_files::layout_of(mesh).edges) {
      const int first = mesh_files::nodes_of(mesh, cell)[edge.ends[0]];
      const int second = mesh_files::nodes_of(mesh, cell)[edge.ends[1]];
      const double size = length(mesh.nodes[first] - mesh.nodes[second]);
      reaches[first] = std::min(reaches[first], size);
      reaches[second] = std::min(reaches[second], size);
    }
  mesh_files::FaceTable(mesh).for_each_face([&](const auto *first, const auto *last) {
    for (const int vertex : first->key)
      if (last - first == 1 && vertex >= 0)
        reaches[vertex] = 0;
  });
  return reaches;
}

/// The standard fixes the generator's numbers, but not those of its distributions.
Point random_direction(std::mt19937_64 &random, int dimension) {
  Point direction{};
  // Points of a ball favour no direction, as those of a cube would.
  while (length(direction) < 0.1 || length(direction) > 1)
    for (int axis = 0; axis < dimension; ++axis)
      direction[axis] = std::ldexp(static_cast<double>(random()), -63) - 1;
  return normalized(direction);
}

std::string remedy(const MeshSettings &settings) {
  if (!settings.transform.empty())
    return settings.distortion > 0
               ? "Lower Distortion, or use a Transform that neither folds nor mirrors the mesh."
               : "Use a Transform that neither folds nor mirrors the mesh.";
  if (settings.distortion > 0)
    return "Lower Distortion.";
  if (settings.generator == "hyper_ball" && settings.arguments.find("true") != std::string::npos)
    return "With true as the last of its Arguments, deal.II bends the inner cells, and they fold "
           "when refined. Write false: the surface is just as round.";
  return settings.file.empty() ? "Check Arguments, or refine the mesh." : "Mend the mesh there.";
}

} // namespace

void distort(MeshDescription &mesh, double share) {
  const std::vector<double> reaches = reaches_of(mesh);
  std::mt19937_64 random; // NOLINT(cert-msc32-c,cert-msc51-cpp): every run gets the same mesh
  std::vector<Point> shifts(mesh.nodes.size());
  for (std::size_t node = 0; node < shifts.size(); ++node)
    if (reaches[node] < infinity)
      shifts[node] = share * reaches[node] * random_direction(random, mesh.dimension);

  const mesh_files::CellLayout &layout = mesh_files::layout_of(mesh);
  for (int k = 0; k < layout.n_nodes(); ++k) {
    const VertexSet around = vertices_around(layout, k);
    for (int cell = 0; cell < mesh.n_cells(); ++cell) {
      const int *nodes = mesh_files::nodes_of(mesh, cell);
      Point sum{};
      for (std::size_t v = 0; v < layout.vertices.size(); ++v)
        if ((around >> v) & 1)
          sum += shifts[nodes[layout.vertices[v]]];
      shifts[nodes[k]] = sum / __builtin_popcount(around);
    }
  }
  for (std::size_t node = 0; node < shifts.size(); ++node)
    mesh.nodes[node] += shifts[node];
}

void transform(std::vector<Point> &points, const std::vector<Expression> &map) {
  if (!map.empty())
    for (Point &point : points)
      point = evaluate(map, point);
}

CellInspector::CellInspector(CellShape shape, int order, const MeshSettings &mesh_settings)
    : settings(mesh_settings), layout(mesh_files::layout_of(shape, order)),
      inside(node_weights(shape, order, inner_points(shape, order))) {
  if (inside.size() > 1)
    at_nodes = node_weights(shape, order, unit_nodes(shape, order));
}

double CellInspector::determinant(const NodeWeights &weights, const Point *nodes) const {
  const Triad tangents = weights.tangents(nodes, layout.dimension);
  return dot(tangents[0], cross(tangents[1], tangents[2]));
}

/// The Jacobian may vanish at a node, as it does in a corner of 180 degrees, but not inside.
bool CellInspector::is_sound(const Point *nodes) const {
  double size = 0;
  for (int k = 1; k < layout.n_nodes(); ++k)
    size = std::max(size, length(nodes[k] - nodes[0]));
  const double rounding = flat_share * std::pow(size, layout.dimension);
  double largest = 0;
  for (const NodeWeights &weights : inside) {
    const double value = determinant(weights, nodes);
    if (!(value > rounding))
      return false;
    largest = std::max(largest, value);
  }
  return std::all_of(at_nodes.begin(), at_nodes.end(), [&](const NodeWeights &weights) {
    return determinant(weights, nodes) >= -corner_share * largest;
  });
}

void CellInspector::check(const Point *nodes, const MeshDescription &coarse,
                          int coarse_cell) const {
  if (!is_sound(nodes))
    throw InputError(fmt::format(
        "{}: {} is flat or inside out near {}. {}", settings.origin, cell_text(coarse, coarse_cell),
        point_text(vertex_mean(layout, nodes), layout.dimension), remedy(settings)));
}

void CellInspector::check_all(const MeshDescription &mesh) const {
  std::vector<Point> nodes;
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    get_nodes(mesh, cell, nodes);
    check(nodes.data(), mesh, cell);
  }
}

std::string cell_text(const MeshDescription &mesh, int cell) {
  return fmt::format("cell {} of {}", mesh.cell_numbers[cell], mesh.source);
}

} // namespace suture
