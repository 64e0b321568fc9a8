#include "decomposition/lattice.h"

#include <set>

namespace suture {
namespace {

/// Planes that are closer than this share of the mesh's extent are one.
constexpr double plane_tolerance = 1e-9;
/// Boxes cut an emptier lattice into parts of too different sizes.
constexpr double least_filling = 0.5;

double n_boxes(const Lattice &lattice) {
  return static_cast<double>(lattice.n_layers(0)) * lattice.n_layers(1) * lattice.n_layers(2);
}

/// Empty as soon as there are too many, which on an irregular mesh is after a few cells.
std::optional<Lattice> collect_planes(const std::vector<Bounds> &cell_boxes,
                                      const Point &tolerances, int dimension) {
  std::array<std::set<double>, 3> planes;
  for (const Bounds &box : cell_boxes) {
    double n_spanned = 1;
    for (int axis = 0; axis < dimension; ++axis) {
      for (const double coordinate : {box.lower[axis], box.upper[axis]}) {
        const auto next = planes[axis].lower_bound(coordinate - tolerances[axis]);
        if (next == planes[axis].end() || *next > coordinate + tolerances[axis])
          planes[axis].insert(next, coordinate);
      }
      n_spanned *= static_cast<double>(planes[axis].size() - 1);
    }
    if (least_filling * n_spanned > static_cast<double>(cell_boxes.size()))
      return {};
  }
  Lattice lattice;
  for (int axis = 0; axis < dimension; ++axis)
    lattice.planes[axis].assign(planes[axis].begin(), planes[axis].end());
  return lattice;
}

} // namespace

int Lattice::layer_of(int axis, double coordinate) const {
  const auto upper = std::upper_bound(planes[axis].begin(), planes[axis].end(), coordinate);
  return std::clamp(static_cast<int>(upper - planes[axis].begin()) - 1, 0, n_layers(axis) - 1);
}

std::optional<Lattice> find_lattice(const std::vector<Bounds> &cell_boxes, const Bounds &all,
                                    int dimension) {
  const Point tolerances = plane_tolerance * all.extent();
  std::optional<Lattice> lattice = collect_planes(cell_boxes, tolerances, dimension);
  if (!lattice)
    return {};
  std::vector<bool> is_filled(static_cast<std::size_t>(n_boxes(*lattice)));
  for (const Bounds &box : cell_boxes) {
    std::size_t place = 0;
    for (int axis = 0; axis < dimension; ++axis) {
      const int layer = lattice->layer_of(axis, box.lower[axis] + 2 * tolerances[axis]);
      if (lattice->planes[axis].size() < 2 ||
          box.upper[axis] > lattice->planes[axis][layer + 1] + tolerances[axis])
        return {};
      place = place * lattice->n_layers(axis) + layer;
    }
    is_filled[place] = true;
  }
  const auto n_filled = static_cast<double>(std::count(is_filled.begin(), is_filled.end(), true));
  if (n_filled < least_filling * n_boxes(*lattice))
    return {};
  lattice->cells_per_box = static_cast<double>(cell_boxes.size()) / n_filled;
  return lattice;
}

} // namespace suture
