#include "physics/pressure_space.h"

#include "mesh/rendezvous.h"

namespace suture {
namespace {

/// Whether each node has a cell, on any rank, that can deform. A tetrahedron in a corner with held
/// faces cannot, and nothing would fix a continuous pressure at its tip.
std::vector<bool> coupled_nodes(const Mesh &mesh, const PieceNodes &nodes,
                                const Restraints &restraints, const Communicator &comm) {
  std::vector<bool> is_coupled(nodes.size());
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    const Slice<int> members{nodes.of_cell(cell), nodes.of_cell(cell) + nodes.basis.size()};
    if (std::any_of(members.begin(), members.end(),
                    [&](int node) { return restraints.n_free(node) > 0; }))
      for (const int node : members)
        is_coupled[node] = true;
  }
  struct Coupled {
    NodeLabel label;
  };
  std::vector<Coupled> records;
  std::vector<NodeLabel> asked;
  for (int node = 0; node < nodes.size(); ++node)
    if (!is_coupled[node])
      asked.push_back(nodes.labels[node]);
    else if (nodes.is_shared(node) && restraints.n_free(node) == 0)
      records.push_back({nodes.labels[node]});
  const LabelGroups<Coupled> met = rendezvous(records, comm, asked);
  for (int node = 0; node < nodes.size(); ++node)
    is_coupled[node] = is_coupled[node] || !met[nodes.labels[node]].empty();
  return is_coupled;
}

} // namespace

PressureSpace::LinearFunctions::LinearFunctions(const CellValues &values, int dimension) {
  double volume = 0;
  for (int q = 0; q < values.n_points(); ++q) {
    volume += values.weight(q);
    centre += values.weight(q) * (values.point(q) - values.point(0));
  }
  centre = values.point(0) + centre / volume;
  const auto mean_product = [&](const Point &a, const Point &b) {
    double sum = 0;
    for (int q = 0; q < values.n_points(); ++q)
      sum += values.weight(q) * dot(a, values.point(q) - centre) * dot(b, values.point(q) - centre);
    return sum / volume;
  };
  for (int k = 0; k < dimension; ++k) {
    slopes[k] = unit_vector(k);
    for (int earlier = 0; earlier < k; ++earlier)
      slopes[k] -= mean_product(slopes[k], slopes[earlier]) * slopes[earlier];
    slopes[k] = slopes[k] / std::sqrt(mean_product(slopes[k], slopes[k]));
  }
}

PressureSpace::PressureSpace(const PartitionedMesh &partitioned, const PieceNodes &nodes,
                             const Restraints &restraints,
                             const std::vector<CellMaterial> &cell_materials,
                             const Communicator &comm)
    : materials(cell_materials), n_vertices(nodes.basis.cell.n_vertices()) {
  is_continuous = comm.any(std::any_of(materials.begin(), materials.end(), [](const auto &cell) {
    return cell.pressure == PressureKind::continuous;
  }));
  if (is_continuous)
    number_by_vertex(partitioned, nodes, coupled_nodes(partitioned.mesh, nodes, restraints, comm),
                     comm);
  else
    number_by_cell(partitioned);
  if (size() > 0)
    integrate(partitioned.mesh, nodes.basis);
}

void PressureSpace::number_by_cell(const PartitionedMesh &partitioned) {
  const int dimension = partitioned.mesh.dimension();
  int n_unknowns = 0;
  for (int piece = 0; piece < partitioned.n_local_pieces(); ++piece) {
    for (const int cell : partitioned.cells_of(piece)) {
      const PressureKind kind = materials[cell].pressure;
      const int n_functions = kind == PressureKind::linear ? dimension + 1 : 1;
      for (int k = 0; k < n_functions && kind != PressureKind::none; ++k)
        of_cells.indices.push_back(n_unknowns++);
      of_cells.close();
    }
    piece_starts.push_back(n_unknowns);
  }
}

void PressureSpace::number_by_vertex(const PartitionedMesh &partitioned, const PieceNodes &nodes,
                                     const std::vector<bool> &is_coupled,
                                     const Communicator &comm) {
  const VertexSet all = nodes.basis.cell.all_vertices();
  std::vector<bool> has_pressure(nodes.size());
  for (int cell = 0; cell < partitioned.mesh.n_cells(); ++cell) {
    const auto node_at = [&](int vertex) {
      return nodes.of_cell(cell)[nodes.basis.vertex_node(vertex)];
    };
    VertexSet merged = 0;
    for_each_vertex(all,
                    [&](int vertex) { merged |= is_coupled[node_at(vertex)] ? 0 : 1U << vertex; });
    merged_vertices.push_back(static_cast<std::uint8_t>(merged == all ? 0 : merged));
    if (materials[cell].pressure == PressureKind::continuous)
      for_each_vertex(all - merged_vertices.back(), [&](int vertex) {
        of_cells.indices.push_back(node_at(vertex));
        has_pressure[node_at(vertex)] = true;
      });
    of_cells.close();
  }
  sharers = nodes.sharers_among(has_pressure, comm);

  std::vector<int> unknowns(nodes.size());
  for (int piece = 0; piece < nodes.n_pieces(); ++piece) {
    for (const int node : nodes.shared_last(piece, has_pressure, sharers)) {
      unknowns[node] = static_cast<int>(nodes_of_unknowns.size());
      nodes_of_unknowns.push_back(node);
    }
    piece_starts.push_back(static_cast<int>(nodes_of_unknowns.size()));
  }
  for (int &index : of_cells.indices)
    index = unknowns[index];
}

void PressureSpace::integrate(const Mesh &mesh, const Basis &basis) {
  CellValues values(mesh, basis, stiffness_rule(basis, *mesh.geometry));
  integrals.resize(size());
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    if (materials[cell].pressure == PressureKind::none)
      continue;
    values.reinit(cell);
    if (materials[cell].pressure == PressureKind::linear) {
      linear_functions.resize(mesh.n_cells());
      linear_functions[cell] = LinearFunctions(values, mesh.dimension());
    }
    for (int q = 0; q < values.n_points(); ++q) {
      const CellPressures functions = shapes(cell, values, q);
      for (int k = 0; k < n_summing_to_one(cell); ++k)
        integrals[of_cells.begin(cell)[k]] += values.weight(q) * functions[k];
    }
  }
}

CellPressures PressureSpace::shapes(int cell, const CellValues &values, int q) const {
  CellPressures result{1};
  if (materials[cell].pressure == PressureKind::continuous) {
    const double *hats = values.vertex_shapes(q);
    double share = 0;
    for_each_vertex(merged_vertices[cell],
                    [&](int vertex) { share += hats[vertex] / of_cells.length(cell); });
    int k = 0;
    for_each_vertex((1U << n_vertices) - 1 - merged_vertices[cell],
                    [&](int vertex) { result[k++] = hats[vertex] + share; });
  } else if (materials[cell].pressure == PressureKind::linear) {
    const LinearFunctions &functions = linear_functions[cell];
    for (int k = 0; k < 3; ++k)
      result[k + 1] = dot(functions.slopes[k], values.point(q) - functions.centre);
  }
  return result;
}

} // namespace suture
