#include "output/material_faces.h"

namespace suture {

std::vector<std::uint8_t> material_faces(const DiscreteBody &body) {
  struct CellLabel {
    int cell;
    int material;
  };
  std::map<int, std::vector<CellLabel>> outgoing;
  for (const FaceLink &link : body.mesh.links)
    if (link.other_rank != body.comm.rank())
      outgoing[link.other_rank].push_back({link.cell, body.materials[link.cell].number});
  std::map<std::pair<int, int>, int> foreign_materials;
  for (const auto &[rank, labels] : body.comm.exchange(outgoing))
    for (const CellLabel &label : labels)
      foreign_materials[{rank, label.cell}] = label.material;

  std::vector<std::uint8_t> faces = body.mesh.outer_faces;
  for (const FaceLink &link : body.mesh.links) {
    const int other = link.other_rank == body.comm.rank()
                          ? body.materials[link.other_cell].number
                          : foreign_materials.at({link.other_rank, link.other_cell});
    if (other != body.materials[link.cell].number)
      faces[link.cell] |= 1U << link.face;
  }
  return faces;
}

} // namespace suture
