#include "decomposition/field_nodes.h"

#include "decomposition/owned_cells.h"
#include "decomposition/refusal.h"

#include <fmt/format.h>

namespace suture::decomposition {
namespace {

/// A hanging node's masters are at most two of its cell's diameters away, and twice that if they
/// hang themselves.
constexpr double farthest_master = 4.5;
/// Ranks may have computed a constraint in different orders.
constexpr double constraint_tolerance = 1e-8;

/// Enough of a constraint to tell it from another.
struct Fingerprint {
  bool is_constrained = false;
  double weighted_masters = 0;
  double inhomogeneity = 0;
};

} // namespace

FieldNodes::FieldNodes(const detail::SpaceDescription &space, const detail::FieldDescription &field,
                       const SharedIndices &shared_indices)
    : indices(shared_indices), n_components(field.n_components),
      nodes_per_cell(field.nodes_per_cell()), is_continuous(field.is_continuous),
      dofs_in_element(field.element_dofs), slots_of_dofs(indices.size(), none) {
  number_nodes(space, field);
  mark_boundary(space.cells, field.unit_points);
  const Lines lines = take_lines(space);
  check_consistency(lines);
  add_foreign_masters(lines);
  indices.comm().collectively([&] {
    store_masters(lines);
    check_distances(space.cells);
  });
}

void FieldNodes::number_nodes(const detail::SpaceDescription &space,
                              const detail::FieldDescription &field) {
  cell_nodes.reserve(static_cast<std::size_t>(space.cells.size()) * nodes_per_cell);
  const int *cell_dofs = space.cell_dofs.data();
  for (int cell = 0; cell < space.cells.size(); ++cell, cell_dofs += space.dofs_per_cell())
    for (int k = 0; k < nodes_per_cell; ++k) {
      const int first = cell_dofs[dofs_in_element[slot(k, 0)]];
      if (slots_of_dofs[first] == none) {
        nodes.push_back({indices.global(first), indices.owner(first),
                         static_cast<std::uint8_t>((1 << n_components) - 1), 0,
                         is_continuous ? field.points[cell_nodes.size()] : Point{}});
        for (int component = 0; component < n_components; ++component) {
          dofs.push_back(cell_dofs[dofs_in_element[slot(k, component)]]);
          slots_of_dofs[dofs.back()] = static_cast<int>(dofs.size()) - 1;
        }
      }
      cell_nodes.push_back(slots_of_dofs[first] / n_components);
    }
}

void FieldNodes::mark_boundary(const detail::CellsDescription &cells,
                               const std::vector<Point> &unit_points) {
  const OwnedCells owned(cells);
  for (int cell = 0; cell < cells.size() && is_continuous; ++cell)
    for (int face = 0; face < owned.n_faces(); ++face)
      if (owned.neighbour(cell, face) == detail::CellsDescription::outer_boundary) {
        const std::uint8_t side = owned.side_of(cell, face);
        for (int k = 0; k < nodes_per_cell; ++k)
          if (owned.is_on_face(unit_points[k], face))
            nodes[of_cell(cell).first[k]].boundary_sides |= side;
      }
}

/// The line of each slot, or null.
FieldNodes::Lines FieldNodes::take_lines(const detail::SpaceDescription &space) {
  Lines lines(dofs.size());
  for (const detail::ConstraintDescription &line : space.constraints) {
    const int constrained = slots_of_dofs[line.dof];
    if (constrained == none)
      continue;
    lines[constrained] = &line;
    nodes[constrained / n_components].free_components &= ~(1 << constrained % n_components);
    if (line.inhomogeneity != 0) {
      prescribed_values.resize(dofs.size());
      prescribed_values[constrained] = line.inhomogeneity;
    }
  }
  return lines;
}

void FieldNodes::check_consistency(const Lines &lines) const {
  const auto fingerprint_of = [&](int dof) {
    const detail::ConstraintDescription *line = lines[slots_of_dofs[dof]];
    if (line == nullptr)
      return Fingerprint{};
    Fingerprint fingerprint{true, 0, line->inhomogeneity};
    for (const auto &[master, weight] : line->masters)
      fingerprint.weighted_masters += weight * random_value(indices.global(master));
    return fingerprint;
  };
  std::vector<int> ghosts;
  std::copy_if(dofs.begin(), dofs.end(), std::back_inserter(ghosts),
               [&](int dof) { return dof >= indices.n_owned(); });
  const std::vector<Fingerprint> of_owners = indices.ask_owners(ghosts, fingerprint_of);
  double largest = 0;
  for (const double value : prescribed_values)
    largest = std::max(largest, std::abs(value));
  largest = indices.comm().max(largest);

  indices.comm().collectively([&] {
    for (std::size_t k = 0; k < ghosts.size(); ++k) {
      const Fingerprint own = fingerprint_of(ghosts[k]);
      if (own.is_constrained != of_owners[k].is_constrained ||
          std::abs(own.weighted_masters - of_owners[k].weighted_masters) > constraint_tolerance ||
          std::abs(own.inhomogeneity - of_owners[k].inhomogeneity) > constraint_tolerance * largest)
        refuse(fmt::format("Ranks {} and {} differ on the constraint of degree of freedom {}. Each "
                           "rank must have the constraints of all its locally relevant ones; see "
                           "AffineConstraints::make_consistent_in_parallel().",
                           indices.comm().rank(), indices.owner(ghosts[k]),
                           indices.global(ghosts[k])));
    }
  });
}

void FieldNodes::add_foreign_masters(const Lines &lines) {
  std::vector<int> foreign;
  for (const detail::ConstraintDescription *line : lines)
    if (line != nullptr)
      for (const auto &[master, weight] : line->masters)
        if (slots_of_dofs[master] == none)
          foreign.push_back(master);
  std::sort(foreign.begin(), foreign.end());
  foreign.erase(std::unique(foreign.begin(), foreign.end()), foreign.end());

  struct Component {
    Node node;
    int component = none;
  };
  const std::vector<Component> answers = indices.ask_owners(foreign, [&](int dof) {
    const int own = slots_of_dofs[dof];
    return own == none ? Component{} : Component{nodes[own / n_components], own % n_components};
  });
  std::map<GlobalDof, int> numbers;
  for (std::size_t k = 0; k < foreign.size(); ++k) {
    if (answers[k].component == none)
      continue;
    const auto [number, is_new] = numbers.try_emplace(answers[k].node.label, size());
    if (is_new)
      nodes.push_back(answers[k].node);
    slots_of_dofs[foreign[k]] = slot(number->second, answers[k].component);
  }
}

void FieldNodes::displace(const Vector &owned_values) {
  for (std::size_t node = first_points.size(); node < nodes.size(); ++node)
    first_points.push_back(nodes[node].point);
  const auto motion_at = [&](int own_dof) {
    Point motion{};
    for (int axis = 0; axis < n_components; ++axis)
      motion[axis] = owned_values[dof(slots_of_dofs[own_dof] / n_components, axis)];
    return motion;
  };
  std::vector<int> known;
  for (int index = 0; index < indices.size(); ++index)
    if (slots_of_dofs[index] != none)
      known.push_back(index);
  const std::vector<Point> motions = indices.ask_owners(known, motion_at);
  for (std::size_t k = 0; k < known.size(); ++k) {
    const int node = slots_of_dofs[known[k]] / n_components;
    nodes[node].point = first_points[node] + motions[k];
  }
}

void FieldNodes::store_masters(const Lines &lines) {
  master_starts.reserve(lines.size() + 1);
  for (const detail::ConstraintDescription *line : lines) {
    for (std::size_t k = 0; line != nullptr && k < line->masters.size(); ++k) {
      const auto refuse_line = [&](const char *cause) {
        refuse(fmt::format("Degree of freedom {} is constrained to {}{}", indices.global(line->dof),
                           indices.global(line->masters[k].first), cause));
      };
      const int master = slots_of_dofs[line->masters[k].first];
      if (master == none)
        refuse_line(". No constraint may couple the displacement and the pressure.");
      if (!is_continuous)
        refuse_line(". A discontinuous pressure can only be prescribed. It needs no constraint on "
                    "its mean, which FetiSolver sets to zero where it is free.");
      if (!nodes[master / n_components].is_free(master % n_components))
        refuse_line(", which is constrained itself. Each rank must have the constraints of all its "
                    "locally relevant degrees of freedom before close() is called.");
      all_masters.push_back(
          {master / n_components, master % n_components, line->masters[k].second});
    }
    master_starts.push_back(static_cast<int>(all_masters.size()));
  }
}

void FieldNodes::check_distances(const detail::CellsDescription &cells) const {
  for (int cell = 0; cell < cells.size() && !all_masters.empty(); ++cell)
    for (const int node : of_cell(cell)) {
      if (masters(node).empty())
        continue;
      const double reach = farthest_master * OwnedCells(cells).box(cell).diameter();
      for (const Master &master : masters(node))
        if (length(nodes[master.node].point - nodes[node].point) > reach)
          refuse(fmt::format("The node at {} is constrained to the distant one at {}. Periodic "
                             "conditions and constraints on a mean are not supported.",
                             point_text(nodes[node].point, cells.dimension),
                             point_text(nodes[master.node].point, cells.dimension)));
    }
}

bool FieldNodes::has_identical_components() const {
  for (int node = 0; node < n_on_cells(); ++node) {
    if (is_constrained(node) && nodes[node].n_free() > 0)
      return false;
    for (int component = 0; component < n_components; ++component) {
      const Masters first = masters(node, 0);
      const Masters own = masters(node, component);
      const auto is_alike = [&](const Master &a, const Master &b) {
        return a.node == b.node && a.weight == b.weight && b.component == component;
      };
      if (!std::equal(first.begin(), first.end(), own.begin(), own.end(), is_alike))
        return false;
    }
  }
  return true;
}

} // namespace suture::decomposition
