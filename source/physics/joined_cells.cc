#include "physics/joined_cells.h"

namespace suture {

void join_at_vertices(CellSets &sets, const DiscreteBody &body) {
  if (sets.n_sets < 2)
    return;
  struct Vertex {
    DofIndex dof;
    int set;
  };
  std::vector<Vertex> vertices;
  for (int cell = 0; cell < body.mesh.n_cells(); ++cell)
    for (int k = 0; k < body.nodes.n_vertices && sets.of_cell[cell] != CellSets::none; ++k)
      vertices.push_back({body.nodes.dofs[body.nodes.of_cell(cell)[k]], sets.of_cell[cell]});
  vertices = body.exchange.share(vertices);
  std::vector<std::array<int, 2>> pairs;
  for (std::size_t i = 1; i < vertices.size(); ++i)
    if (vertices[i].dof == vertices[i - 1].dof && vertices[i].set != vertices[i - 1].set)
      pairs.push_back({vertices[i].set, vertices[i - 1].set});
  join_sets(sets, pairs, body.comm);
}

} // namespace suture
