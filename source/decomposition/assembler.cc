#include "decomposition/assembler.h"

#include "decomposition/refusal.h"
#include "decomposition/rigid_modes.h"
#include "linear/dense.h"

namespace suture::decomposition {
namespace {

/// Calls visit(element's degree of freedom, node, component) for a field on a cell.
template <typename Visitor>
void for_each_dof(const FieldNodes &field, int cell, const Visitor &visit) {
  auto dof = field.element_dofs().begin();
  for (const int node : field.of_cell(cell))
    for (int component = 0; component < field.n_components; ++component)
      visit(*dof++, node, component);
}

template <typename Visitor>
void for_each_dof(const MixedSpace &space, int cell, const Visitor &visit) {
  for (const FieldNodes *field : {&space.displacement, &space.pressure})
    for_each_dof(*field, cell,
                 [&](int dof, int node, int component) { visit(dof, *field, node, component); });
}

bool has_hanging_nodes(const FieldNodes &field) {
  for (int node = 0; node < field.n_on_cells(); ++node)
    for (const FieldNodes::Master &master : field.masters(node))
      if (master.node != node)
        return true;
  return false;
}

/// Rows that span the rotations.
Matrix rotations(int dimension) {
  const int n_modes = n_rigid_modes(dimension);
  return block(identity(n_modes), dimension, n_modes - dimension, 0, n_modes);
}

} // namespace

Assembler::Assembler(const DecomposedSpace &decomposed_space)
    : decomposed(decomposed_space), space(decomposed.space), tallies(decomposed.pieces.size()),
      is_added(space.n_cells()), displacement(decomposed.displacement),
      pressure(decomposed.pressure) {
  result.system.subdomains.reserve(decomposed.pieces.size());
  for (int piece = 0; piece < decomposed.pieces.size(); ++piece) {
    result.system.subdomains.push_back(empty_subdomain(piece));
    result.pressure_integrals.emplace_back(decomposed.pressure.n_unknowns(piece));
  }
  result.cell_load.resize(space.indices.size());
  if (space.displacement.has_prescribed_values() || space.pressure.has_prescribed_values())
    result.prescribed_load.resize(space.indices.size());
}

SubdomainSystem Assembler::empty_subdomain(int piece) const {
  const SubdomainMap &map = decomposed.displacement;
  IndexLists elements;
  for (const int cell : decomposed.pieces.cells[piece]) {
    map.for_each_node(cell, [&](int node) { elements.indices.push_back(map.place(node, piece)); });
    elements.close();
  }
  SubdomainSystem subdomain;
  subdomain.stiffness = SparseMatrix(map.node_starts(piece), elements);
  subdomain.shared_nodes = map.shared_nodes(piece);
  subdomain.flux.resize(map.n_unknowns(piece));
  subdomain.n_pressures = decomposed.pressure.n_unknowns(piece);
  subdomain.shared_pressures = decomposed.pressure.shared_nodes(piece);
  if (subdomain.n_pressures > 0)
    subdomain.pressure_cells.resize(decomposed.pieces.cells.length(piece));
  subdomain.min_modulus = subdomain.min_lambda_over_mu = infinity;
  subdomain.max_modulus = subdomain.max_lambda_over_mu = -infinity;
  return subdomain;
}

void Assembler::add(int cell, const CellMatrix &matrix, const double *rhs,
                    const CellProperties &properties) {
  check(cell, properties);
  const int piece = decomposed.pieces.of_cell[cell];
  displacement.reinit(cell, piece);
  displacement.restrict_upper(matrix, stiffness);
  result.system.subdomains[piece].stiffness.add(displacement.places(), stiffness);
  add_load(cell, matrix, rhs);
  const double lambda = add_pressure(cell, matrix, properties);
  add_flux(piece, properties, lambda);
  add_material(cell, properties.mu, lambda);

  Tally &tally = tallies[piece];
  tally.has_laplacian_cells |= properties.is_laplacian;
  are_all_laplacian &= properties.is_laplacian;
  has_identical_blocks = has_identical_blocks && properties.is_laplacian &&
                         has_identical_components(matrix, space.displacement);
  if (properties.resists_rigid_motions)
    tally.rigid_motion_forces = compress_rows(join_rows(
        tally.rigid_motion_forces, rigid_motion_forces(matrix, space, cell, space.bounds)));
}

void Assembler::check(int cell, const CellProperties &properties) {
  if (is_added[cell])
    refuse("add() was called twice for " + space.cell_text(cell) + ". Add up its terms first.");
  is_added[cell] = true;
  const auto n = static_cast<int>(properties.pressure_integrals.size());
  if (static_cast<int>(properties.flux.size()) != space.dofs_per_cell ||
      (n != 0 && n != space.pressure.nodes_per_cell) ||
      static_cast<int>(properties.pressure_mass.size()) != n * n)
    refuse("The CellProperties of " + space.cell_text(cell) + " do not fit the element.");
  if (!(properties.mu > 0 && properties.mu < infinity) || std::isnan(properties.lambda))
    refuse("The CellProperties of " + space.cell_text(cell) + " need a positive mu, and a lambda.");
}

void Assembler::add_load(int cell, const CellMatrix &matrix, const double *rhs) {
  for_each_dof(space, cell, [&](int i, const FieldNodes &field, int node, int component) {
    result.cell_load[field.dof(node, component)] += rhs[i];
    if (const double value = field.prescribed(node, component); value != 0)
      for_each_dof(space, cell, [&](int j, const FieldNodes &other, int row, int row_component) {
        result.prescribed_load[other.dof(row, row_component)] -= matrix(i, j) * value;
      });
  });
}

double Assembler::add_pressure(int cell, const CellMatrix &matrix,
                               const CellProperties &properties) {
  const int piece = decomposed.pieces.of_cell[cell];
  pressure.reinit(cell, piece);
  if (pressure.size() == 0)
    return properties.lambda;
  if (properties.pressure_integrals.empty()) {
    for (const int dof : space.pressure.element_dofs())
      if (!space.pressure.is_continuous ||
          std::any_of(matrix.row(dof), matrix.row(dof + 1), [](double a) { return a != 0; }))
        refuse("There is no pressure in " + space.cell_text(cell) +
               ", so its pressure's rows must be zero, and be constrained if they are its own.");
    return properties.lambda;
  }

  CellPressure own = cell_pressure(matrix, properties, displacement, pressure, space, cell);
  for (int k = 0; k < pressure.size(); ++k)
    result.pressure_integrals[piece][pressure.places()[k]] += own.integrals[k];
  if (!own.basis.empty())
    result.bases.add(piece, pressure.places()[0], std::move(own.basis));
  // The cells keep their order, so that no result depends on that of the calls.
  const IndexLists::List cells = decomposed.pieces.cells[piece];
  const auto place = std::lower_bound(cells.begin(), cells.end(), cell) - cells.begin();
  const double lambda = std::max(own.rows.lambda, properties.lambda);
  result.system.subdomains[piece].pressure_cells[place] = std::move(own.rows);
  return lambda;
}

void Assembler::add_flux(int piece, const CellProperties &properties, double lambda) {
  SubdomainSystem &subdomain = result.system.subdomains[piece];
  bool &is_selective = tallies[piece].has_incompressible_cells;
  const bool is_incompressible = is_nearly_incompressible(lambda / properties.mu);
  if (is_selective && !is_incompressible)
    return;
  if (!is_selective && is_incompressible)
    std::fill(subdomain.flux.begin(), subdomain.flux.end(), 0);
  is_selective = is_incompressible;

  displacement.restrict(properties.flux.data(), flux);
  const std::vector<int> &starts = subdomain.stiffness.node_starts();
  auto value = flux.begin();
  for (const int place : displacement.places())
    for (int row = starts[place]; row < starts[place + 1]; ++row)
      subdomain.flux[row] += *value++;
}

void Assembler::add_material(int cell, double mu, double lambda) {
  SubdomainSystem &subdomain = result.system.subdomains[decomposed.pieces.of_cell[cell]];
  subdomain.min_modulus = std::min(subdomain.min_modulus, mu);
  subdomain.max_modulus = std::max(subdomain.max_modulus, mu);
  subdomain.min_lambda_over_mu = std::min(subdomain.min_lambda_over_mu, lambda / mu);
  subdomain.max_lambda_over_mu = std::max(subdomain.max_lambda_over_mu, lambda / mu);
  subdomain.max_aspect_ratio =
      std::max<double>(subdomain.max_aspect_ratio, space.aspect_ratios[cell]);

  const auto raise = [mu](std::vector<SharedNode> &shared, int n_nodes,
                          const std::vector<int> &places) {
    const int first = n_nodes - static_cast<int>(shared.size());
    for (const int place : places)
      if (place >= first)
        shared[place - first].modulus = std::max(shared[place - first].modulus, mu);
  };
  raise(subdomain.shared_nodes, subdomain.stiffness.n_nodes(), displacement.places());
  raise(subdomain.shared_pressures, subdomain.n_pressures, pressure.places());
}

void Assembler::finish_piece(int piece) {
  SubdomainSystem &subdomain = result.system.subdomains[piece];
  std::vector<PressureCell> &cells = subdomain.pressure_cells;
  cells.erase(std::remove_if(cells.begin(), cells.end(),
                             [](const PressureCell &cell) { return cell.pressures.empty(); }),
              cells.end());

  const Vector diagonal = subdomain.stiffness.diagonal();
  auto entry = diagonal.begin();
  for (const int node : decomposed.displacement.nodes_of(piece))
    for (int k = 0; k < space.displacement[node].n_free(); ++k)
      if (!(*entry++ > 0))
        refuse("The node at " + point_text(space.displacement[node].point, space.dimension) +
               " has no stiffness. The displacement block must be positive semidefinite, and a "
               "hanging node must keep its constraints in all components.");

  Tally &tally = tallies[piece];
  if (tally.has_laplacian_cells)
    tally.rigid_motion_forces = join_rows(tally.rigid_motion_forces, rotations(space.dimension));
  set_rigid_modes(decomposed, piece, result.system.n_modes, std::move(tally.rigid_motion_forces),
                  subdomain);
}

AssembledSystem Assembler::finish() {
  const Communicator &comm = space.comm();
  DecomposedSystem &system = result.system;
  system.dimension = space.dimension;
  system.first_subdomains = decomposed.pieces.first_of_ranks;
  system.n_modes = comm.any(!are_all_laplacian) ? n_rigid_modes(space.dimension) : space.dimension;
  system.identical_components =
      !comm.any(!has_identical_blocks || !space.displacement.has_identical_components());
  system.has_hanging_nodes = comm.any(has_hanging_nodes(space.displacement));
  system.continuous_pressure =
      comm.any(space.pressure.is_continuous &&
               std::any_of(system.subdomains.begin(), system.subdomains.end(),
                           [](const SubdomainSystem &part) { return part.n_pressures > 0; }));
  comm.collectively([&] {
    const auto missing = std::find(is_added.begin(), is_added.end(), false);
    if (missing != is_added.end())
      refuse("add() was not called for " +
             space.cell_text(static_cast<int>(missing - is_added.begin())) +
             ". It needs every locally owned cell.");
    for (int piece = 0; piece < decomposed.pieces.size(); ++piece)
      finish_piece(piece);
  });
  return std::move(result);
}

} // namespace suture::decomposition
