#include "output/pvtu_output.h"

#include "output/vtu_writer.h"

#include <fmt/format.h>

namespace suture {
namespace {

struct VtkCell {
  std::uint8_t type;
  /// The points of a cell in VTK's order.
  std::vector<int> nodes;
};

VtkCell vtk_cell_of(CellShape shape, bool is_linear) {
  switch (shape) {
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

std::string piece_file(int rank) { return fmt::format("solution.{}.vtu", rank); }

} // namespace

void write_pvtu_output(const DiscreteBody &body, const NodalFields &fields,
                       const std::string &folder) {
  const VtkCell vtk_cell = vtk_cell_of(body.mesh.shape, body.element.order() == 1);
  const std::vector<std::uint8_t> types(body.mesh.n_cells(), vtk_cell.type);
  std::vector<std::int32_t> connectivity;
  std::vector<std::int32_t> offsets;
  for (std::size_t first = 0; first < fields.cell_points.size(); first += fields.points_per_cell) {
    for (const int k : vtk_cell.nodes)
      connectivity.push_back(fields.cell_points[first + k]);
    offsets.push_back(static_cast<std::int32_t>(connectivity.size()));
  }

  VtuPiece piece{
      fields.nodes.size(),
      types.size(),
      {{"Points", 3, fields.positions}},
      {{"connectivity", 1, connectivity}, {"offsets", 1, offsets}, {"types", 1, types}},
      {},
      {{"material", 1, fields.cell_materials}, {"subdomain", 1, fields.cell_subdomains}}};
  for (const Field &field : fields.at_points)
    piece.point_data.emplace_back(field.name, field.n_components, field.values);
  for (const Field &field : fields.in_cells)
    piece.cell_data.emplace_back(field.name, field.n_components, field.values);

  const Communicator &comm = body.comm;
  std::vector<std::string> files;
  for (const int rank : comm.gather(std::vector<int>(types.empty() ? 0 : 1, comm.rank())))
    files.push_back(piece_file(rank));
  comm.collectively([&] {
    if (!types.empty())
      write_vtu(folder + "/" + piece_file(comm.rank()), piece);
    if (comm.is_root())
      write_pvtu(folder + "/solution.pvtu", piece, files);
  });
}

} // namespace suture
