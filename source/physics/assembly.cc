#include "physics/assembly.h"

#include "physics/cell_matrices.h"

namespace suture {
namespace {

bool is_nearly_incompressible(const CellMaterial &material) {
  return material.lambda > 10 * material.mu;
}

class PieceAssembler {
public:
  explicit PieceAssembler(const Discretization &discretization)
      : space(discretization), matrices(space), moduli(space.nodes.size()) {}

  SubdomainSystem assemble(int piece) {
    SubdomainSystem system;
    system.stiffness = empty_stiffness(piece);
    add_cells(piece, system);
    add_material_ranges(piece, system);
    add_modes(piece, system);
    add_shared_unknowns(piece, system);
    return system;
  }

private:
  SparseMatrix empty_stiffness(int piece) const {
    std::vector<int> node_starts{0};
    for (const int node : space.free_nodes[piece])
      node_starts.push_back(node_starts.back() + space.restraints.n_free(node));
    IndexLists elements;
    for (const int cell : space.partitioned.cells_of(piece)) {
      for (int k = 0; k < space.basis.size(); ++k)
        if (const int place = space.places[space.nodes.of_cell(cell)[k]];
            place != Discretization::none)
          elements.indices.push_back(place);
      elements.close();
    }
    return {std::move(node_starts), elements};
  }

  void add_cells(int piece, SubdomainSystem &system) {
    const Interval cells = space.partitioned.cells_of(piece);
    const auto materials = space.materials.begin();
    const bool has_flux_in_all =
        std::none_of(materials + cells.first, materials + cells.last, is_nearly_incompressible);
    const int first_pressure = space.pressures.piece_starts[piece];
    system.n_pressures = space.pressures.piece_starts[piece + 1] - first_pressure;
    system.flux.resize(system.stiffness.size());
    for (const int cell : cells) {
      matrices.reinit(cell);
      system.stiffness.add(matrices.places(), matrices.stiffness());
      if (materials[cell].pressure != PressureKind::none)
        system.pressure_cells.push_back(matrices.pressure_cell(first_pressure));
      if (has_flux_in_all || is_nearly_incompressible(materials[cell]))
        add_flux(system);
      system.max_aspect_ratio = std::max(system.max_aspect_ratio, matrices.aspect_ratio());
    }
  }

  void add_flux(SubdomainSystem &system) {
    const std::vector<int> &starts = system.stiffness.node_starts();
    const double *value = matrices.flux().data();
    for (const int place : matrices.places())
      for (int row = starts[place]; row < starts[place + 1]; ++row)
        system.flux[row] += *value++;
  }

  void add_material_ranges(int piece, SubdomainSystem &system) {
    system.min_modulus = system.min_lambda_over_mu = infinity;
    system.max_modulus = system.max_lambda_over_mu = -infinity;
    for (const int cell : space.partitioned.cells_of(piece)) {
      const double mu = space.materials[cell].mu;
      const double ratio = space.materials[cell].lambda / mu;
      system.min_modulus = std::min(system.min_modulus, mu);
      system.max_modulus = std::max(system.max_modulus, mu);
      system.min_lambda_over_mu = std::min(system.min_lambda_over_mu, ratio);
      system.max_lambda_over_mu = std::max(system.max_lambda_over_mu, ratio);
      for (int k = 0; k < space.basis.size(); ++k) {
        double &modulus = moduli[space.nodes.of_cell(cell)[k]];
        modulus = std::max(modulus, mu);
      }
    }
  }

  void add_modes(int piece, SubdomainSystem &system) const {
    const int n_unknowns = system.stiffness.size();
    const int n_held = space.dimension() * space.nodes.of_piece(piece).size() - n_unknowns;
    system.modes = Matrix(n_unknowns, space.n_modes());
    system.restrained_modes = Matrix(n_held, space.n_modes());
    for (int mode = 0; mode < space.n_modes(); ++mode) {
      double *held = system.restrained_modes.column(mode);
      for (const int node : space.nodes.of_piece(piece)) {
        const Point motion = space.mode(mode, space.nodes.points[node]);
        const Restraint &restraint = space.restraints[node];
        for (int k = 0; k < restraint.n_held; ++k)
          *held++ = dot(restraint.directions[k], motion);
        for (int k = 0; k < space.restraints.n_free(node); ++k)
          system.modes(system.stiffness.node_starts()[space.places[node]] + k, mode) =
              dot(restraint.free_direction(k), motion);
      }
    }
  }

  void add_if_shared(int node, const IndexLists &sharers, std::vector<SharedNode> &list) const {
    if (sharers.length(node) > 0)
      list.push_back({space.nodes.labels[node],
                      {sharers.begin(node), sharers.end(node)},
                      space.nodes.boundary_sides[node],
                      moduli[node]});
  }

  void add_shared_unknowns(int piece, SubdomainSystem &system) const {
    for (const int node : space.free_nodes[piece])
      add_if_shared(node, space.nodes.sharers, system.shared_nodes);
    system.shared_nodes.shrink_to_fit();
    const PressureSpace &pressures = space.pressures;
    if (pressures.is_continuous)
      for (int k = pressures.piece_starts[piece]; k < pressures.piece_starts[piece + 1]; ++k)
        add_if_shared(pressures.nodes_of_unknowns[k], pressures.sharers, system.shared_pressures);
  }

  const Discretization &space;
  CellMatrices matrices;
  /// The largest mu at each node.
  Vector moduli;
};

bool has_partly_held_nodes(const Discretization &space) {
  const std::vector<int> &nodes = space.free_nodes.indices;
  return space.comm.any(std::any_of(nodes.begin(), nodes.end(),
                                    [&](int node) { return space.restraints.holds(node); }));
}

} // namespace

DecomposedSystem assemble_system(const Discretization &space, Log &log) {
  DecomposedSystem system;
  system.dimension = space.dimension();
  system.n_modes = space.n_modes();
  system.continuous_pressure = space.pressures.is_continuous;
  system.identical_components = space.is_laplacian() && !has_partly_held_nodes(space);
  system.first_subdomains = space.partitioned.first_pieces;
  space.comm.collectively([&] {
    PieceAssembler assembler(space);
    system.subdomains.reserve(space.n_pieces());
    for (int piece = 0; piece < space.n_pieces(); ++piece) {
      system.subdomains.push_back(assembler.assemble(piece));
      log.progress("Assembling", (piece + 1.0) / space.n_pieces());
    }
  });
  return system;
}

} // namespace suture
