#include "decomposition/cell_matrix.h"

#include "decomposition/refusal.h"

namespace suture::decomposition {
namespace {

/// Entries that differ by less than this share of their block are equal but for rounding.
constexpr double entry_tolerance = 1e-10;

/// Compares the entries in these rows and columns with their mirror images.
bool is_symmetric(const CellMatrix &matrix, const std::vector<int> &rows,
                  const std::vector<int> &columns) {
  double sizes = 0;
  double differences = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const double *row = matrix.row(rows[i]);
    const std::size_t n_columns = &rows == &columns ? i + 1 : columns.size();
#pragma omp simd reduction(+ : sizes, differences)
    for (std::size_t j = 0; j < n_columns; ++j) {
      sizes += std::abs(row[columns[j]]);
      differences += std::abs(row[columns[j]] - matrix(columns[j], rows[i]));
    }
  }
  return differences <= entry_tolerance * sizes;
}

} // namespace

double CellMatrix::largest_diagonal(const std::vector<int> &dofs) const {
  double largest = 0;
  for (const int dof : dofs)
    largest = std::max(largest, row(dof)[dof]);
  return largest;
}

void check_symmetry(const CellMatrix &matrix, const MixedSpace &space, int cell) {
  const std::vector<int> &u = space.displacement.element_dofs();
  const std::vector<int> &p = space.pressure.element_dofs();
  if (is_symmetric(matrix, u, u) && is_symmetric(matrix, p, u) && is_symmetric(matrix, p, p))
    return;
  const bool is_finite = std::all_of(matrix.row(0), matrix.row(matrix.size),
                                     [](double entry) { return std::isfinite(entry); });
  refuse("The matrix of " + space.cell_text(cell) +
         (is_finite ? " is not symmetric. Both of its triangles are needed, and the terms "
                      "p div v and q div u must have the same sign."
                    : " has an entry that is not finite."));
}

bool has_identical_components(const CellMatrix &matrix, const FieldNodes &displacement) {
  const std::vector<int> &dofs = displacement.element_dofs();
  const int n = displacement.n_components;
  const double tolerance = entry_tolerance * matrix.largest_diagonal(dofs);
  for (std::size_t a = 0; a < dofs.size(); a += n)
    for (std::size_t b = 0; b <= a; b += n)
      for (int i = 0; i < n; ++i)
        for (int j = 0; j < n; ++j)
          if (std::abs(matrix(dofs[a + i], dofs[b + j]) - (i == j ? matrix(dofs[a], dofs[b]) : 0)) >
              tolerance)
            return false;
  return true;
}

void CellRestriction::reinit(int cell, int piece) {
  const FieldNodes &field = map.nodes;
  nodes.clear();
  is_selection = true;
  for (int k = 0; k < field.nodes_per_cell; ++k) {
    const int node = field.of_cell(cell).first[k];
    if (field[node].free_components != 0)
      nodes.push_back({map.place(node, piece), node, k});
    if (field.is_constrained(node))
      for (const FieldNodes::Master &master : field.masters(node)) {
        nodes.push_back({map.place(master.node, piece), master.node, none});
        is_selection = false;
      }
  }
  std::sort(nodes.begin(), nodes.end(), [](auto &a, auto &b) { return a.place < b.place; });
  nodes.erase(
      std::unique(nodes.begin(), nodes.end(), [](auto &a, auto &b) { return a.place == b.place; }),
      nodes.end());
  sorted_places.clear();
  for (const NodePlace &node : nodes)
    sorted_places.push_back(node.place);

  entries.clear();
  if (is_selection)
    list_selected();
  else
    list_combined(cell, piece);
}

void CellRestriction::list_selected() {
  const FieldNodes &field = map.nodes;
  selected_dofs.clear();
  n_unknowns = 0;
  for (const NodePlace &node : nodes)
    for (int component = 0; component < field.n_components; ++component)
      if (field[node.node].is_free(component)) {
        const int own_dof = node.in_element * field.n_components + component;
        selected_dofs.push_back(field.element_dofs()[own_dof]);
        entries.push_back({selected_dofs.back(), own_dof, n_unknowns++, 1});
      }
}

void CellRestriction::list_combined(int cell, int piece) {
  const FieldNodes &field = map.nodes;
  std::vector<int> starts{0};
  for (const NodePlace &node : nodes)
    starts.push_back(starts.back() + field[node.node].n_free());
  n_unknowns = starts.back();
  int own_dof = 0;
  for (const int node : field.of_cell(cell))
    for (int component = 0; component < field.n_components; ++component, ++own_dof)
      field.for_each_unknown(node, component, [&](const FieldNodes::Master &master) {
        const auto place = std::lower_bound(sorted_places.begin(), sorted_places.end(),
                                            map.place(master.node, piece));
        const int first = starts[place - sorted_places.begin()];
        entries.push_back({field.element_dofs()[own_dof], own_dof,
                           first + field[master.node].n_free_before(master.component),
                           master.weight});
      });
}

void CellRestriction::restrict_upper(const CellMatrix &matrix, Matrix &restricted) const {
  if (!is_selection) {
    restricted = restrict(matrix, *this);
    return;
  }
  if (restricted.n_rows() != n_unknowns)
    restricted = Matrix(n_unknowns, n_unknowns);
  for (int j = 0; j < n_unknowns; ++j) {
    const double *source = matrix.row(selected_dofs[j]);
    double *target = restricted.column(j);
    const int height = std::min(j + map.nodes.n_components, n_unknowns);
    for (int i = 0; i < height; ++i)
      target[i] = source[selected_dofs[i]];
  }
}

Matrix CellRestriction::restrict(const CellMatrix &matrix, const CellRestriction &columns) const {
  Matrix restricted(n_unknowns, columns.n_unknowns);
  for (const Entry &column : columns.entries) {
    const double *source = matrix.row(column.dof);
    double *target = restricted.column(column.unknown);
    for (const Entry &row : entries)
      target[row.unknown] += row.weight * column.weight * source[row.dof];
  }
  return restricted;
}

void CellRestriction::restrict(const double *values, Vector &restricted) const {
  restricted.assign(n_unknowns, 0);
  for (const Entry &entry : entries)
    restricted[entry.unknown] += entry.weight * values[entry.dof];
}

Matrix CellRestriction::restrict_own(const CellMatrix &matrix) const {
  Matrix restricted(n_unknowns, n_unknowns);
  for (const Entry &column : entries)
    for (const Entry &row : entries)
      restricted(row.unknown, column.unknown) +=
          row.weight * column.weight * matrix(row.own_dof, column.own_dof);
  return restricted;
}

Vector CellRestriction::restrict_own(const double *values) const {
  Vector restricted(n_unknowns);
  for (const Entry &entry : entries)
    restricted[entry.unknown] += entry.weight * values[entry.own_dof];
  return restricted;
}

} // namespace suture::decomposition
