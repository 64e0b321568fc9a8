#include "mesh/forest.h"

#include <p4est_extended.h>
#include <p8est_extended.h>

#include <memory>

namespace suture {
namespace {

/// Labels join the trees, and uniform refinement needs no balancing, so p4est is not told how the
/// trees touch.
template <typename Connectivity>
void leave_trees_apart(Connectivity &connectivity, int n_faces) {
  for (int side = 0; side < connectivity.num_trees * n_faces; ++side) {
    connectivity.tree_to_tree[side] = side / n_faces;
    connectivity.tree_to_face[side] = static_cast<std::int8_t>(side % n_faces);
  }
}

template <typename Tree, typename Quadrant, typename Forest, typename PlaceOf>
std::vector<Leaf> local_leaves(const Forest &forest, const PlaceOf &place_of) {
  std::vector<Leaf> leaves;
  for (int tree = forest.first_local_tree; tree <= forest.last_local_tree; ++tree) {
    sc_array_t &members = static_cast<Tree *>(sc_array_index_int(forest.trees, tree))->quadrants;
    for (std::size_t i = 0; i < members.elem_count; ++i) {
      const auto &quadrant = *static_cast<Quadrant *>(sc_array_index(&members, i));
      leaves.push_back({tree, quadrant.level, place_of(quadrant)});
    }
  }
  return leaves;
}

template <typename T>
std::unique_ptr<T, void (*)(T *)> owned(T *object, void (*destroy)(T *)) {
  return {object, destroy};
}

std::vector<Leaf> quadtree_leaves(int n_trees, int level, MPI_Comm comm) {
  const auto trees = owned(p4est_connectivity_new(0, n_trees, 0, 0), p4est_connectivity_destroy);
  leave_trees_apart(*trees, P4EST_FACES);
  const auto forest =
      owned(p4est_new_ext(comm, trees.get(), 0, level, 1, 0, nullptr, nullptr), p4est_destroy);
  const int shift = P4EST_MAXLEVEL - level;
  return local_leaves<p4est_tree_t, p4est_quadrant_t>(*forest, [&](const auto &quadrant) {
    return std::array<int, 3>{quadrant.x >> shift, quadrant.y >> shift, 0};
  });
}

std::vector<Leaf> octree_leaves(int n_trees, int level, MPI_Comm comm) {
  const auto trees =
      owned(p8est_connectivity_new(0, n_trees, 0, 0, 0, 0), p8est_connectivity_destroy);
  leave_trees_apart(*trees, P8EST_FACES);
  const auto forest =
      owned(p8est_new_ext(comm, trees.get(), 0, level, 1, 0, nullptr, nullptr), p8est_destroy);
  const int shift = P8EST_MAXLEVEL - level;
  return local_leaves<p8est_tree_t, p8est_quadrant_t>(*forest, [&](const auto &octant) {
    return std::array<int, 3>{octant.x >> shift, octant.y >> shift, octant.z >> shift};
  });
}

} // namespace

Point Leaf::in_coarse_cell(const Point &point) const {
  return Point{place[0] + point[0], place[1] + point[1], place[2] + point[2]} / (1 << level);
}

MeshCell Leaf::cell(int dimension) const {
  MeshCell result;
  result.coarse_cell = coarse_cell;
  result.id = coarse_cell;
  for (int bit = level - 1; bit >= 0; --bit)
    for (int axis = dimension - 1; axis >= 0; --axis)
      result.id = 2 * result.id + ((place[axis] >> bit) & 1);
  for (int face = 0; face < 2 * dimension; ++face) {
    const bool touches = place[face / 2] == (face % 2 == 0 ? 0 : (1 << level) - 1);
    result.coarse_faces[face] = touches ? static_cast<std::int8_t>(face) : MeshCell::inside;
  }
  return result;
}

VertexLabels Leaf::vertex_labels(const CoarseMesh &coarse) const {
  VertexLabels labels = coarse.vertex_labels(coarse_cell);
  const auto between = [&](NodeLabel first, NodeLabel last, int step) {
    return (first >> level) * ((1 << level) - step) + (last >> level) * step;
  };
  for (int axis = 0; axis < coarse.reference().dimension; ++axis)
    for_each_vertex(coarse.reference().faces[std::size_t{2} * axis], [&](int lower) {
      const int upper = lower + (1 << axis);
      const NodeLabel first = labels[lower];
      const NodeLabel last = labels[upper];
      labels[lower] = between(first, last, place[axis]);
      labels[upper] = between(first, last, place[axis] + 1);
    });
  return labels;
}

void start_p4est() {
  if (sc_package_id < 0)
    sc_init(MPI_COMM_SELF, 0, 0, nullptr, SC_LP_SILENT);
  if (p4est_package_id < 0)
    p4est_init(nullptr, SC_LP_SILENT);
}

Mesh refine_forest(const CoarseMesh &coarse, int n_levels, const Basis &geometry,
                   const Communicator &comm) {
  start_p4est();
  const int dimension = geometry.cell.dimension;
  const std::vector<Leaf> leaves = dimension == 2
                                       ? quadtree_leaves(coarse.n_cells(), n_levels, comm.get())
                                       : octree_leaves(coarse.n_cells(), n_levels, comm.get());
  const Basis &map = coarse.geometry();
  MeshBuilder builder(geometry, leaves.size());
  for (const Leaf &leaf : leaves)
    builder.add(leaf.cell(dimension), leaf.vertex_labels(coarse), [&](int node) {
      const Point point = leaf.in_coarse_cell(geometry.node_points()[node]);
      // Offsets from one node keep a coordinate exact where it is constant.
      const Point &origin = coarse.point(leaf.coarse_cell, 0);
      Point offset{};
      for (int k = 1; k < map.size(); ++k)
        offset += map.value(k, point) * (coarse.point(leaf.coarse_cell, k) - origin);
      return origin + offset;
    });
  return builder.finish();
}

} // namespace suture
