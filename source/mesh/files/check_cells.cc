#include "mesh/files/check_cells.h"

#include "mesh/files/cell_map.h"
#include <suture/errors.h>
#include <suture/log.h>

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <limits>

namespace suture {
namespace {

using mesh_files::CellLayout;
using mesh_files::layout_of;
using mesh_files::Location;
using mesh_files::max_nodes_per_cell;
using mesh_files::nodes_of;

/// A smaller determinant, on a cell scaled to unit size, counts as zero.
constexpr double flatness = 1e-12;

std::vector<Location> sample_points(const CellLayout &layout, int order) {
  if (layout.is_simplex && order == 1)
    return {Location{}};
  const bool is_hexahedron = !layout.is_simplex && layout.dimension == 3;
  std::vector<Location> points;
  for (int k = 0; k <= (layout.dimension == 3 ? 4 : 0); ++k)
    for (int j = 0; j <= 4; ++j)
      for (int i = 0; i <= 4; ++i) {
        // All 125 points of a hexahedron would take longer than reading it.
        const int n_odd = i % 2 + j % 2 + k % 2;
        const bool thinned = is_hexahedron && n_odd != 0 && (n_odd != 3 || order == 1);
        if (!thinned && (!layout.is_simplex || i + j + k <= 4))
          points.push_back({i / 4., j / 4., k / 4.});
      }
  return points;
}

const char *complaint_about(const MeshDescription &mesh, int cell, CellState state) {
  if (state == CellState::inverted)
    return "is turned inside out";
  std::vector<int> nodes(nodes_of(mesh, cell), nodes_of(mesh, cell) + mesh.nodes_per_cell);
  std::sort(nodes.begin(), nodes.end());
  if (std::adjacent_find(nodes.begin(), nodes.end()) != nodes.end())
    return "is degenerate: it has the same node twice";
  if (state == CellState::degenerate)
    return "is degenerate: it is flat, at least at one point";
  return mesh.order == 1 ? "is tangled: it is twisted or not convex"
                         : "is tangled: it is twisted, or curved so much that it folds over";
}

void require_valid(const MeshDescription &mesh, const std::vector<CellState> &states) {
  const auto is_bad = [](CellState state) { return state != CellState::valid; };
  const auto first = std::find_if(states.begin(), states.end(), is_bad);
  if (first == states.end())
    return;
  const auto cell = static_cast<int>(first - states.begin());
  const auto n_bad = std::count_if(first, states.end(), is_bad);
  const Location &x = mesh.nodes[nodes_of(mesh, cell)[0]];
  throw InputError(fmt::format(
      "{}: cell {} at {} {}.{}", mesh.source, mesh.cell_numbers[cell],
      mesh_files::place_text(x, mesh.dimension), complaint_about(mesh, cell, *first),
      n_bad > 1 ? fmt::format(" In all, {} cells are invalid.", with_commas(n_bad)) : ""));
}

} // namespace

CellChecker::CellChecker(CellShape shape, int order)
    : dimension(layout_of(shape, order).dimension) {
  const CellLayout &layout = layout_of(shape, order);
  for (const Location &point : sample_points(layout, order)) {
    Sample &sample = samples.emplace_back();
    for (int d = 0; d < dimension; ++d)
      for (int node = 0; node < layout.n_nodes(); ++node)
        if (const double weight = shape_derivative(layout, order, node, point, d); weight != 0)
          sample[d].push_back({node, weight});
  }
}

double CellChecker::determinant(const Sample &sample, const Location *nodes) const {
  std::array<Location, 3> tangents{{{}, {}, {0, 0, 1}}};
  for (int d = 0; d < dimension; ++d) {
    Location sum{};
    for (const auto &[node, weight] : sample[d])
      sum = {sum[0] + weight * nodes[node][0], sum[1] + weight * nodes[node][1],
             sum[2] + weight * nodes[node][2]};
    tangents[d] = sum;
  }
  const auto &[a, b, c] = tangents;
  return c[0] * (a[1] * b[2] - a[2] * b[1]) + c[1] * (a[2] * b[0] - a[0] * b[2]) +
         c[2] * (a[0] * b[1] - a[1] * b[0]);
}

CellChecker::Range CellChecker::determinants(const std::vector<Location> &nodes) const {
  assert(nodes.size() <= max_nodes_per_cell);
  double size = 0;
  double distance = 0;
  for (const Location &node : nodes)
    for (int d = 0; d < dimension; ++d) {
      size = std::max(size, std::abs(node[d] - nodes[0][d]));
      distance = std::max(distance, std::abs(node[d]));
    }
  if (!std::isnormal(size))
    return {};
  std::array<Location, max_nodes_per_cell> scaled{};
  for (std::size_t i = 0; i < nodes.size(); ++i)
    for (int d = 0; d < dimension; ++d)
      scaled[i][d] = (nodes[i][d] - nodes[0][d]) / size;

  // Far from the origin, rounding alone gives a flat cell some volume.
  const double zero = flatness + 8 * std::numeric_limits<double>::epsilon() * (distance / size);
  Range range{std::numeric_limits<double>::max(), std::numeric_limits<double>::lowest(), size};
  for (const Sample &sample : samples) {
    const double value = determinant(sample, scaled.data());
    range.least = std::min(range.least, std::abs(value) > zero ? value : 0);
    range.greatest = std::max(range.greatest, std::abs(value) > zero ? value : 0);
  }
  return range;
}

CellState CellChecker::classify(const std::vector<Location> &nodes) const {
  const Range range = determinants(nodes);
  if (range.least > 0)
    return CellState::valid;
  if (range.greatest < 0)
    return CellState::inverted;
  return range.least < 0 && range.greatest > 0 ? CellState::tangled : CellState::degenerate;
}

std::vector<CellState> classify_cells(const MeshDescription &mesh) {
  const CellChecker checker(mesh.shape, mesh.order);
  std::vector<CellState> states(mesh.n_cells());
  std::vector<Location> nodes(mesh.nodes_per_cell);
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    for (int i = 0; i < mesh.nodes_per_cell; ++i)
      nodes[i] = mesh.nodes[nodes_of(mesh, cell)[i]];
    states[cell] = checker.classify(nodes);
  }
  return states;
}

void check_cells(const MeshDescription &mesh) { require_valid(mesh, classify_cells(mesh)); }

int orient_cells(MeshDescription &mesh) { return orient_cells(mesh, classify_cells(mesh)); }

int orient_cells(MeshDescription &mesh, std::vector<CellState> states) {
  const std::vector<int> &mirrored = layout_of(mesh).mirrored;
  int n_inverted = 0;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (states[cell] == CellState::inverted) {
      int *nodes = nodes_of(mesh, cell);
      for (int i = 0; i < mesh.nodes_per_cell; ++i)
        if (i < mirrored[i])
          std::swap(nodes[i], nodes[mirrored[i]]);
      states[cell] = CellState::valid;
      ++n_inverted;
    }
  require_valid(mesh, states);
  return n_inverted;
}

} // namespace suture
