#include "output/fields.h"

#include "mesh/rendezvous.h"
#include "output/cell_response.h"
#include "output/vtu_writer.h"

#include <fmt/format.h>

namespace suture {
namespace {

struct VtkCell {
  std::uint8_t type;
  /// The nodes of the basis in VTK's order. Bubbles are left out.
  std::vector<int> nodes;
};

VtkCell vtk_cell_of(const Basis &basis) {
  const bool is_linear = basis.kind == Basis::Kind::linear;
  switch (basis.cell.shape) {
  case CellShape::triangle:
    return is_linear ? VtkCell{5, {0, 1, 2}} : VtkCell{22, {0, 1, 2, 3, 4, 5}};
  case CellShape::quadrilateral:
    return is_linear ? VtkCell{9, {0, 1, 3, 2}} : VtkCell{28, {0, 2, 8, 6, 1, 5, 7, 3, 4}};
  case CellShape::tetrahedron:
    return is_linear ? VtkCell{10, {0, 1, 2, 3}} : VtkCell{24, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9}};
  default:
    // A Lagrange hexahedron, in the order of file version 1.0. ParaView can neither integrate over
    // nor tessellate the triquadratic one.
    return is_linear ? VtkCell{12, {0, 1, 3, 2, 4, 5, 7, 6}}
                     : VtkCell{72, {0,  2,  8, 6,  18, 20, 26, 24, 1,  5,  7, 3,  19, 23,
                                    25, 21, 9, 11, 15, 17, 12, 14, 10, 16, 4, 22, 13}};
  }
}

/// A node as one material has it.
struct FieldPoint {
  /// The node's label plus the material's number.
  NodeLabel label;
  /// One copy of the node on this rank.
  int node;
  int n_cells;
  Stress stress_sum;

  void add(const Stress &stress, int count) {
    for (std::size_t k = 0; k < stress.size(); ++k)
      stress_sum[k] += stress[k];
    n_cells += count;
  }
};

/// Also lists the points of each cell.
std::vector<FieldPoint> sample_cells(const Discretization &space, const MixedField &solution,
                                     const VtkCell &vtk_cell,
                                     std::vector<std::int32_t> &connectivity) {
  CellResponse response(space, solution);
  CellValues values = response.values_at(space.basis.node_points());
  LabelIndex index(space.nodes.size());
  std::vector<FieldPoint> points;
  points.reserve(space.nodes.size());
  connectivity.reserve(space.mesh.cells.size() * vtk_cell.nodes.size());
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell) {
    values.reinit(cell);
    response.reinit(cell);
    for (const int k : vtk_cell.nodes) {
      const int node = space.nodes.of_cell(cell)[k];
      const NodeLabel label = space.nodes.labels[node] + space.mesh.cells[cell].material;
      connectivity.push_back(index.insert(label));
      if (connectivity.back() == static_cast<int>(points.size()))
        points.push_back({label, node, 0, {}});
      points[connectivity.back()].add(response.at_or_near(values, k).stress, 1);
    }
  }
  return points;
}

void add_other_ranks(const Discretization &space, std::vector<FieldPoint> &points) {
  const auto is_shared = [&](const FieldPoint &point) {
    return space.nodes.is_on_other_ranks(point.node);
  };
  std::vector<FieldPoint> shared;
  std::copy_if(points.begin(), points.end(), std::back_inserter(shared), is_shared);
  const LabelGroups<FieldPoint> met = rendezvous(shared, space.comm);
  for (FieldPoint &point : points)
    if (is_shared(point)) {
      point = {point.label, point.node, 0, {}};
      for (const FieldPoint &part : met[point.label])
        point.add(part.stress_sum, part.n_cells);
    }
}

/// The arrays of this rank's piece.
class FieldArrays {
public:
  FieldArrays(const Discretization &space, const MixedField &solution)
      : vector_name(space.settings.model == Model::stokes ? "velocity" : "displacement") {
    const VtkCell vtk_cell = vtk_cell_of(space.basis);
    std::vector<FieldPoint> points = sample_cells(space, solution, vtk_cell, connectivity);
    add_other_ranks(space, points);
    for (const FieldPoint &point : points) {
      Stress mean = point.stress_sum;
      for (double &value : mean)
        value /= point.n_cells;
      append(positions, space.nodes.points[point.node]);
      append(vectors, solution.vectors[point.node]);
      append(stresses, mean);
      pressures.push_back(pressure_of(mean));
      von_mises.push_back(von_mises_of(mean));
    }
    for (const MeshCell &cell : space.mesh.cells) {
      types.push_back(vtk_cell.type);
      offsets.push_back(static_cast<std::int32_t>(types.size() * vtk_cell.nodes.size()));
      materials.push_back(cell.material);
      subdomains.push_back(cell.subdomain);
    }
  }

  VtuPiece piece() const {
    return {pressures.size(),
            types.size(),
            {{"Points", 3, positions}},
            {{"connectivity", 1, connectivity}, {"offsets", 1, offsets}, {"types", 1, types}},
            {{vector_name, 3, vectors},
             {"pressure", 1, pressures},
             {"stress", 6, stresses},
             {"von_mises", 1, von_mises}},
            {{"material", 1, materials}, {"subdomain", 1, subdomains}}};
  }

private:
  template <typename Tuple>
  static void append(Vector &array, const Tuple &tuple) {
    array.insert(array.end(), tuple.begin(), tuple.end());
  }

  std::string vector_name;
  Vector positions, vectors, pressures, stresses, von_mises;
  std::vector<std::int32_t> connectivity, offsets, materials, subdomains;
  std::vector<std::uint8_t> types;
};

std::string piece_file(int rank) { return fmt::format("solution.{}.vtu", rank); }

} // namespace

void write_fields(const Discretization &space, const MixedField &solution,
                  const std::string &folder) {
  const FieldArrays arrays(space, solution);
  const std::vector<int> &first_pieces = space.partitioned.first_pieces;
  space.comm.collectively([&] {
    if (space.n_pieces() > 0)
      write_vtu(folder + "/" + piece_file(space.comm.rank()), arrays.piece());
    if (!space.comm.is_root())
      return;
    std::vector<std::string> files;
    for (int rank = 0; rank < space.comm.size(); ++rank)
      if (first_pieces[rank + 1] > first_pieces[rank])
        files.push_back(piece_file(rank));
    write_pvtu(folder + "/solution.pvtu", arrays.piece(), files);
  });
}

} // namespace suture
