#include "mesh/movement.h"

#include "mesh/rendezvous.h"
#include <suture/errors.h>

#include <fmt/format.h>

namespace suture {
namespace {

/// For each vertex its shortest edge on this rank, or zero if it is on an outer face here.
std::vector<double> local_reaches(const Mesh &mesh, const CoarseMesh &coarse) {
  const ReferenceCell &reference = mesh.reference();
  std::vector<double> reaches(mesh.n_nodes(), infinity);
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    for (const auto &edge : reference.edges) {
      const int first = mesh.vertex(cell, edge[0]);
      const int second = mesh.vertex(cell, edge[1]);
      const double size = length(mesh.points[first] - mesh.points[second]);
      reaches[first] = std::min(reaches[first], size);
      reaches[second] = std::min(reaches[second], size);
    }
    for (int face = 0; face < reference.n_faces(); ++face)
      if (coarse.is_outer(mesh.cells[cell], face))
        for_each_vertex(reference.faces[face], [&](int k) { reaches[mesh.vertex(cell, k)] = 0; });
  }
  return reaches;
}

Point seeded_direction(NodeLabel label, int dimension) {
  std::uint64_t state = hash_of(label);
  Point direction{};
  // Points of a ball favour no direction, as those of a cube would.
  while (length(direction) < 0.1 || length(direction) > 1)
    for (int axis = 0; axis < dimension; ++axis) {
      state = scrambled(state + 1);
      direction[axis] = std::ldexp(static_cast<double>(state), -63) - 1;
    }
  return normalized(direction);
}

std::vector<Point> vertex_shifts(const Mesh &mesh, const CoarseMesh &coarse, double share,
                                 const Communicator &comm) {
  struct Reach {
    NodeLabel label;
    double distance;
  };
  std::vector<double> reaches = local_reaches(mesh, coarse);
  std::vector<Reach> records;
  for (int node = 0; node < mesh.n_nodes(); ++node)
    if (reaches[node] < infinity)
      records.push_back({mesh.labels[node], reaches[node]});
  const LabelGroups<Reach> agreed = rendezvous(records, comm);

  std::vector<Point> shifts(mesh.n_nodes());
  for (int node = 0; node < mesh.n_nodes(); ++node)
    if (reaches[node] < infinity) {
      for (const Reach &reach : agreed[mesh.labels[node]])
        reaches[node] = std::min(reaches[node], reach.distance);
      shifts[node] = share * reaches[node] * seeded_direction(mesh.labels[node], mesh.dimension());
    }
  return shifts;
}

/// Samples the Jacobian of cells. The CellChecker of mesh files is stricter: it must tell the
/// orientation, whereas generators and transforms may rightly leave a flat corner.
class CellInspector {
public:
  explicit CellInspector(const Basis &geometry)
      : basis(geometry), is_affine(basis.cell.is_simplex && basis.kind == Basis::Kind::linear),
        inner(QuadratureRule::on_cell(basis.cell, is_affine ? 1 : 5)), inside(basis, inner.points),
        at_nodes(basis, basis.node_points()) {}

  /// The Jacobian may vanish at a node, as it does in a corner of 180 degrees, but not inside.
  bool is_sound(const NodalVectors &positions) const {
    double size = 0;
    for (int node = 1; node < basis.size(); ++node)
      size = std::max(size, length(positions[node] - positions[0]));
    const double rounding = 1e-13 * size * size * (basis.cell.dimension == 3 ? size : 1);
    double largest = 0;
    for (int q = 0; q < inner.size(); ++q) {
      const double determinant = inside.jacobian(q, positions.data()).determinant;
      if (!(determinant > rounding))
        return false;
      largest = std::max(largest, determinant);
    }
    for (int node = 0; node < basis.size() && !is_affine; ++node)
      if (at_nodes.jacobian(node, positions.data()).determinant < -1e-6 * largest)
        return false;
    return true;
  }

private:
  const Basis &basis;
  bool is_affine;
  QuadratureRule inner;
  Tabulation inside;
  Tabulation at_nodes;
};

std::string remedy(const MeshSettings &settings) {
  if (!settings.transform.empty())
    return settings.distortion > 0
               ? "Lower Distortion, or use a Transform that neither folds nor mirrors the mesh."
               : "Use a Transform that neither folds nor mirrors the mesh.";
  if (settings.distortion > 0)
    return "Lower Distortion.";
  return settings.file.empty() ? "Check Arguments, or refine the mesh." : "Mend the mesh there.";
}

} // namespace

void distort(Mesh &mesh, const CoarseMesh &coarse, double share, const Communicator &comm) {
  std::vector<Point> shifts = vertex_shifts(mesh, coarse, share, comm);
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (int k = 0; k < mesh.geometry->size(); ++k) {
      const VertexSet vertices = mesh.geometry->vertices_of(k);
      Point sum{};
      for_each_vertex(vertices, [&](int vertex) { sum += shifts[mesh.vertex(cell, vertex)]; });
      shifts[mesh.nodes_of(cell)[k]] = sum / count_of(vertices);
    }
  for (int node = 0; node < mesh.n_nodes(); ++node)
    mesh.points[node] += shifts[node];
}

void transform(Mesh &mesh, const std::vector<Expression> &map, const Communicator &comm) {
  comm.collectively([&] {
    for (Point &point : mesh.points)
      point = evaluate(map, point);
  });
}

void check_cells(const Mesh &mesh, const CoarseMesh &coarse, const MeshSettings &settings,
                 const Communicator &comm) {
  const CellInspector inspector(*mesh.geometry);
  comm.collectively([&] {
    NodalVectors positions;
    for (int cell = 0; cell < mesh.n_cells(); ++cell) {
      mesh.get_points(cell, positions);
      if (!inspector.is_sound(positions))
        throw InputError(fmt::format("{}: {} is flat or inside out near {}. {}", settings.origin,
                                     coarse.cell_text(mesh.cells[cell].coarse_cell),
                                     point_text(mesh.vertex_mean(cell), mesh.dimension()),
                                     remedy(settings)));
    }
  });
}

} // namespace suture
