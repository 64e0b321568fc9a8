#include "tearing/penalized_stiffness.h"

#include "linear/dense.h"
#include "linear/flops.h"
#include "linear/indexed_products.h"
#include "linear/lanes.h"

namespace suture {

void list_unknowns(const SparseMatrix &matrix, const std::vector<int> &nodes,
                   std::vector<int> &unknowns) {
  for (const int node : nodes)
    for (int row = matrix.node_starts()[node]; row < matrix.node_starts()[node + 1]; ++row)
      unknowns.push_back(row);
}

void prefetch_after(const PressureCell *cell, const PressureCell *last) {
  constexpr int distance = 2;
  if (last - cell < distance)
    return;
  const PressureCell &later = cell[distance];
  prefetch(later.gradient.data(), later.gradient.size());
  prefetch(later.nodes.data(), later.nodes.size());
  prefetch(later.pressures.data(), later.pressures.size());
}

PenalizedStiffness::PenalizedStiffness(const SubdomainSystem &subdomain, const Penalty &penalty)
    : stiffness(subdomain.stiffness),
      first_shared_node(stiffness.n_nodes() - static_cast<int>(subdomain.shared_nodes.size())) {
  if (!penalty)
    return;
  for (const PressureCell &cell : subdomain.pressure_cells) {
    const double lambda = penalty(cell);
    if (lambda == 0 || cell.nodes.empty())
      continue;
    cells.push_back({&cell, lambda, cell.nodes.back() >= first_shared_node});
    list_unknowns(stiffness, cell.nodes, cell_unknowns.indices);
    cell_unknowns.close();
    first_factors.push_back(static_cast<int>(factors.size()));
    for (int k = 0; k < cell.mass.n_rows(); ++k)
      factors.push_back(lambda / cell.mass(k, k));
  }
}

void PenalizedStiffness::add_pressure_forces(Cells which, const double *x, double *y) const {
  Vector pressures(factors.size());
  for (int cell = 0; cell < cell_unknowns.size(); ++cell) {
    if (which == Cells::on_interface && !cells[cell].on_interface)
      continue;
    prefetch_after(cells[cell].source, cells.back().source);
    const Matrix &gradient = cells[cell].source->gradient;
    double *own = &pressures[first_factors[cell]];
    add_gathered_product(1, gradient, cell_unknowns.begin(cell), x, own);
    for (int k = 0; k < gradient.n_columns(); ++k)
      own[k] *= factors[first_factors[cell] + k];
    add_scattered_product(1, gradient, cell_unknowns.begin(cell), own, y);
    counted_bytes() += 8. * static_cast<double>(gradient.size());
  }
}

void PenalizedStiffness::multiply_add(const double *x, double *y) const {
  stiffness.multiply_add(x, y);
  add_pressure_forces(Cells::all, x, y);
}

void PenalizedStiffness::multiply_add_interface(const double *x, double *y) const {
  stiffness.multiply_add(x, y, first_shared_node);
  add_pressure_forces(Cells::on_interface, x, y);
}

void PenalizedStiffness::multiply_add_coupling(const double *x, double *y) const {
  stiffness.multiply_add_corner(x, y, first_shared_node);
  add_pressure_forces(Cells::on_interface, x, y);
}

Matrix PenalizedStiffness::weighted_gradient(const Cell &cell) {
  Matrix weighted = cell.source->gradient;
  for (int k = 0; k < weighted.n_columns(); ++k) {
    const double factor = cell.lambda / cell.source->mass(k, k);
    for (int i = 0; i < weighted.n_rows(); ++i)
      weighted(i, k) *= factor;
  }
  return weighted;
}

SparseMatrix PenalizedStiffness::assemble() const {
  SparseMatrix matrix = stiffness;
  for (const Cell &cell : cells)
    matrix.add(cell.source->nodes,
               product_transposed(weighted_gradient(cell), cell.source->gradient));
  return matrix;
}

std::pair<Matrix, Matrix>
PenalizedStiffness::interface_rows(const std::vector<int> &unknowns) const {
  const int n = static_cast<int>(unknowns.size());
  const int first = n_interior();
  std::vector<int> places(size(), -1);
  for (int k = 0; k < n; ++k)
    places[first + unknowns[k]] = k;
  Matrix own(n, n);
  Matrix coupling(n, first);
  const auto add_entry = [&](int row, int column, double value) {
    if (column < first)
      coupling(places[row], column) += value;
    else if (const int i = places[row], j = places[column]; j >= 0 && column <= row)
      own(j, i) = own(i, j) += value;
  };

  for (int node = first_shared_node; node < stiffness.n_nodes(); ++node) {
    const int first_row = stiffness.node_starts()[node];
    if (places[first_row] < 0)
      continue;
    const double *value = stiffness.panel(node);
    for (int i = 0; i < stiffness.node_size(node); ++i)
      stiffness.for_each_column(node,
                                [&](int column) { add_entry(first_row + i, column, *value++); });
  }
  for (int cell = 0; cell < cell_unknowns.size(); ++cell) {
    const int *rows = cell_unknowns.begin(cell);
    std::vector<int> chosen;
    for (int i = 0; i < cell_unknowns.length(cell); ++i)
      if (places[rows[i]] >= 0)
        chosen.push_back(i);
    if (chosen.empty())
      continue;
    const Matrix entries = product_transposed(select_rows(weighted_gradient(cells[cell]), chosen),
                                              cells[cell].source->gradient);
    for (int j = 0; j < entries.n_columns(); ++j)
      for (int i = 0; i < entries.n_rows(); ++i)
        add_entry(rows[chosen[i]], rows[j], entries(i, j));
  }
  return {own, coupling};
}

} // namespace suture
