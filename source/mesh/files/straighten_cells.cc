#include "mesh/files/straighten_cells.h"

#include "mesh/files/cell_map.h"
#include "mesh/files/raw_mesh.h"

#include <fmt/format.h>

#include <map>

namespace suture::mesh_files {
namespace {

/// Beyond both of these, the cause is a wrong order of nodes or a mesh far too coarse for its part.
constexpr int few_cells = 20;
constexpr double few_share = 0.2;
/// A node gives up its offset from the straight cell in so many equal steps.
constexpr int n_steps = 8;
/// The least Jacobian determinant that a moved cell keeps, relative to that of the straight cell.
/// One that is barely positive would give wild stresses.
constexpr double least_share = 0.1;

bool is_sound(CellState state) { return state == CellState::valid || state == CellState::inverted; }

class Straightener {
public:
  explicit Straightener(MeshDescription &description)
      : mesh(description), layout(layout_of(mesh)), straight_layout(layout_of(mesh.shape, 1)),
        checker(mesh.shape, 2), is_moved(mesh.nodes.size()) {}

  bool can_mend(int cell) const { return is_sound(checker.classify(straight_locations(cell))); }

  /// One step for all the cells. Returns those that need another, neighbours among them.
  std::vector<int> step(const std::vector<int> &cells) {
    std::fill(is_moved.begin(), is_moved.end(), false);
    for (const int cell : cells) {
      const std::vector<Location> target = straight_locations(cell);
      for (int place = 0; place < layout.n_nodes(); ++place)
        move(nodes_of(mesh, cell)[place], target[place]);
    }
    std::vector<int> remaining;
    for (int cell = 0; cell < mesh.n_cells(); ++cell) {
      const int *nodes = nodes_of(mesh, cell);
      if (std::none_of(nodes, nodes + layout.n_nodes(), [&](int node) { return is_moved[node]; }))
        continue;
      touched.push_back(cell);
      if (can_mend(cell) && !is_mended(cell))
        remaining.push_back(cell);
    }
    return remaining;
  }

  void update(std::vector<CellState> &states) {
    sort_unique(touched);
    for (const int cell : touched)
      states[cell] = checker.classify(locations(cell));
  }

  /// The longest way that a node has gone, and where it was.
  std::pair<double, Location> largest_move() const {
    std::pair<double, Location> largest{};
    for (const auto &[node, move] : moves)
      largest = std::max(largest, {length(mesh.nodes[node] - move.start), move.start});
    return largest;
  }

private:
  struct Move {
    Location start;
    int n_steps_done;
  };

  void move(int node, const Location &target) {
    if (is_moved[node] || mesh.nodes[node] == target)
      return;
    Move &way = moves.try_emplace(node, Move{mesh.nodes[node], 0}).first->second;
    if (way.n_steps_done == n_steps)
      return;
    const double share_left = 1 - static_cast<double>(++way.n_steps_done) / n_steps;
    mesh.nodes[node] = target + share_left * (way.start - target);
    is_moved[node] = true;
  }

  std::vector<Location> locations(int cell) const {
    std::vector<Location> x(layout.n_nodes());
    for (int place = 0; place < layout.n_nodes(); ++place)
      x[place] = mesh.nodes[nodes_of(mesh, cell)[place]];
    return x;
  }

  std::vector<Location> straight_locations(int cell) const {
    std::vector<Location> x(layout.n_nodes());
    for (int place = 0; place < layout.n_nodes(); ++place)
      for (int vertex = 0; vertex < straight_layout.n_nodes(); ++vertex)
        x[place] =
            x[place] + shape_function(straight_layout, 1, vertex, reference_point(layout, place)) *
                           mesh.nodes[nodes_of(mesh, cell)[layout.vertices[vertex]]];
    return x;
  }

  bool is_mended(int cell) const {
    const CellChecker::Range now = checker.determinants(locations(cell));
    const CellChecker::Range straight = checker.determinants(straight_locations(cell));
    const double share = least_share * std::pow(straight.size / now.size, mesh.dimension);
    return straight.least > 0 ? now.least >= share * straight.least
                              : now.greatest <= share * straight.greatest;
  }

  MeshDescription &mesh;
  const CellLayout &layout;
  const CellLayout &straight_layout;
  CellChecker checker;
  std::map<int, Move> moves;
  /// In the current step.
  std::vector<bool> is_moved;
  std::vector<int> touched;
};

} // namespace

void straighten_tangled_cells(MeshDescription &mesh, std::vector<CellState> &states) {
  Straightener straightener(mesh);
  std::vector<int> cells;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (!is_sound(states[cell]) && straightener.can_mend(cell))
      cells.push_back(cell);
  const auto n_tangled = static_cast<int>(cells.size());
  if (n_tangled == 0)
    return;
  if (n_tangled > few_cells && n_tangled > few_share * mesh.n_cells())
    refuse(
        mesh.source,
        fmt::format("{} of {} are tangled, the first being cell {} at {}. That is too many to "
                    "straighten. Mesh finer where the part is curved, or let the mesher optimize "
                    "the curved cells (in Gmsh, Mesh.HighOrderOptimize = 2).",
                    counted(n_tangled, "curved cell"), with_commas(mesh.n_cells()),
                    mesh.cell_numbers[cells[0]],
                    place_text(mesh.nodes[nodes_of(mesh, cells[0])[0]], mesh.dimension)));
  while (!cells.empty())
    cells = straightener.step(cells);
  straightener.update(states);
  const auto [distance, place] = straightener.largest_move();
  mesh.notes.push_back(
      fmt::format("Straightened {}. The node that moved most, by {:.3g}, was at {}.",
                  counted(n_tangled, "tangled cell"), distance, place_text(place, mesh.dimension)));
}

} // namespace suture::mesh_files
