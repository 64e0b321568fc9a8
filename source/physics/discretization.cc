#include "physics/discretization.h"

namespace suture {

Discretization::Discretization(const Settings &case_settings,
                               const PartitionedMesh &partitioned_mesh, const ElementType &element,
                               const Communicator &communicator)
    : settings(case_settings), partitioned(partitioned_mesh), mesh(partitioned.mesh),
      basis(Basis::of(mesh.reference().shape, element.displacement)), comm(communicator),
      materials(evaluate_materials(mesh, settings, element, comm)), nodes(partitioned, basis, comm),
      boundaries(select_boundaries(settings, partitioned, nodes, comm)),
      restraints(settings, mesh, nodes, boundaries, comm),
      pressures(partitioned, nodes, restraints, materials, comm), places(nodes.size(), none) {
  std::vector<bool> is_free(nodes.size());
  for (int node = 0; node < nodes.size(); ++node)
    is_free[node] = restraints.n_free(node) > 0;
  for (int piece = 0; piece < n_pieces(); ++piece) {
    int place = 0;
    for (const int node : nodes.shared_last(piece, is_free, nodes.sharers)) {
      free_nodes.indices.push_back(node);
      places[node] = place++;
    }
    free_nodes.close();
  }
}

Point Discretization::mode(int number, const Point &point) const {
  if (number < dimension())
    return unit_vector(number);
  const Bounds &bounds = partitioned.bounds;
  const int axis = dimension() == 2 ? 2 : number - 3;
  return cross(unit_vector(axis), point - bounds.centre()) / bounds.diameter();
}

UnknownCounts Discretization::count_unknowns() const {
  UnknownCounts counts;
  for (int piece = 0; piece < n_pieces(); ++piece) {
    const auto is_first_copy = [&](const IndexLists &sharers, int node) {
      return sharers.length(node) == 0 || *sharers.begin(node) == nodes.first_piece + piece;
    };
    for (const int node : nodes.of_piece(piece))
      if (is_first_copy(nodes.sharers, node)) {
        counts.displacements += dimension();
        counts.free_displacements += restraints.n_free(node);
      }
    for (int k = pressures.piece_starts[piece]; k < pressures.piece_starts[piece + 1]; ++k)
      if (!pressures.is_continuous ||
          is_first_copy(pressures.sharers, pressures.nodes_of_unknowns[k]))
        ++counts.pressures;
  }
  return {comm.sum(counts.displacements), comm.sum(counts.free_displacements),
          comm.sum(counts.pressures)};
}

MixedVector Discretization::to_unknowns(const MixedField &field) const {
  MixedVector unknowns;
  for (int piece = 0; piece < n_pieces(); ++piece) {
    Vector &values = unknowns.displacement.emplace_back();
    values.reserve(static_cast<std::size_t>(dimension()) * free_nodes.length(piece));
    for (const int node : free_nodes[piece])
      for (int k = 0; k < restraints.n_free(node); ++k)
        values.push_back(dot(restraints[node].free_direction(k), field.vectors[node]));
    unknowns.pressure.emplace_back(field.scalars.begin() + pressures.piece_starts[piece],
                                   field.scalars.begin() + pressures.piece_starts[piece + 1]);
  }
  return unknowns;
}

void Discretization::add_unknowns(const MixedVector &unknowns, MixedField &field) const {
  auto scalar = field.scalars.begin();
  for (int piece = 0; piece < n_pieces(); ++piece) {
    auto value = unknowns.displacement[piece].begin();
    for (const int node : free_nodes[piece])
      for (int k = 0; k < restraints.n_free(node); ++k)
        field.vectors[node] += *value++ * restraints[node].free_direction(k);
    for (const double pressure : unknowns.pressure[piece])
      *scalar++ += pressure;
  }
}

} // namespace suture
