// Cells that are connected through faces move as one body. Held directions tie bodies to the
// ground, and common nodes tie them to each other. The root finds what motions are left.

#include "physics/rigid_motions.h"

#include "linear/dense.h"
#include "mesh/cell_sets.h"
#include "physics/rigid_boundary.h"
#include "tearing/mechanisms.h"
#include <suture/errors.h>

#include <fmt/format.h>

#include <optional>
#include <tuple>
#include <utility>

namespace suture {
namespace {

/// The normals of a meshed round wall are not quite those of the true one, so the wall seems to
/// stop a rotation. A motion counts as sliding if less than this share of it is across the wall.
constexpr double sliding_share = 1e-2;

/// What a row of mode values measures.
enum class RowKind {
  /// A prescribed component, or the gap at a hinge.
  exact,
  /// The motion in the direction that Slip holds.
  slip,
  /// The motion along the surface's normal at the same nodes.
  across_wall,
  /// The whole motion at the same nodes.
  on_wall
};

struct ModeRow {
  RowKind kind;
  int body;
  int other_body;
  std::array<double, 6> values;
};

/// Collects rows by kind and bodies, and keeps only as many as it takes to have their Gram matrix.
class RowTable {
public:
  using Key = std::tuple<RowKind, int, int>;

  explicit RowTable(const DiscreteBody &discrete_body) : space(discrete_body) {}

  void add(const Key &key, const Point &direction, const Point &point) {
    ModeRow row{std::get<0>(key), std::get<1>(key), std::get<2>(key), {}};
    for (int mode = 0; mode < space.n_modes(); ++mode)
      row.values[mode] = dot(direction, space.mode(mode, point));
    add(row);
  }

  void add_all_directions(const Key &key, const Point &point) {
    for (int axis = 0; axis < space.dimension(); ++axis)
      add(key, unit_vector(axis), point);
  }

  /// Ties one mode of a body to the ground.
  void hold_mode(int body, int mode) {
    ModeRow row{RowKind::exact, body, Joint::ground, {}};
    row.values[mode] = 1;
    add(row);
  }

  /// The rows of all ranks, on the root. Collective.
  std::map<Key, Matrix> gather() {
    std::vector<ModeRow> local;
    for (auto &[key, rows] : table) {
      compress(rows);
      local.insert(local.end(), rows.begin(), rows.end());
    }
    table.clear();
    for (const ModeRow &row : space.comm.gather(local))
      add(row);
    std::map<Key, Matrix> matrices;
    for (const auto &[key, rows] : table)
      matrices[key] = compressed_matrix(rows);
    return matrices;
  }

private:
  void add(const ModeRow &row) {
    std::vector<ModeRow> &rows = table[{row.kind, row.body, row.other_body}];
    rows.push_back(row);
    if (rows.size() > 1000)
      compress(rows);
  }

  Matrix compressed_matrix(const std::vector<ModeRow> &rows) const {
    Matrix matrix(static_cast<int>(rows.size()), space.n_modes());
    for (int i = 0; i < matrix.n_rows(); ++i)
      for (int mode = 0; mode < matrix.n_columns(); ++mode)
        matrix(i, mode) = rows[i].values[mode];
    return compress_rows(matrix);
  }

  void compress(std::vector<ModeRow> &rows) const {
    const Matrix matrix = compressed_matrix(rows);
    rows.resize(matrix.n_rows());
    for (int i = 0; i < matrix.n_rows(); ++i)
      for (int mode = 0; mode < matrix.n_columns(); ++mode)
        rows[i].values[mode] = matrix(i, mode);
  }

  const DiscreteBody &space;
  std::map<Key, std::vector<ModeRow>> table;
};

/// A node, once for each of the bodies that have it on this rank.
struct BodyNode {
  DofIndex dof;
  int node;
  int body;
  Point point;
};

/// Hanging nodes follow their masters, and are left out.
std::vector<BodyNode> nodes_of_bodies(const DiscreteBody &space, const CellSets &bodies,
                                      const std::function<bool(int node)> &is_wanted) {
  std::vector<int> last_bodies(space.nodes.size(), CellSets::none);
  std::vector<BodyNode> list;
  for (int cell = 0; cell < space.mesh.n_cells(); ++cell)
    for (int k = 0; k < space.nodes.per_cell(); ++k) {
      const int node = space.nodes.of_cell(cell)[k];
      const int body = bodies.of_cell[cell];
      if (std::exchange(last_bodies[node], body) != body && is_wanted(node) &&
          !space.nodes.hangs(node))
        list.push_back({space.nodes.dofs[node], node, body, space.nodes.points[node]});
    }
  return list;
}

void add_supports(const DiscreteBody &space, const CellSets &bodies, RowTable &rows) {
  const auto is_held = [&](int node) { return space.restraints.holds(node); };
  for (const auto &[dof, node, body, point] : nodes_of_bodies(space, bodies, is_held)) {
    const Restraint &restraint = space.restraints[node];
    for (int k = 0; k < restraint.n_held; ++k) {
      if (space.settings.boundaries[restraint.boundaries[k]].rigid)
        continue;
      const bool is_slip = space.settings.boundaries[restraint.boundaries[k]].slip;
      rows.add({is_slip ? RowKind::slip : RowKind::exact, body, Joint::ground},
               restraint.directions[k], point);
      if (is_slip) {
        rows.add({RowKind::across_wall, body, Joint::ground}, restraint.surface_normals[k], point);
        rows.add_all_directions({RowKind::on_wall, body, Joint::ground}, point);
      }
    }
  }
}

/// Motions that cost energy although nothing holds them.
void add_elastic_supports(const DiscreteBody &space, const CellSets &bodies, RowTable &rows) {
  for (const auto &[cell, springs] : space.foundations)
    for (const Spring &spring : springs)
      for (int axis = 0; axis < space.dimension(); ++axis)
        if (spring.node == spring.other_node && spring.stiffness[axis] > 0)
          rows.add({RowKind::exact, bodies.of_cell[cell], Joint::ground}, unit_vector(axis),
                   space.nodes.points[space.nodes.of_cell(cell)[spring.node]]);
  // A ring is stretched if it moves along x, or rolls.
  if (space.is_axisymmetric() && space.comm.is_root())
    for (int body = 0; body < bodies.n_sets; ++body)
      for (int mode = 0; mode < space.n_modes(); mode += 2)
        rows.hold_mode(body, mode);
}

/// The bodies on one rigid boundary move as one. Collective.
void join_at_rigid_boundaries(const DiscreteBody &space, CellSets &bodies) {
  for (const RigidBoundary &boundary : rigid_boundaries(space)) {
    const std::vector<SelectedFace> &faces = space.boundaries[boundary.number()].faces;
    const int one =
        static_cast<int>(space.comm.max(faces.empty() ? -1 : bodies.of_cell[faces[0].cell]));
    std::vector<std::array<int, 2>> pairs;
    for (const SelectedFace &face : faces)
      if (bodies.of_cell[face.cell] != one)
        pairs.push_back({one, bodies.of_cell[face.cell]});
    join_sets(bodies, pairs, space.comm);
  }
}

void add_rigid_supports(const DiscreteBody &space, const CellSets &bodies, RowTable &rows) {
  for (const RigidBoundary &boundary : rigid_boundaries(space)) {
    const std::vector<SelectedFace> &faces = space.boundaries[boundary.number()].faces;
    for (const int coordinate : boundary.coordinates()) {
      if (faces.empty() || !boundary.prescribes(coordinate))
        continue;
      const RowTable::Key key{RowKind::exact, bodies.of_cell[faces[0].cell], Joint::ground};
      if (coordinate < 3)
        rows.add(key, unit_vector(coordinate), boundary.reference_point());
      else
        rows.hold_mode(std::get<1>(key), space.dimension() == 3 ? coordinate : 2);
    }
  }
}

void add_hinges(const DiscreteBody &space, const CellSets &bodies, RowTable &rows) {
  const std::vector<BodyNode> nodes = nodes_of_bodies(space, bodies, [](int) { return true; });
  for_each_dof(space.exchange.share(nodes), [&](const std::vector<BodyNode> &copies) {
    for (const BodyNode &first : copies)
      for (const BodyNode &second : copies)
        if (first.body < second.body && space.exchange.is_owned(first.dof))
          rows.add_all_directions({RowKind::exact, first.body, second.body}, first.point);
  });
}

struct LooseBody {
  int body = 0;
  Matrix motions;
  double noise = 0;
  int n_loose = 1;
};

using RowMatrices = std::map<RowTable::Key, Matrix>;

std::vector<bool> hinged_bodies(const RowMatrices &rows, int n_bodies) {
  std::vector<bool> is_hinged(n_bodies);
  for (const auto &[key, matrix] : rows)
    if (const auto [kind, body, other_body] = key; other_body != Joint::ground)
      is_hinged[body] = is_hinged[other_body] = true;
  return is_hinged;
}

std::optional<LooseBody> find_mechanism(const RowMatrices &rows, int n_bodies, int n_modes) {
  std::vector<Joint> joints;
  for (const auto &[key, matrix] : rows)
    if (const auto [kind, body, other_body] = key; kind == RowKind::exact || kind == RowKind::slip)
      joints.push_back({body, other_body, matrix});
  const Mobility mobility = find_mechanisms(n_bodies, n_modes, joints);
  const auto is_loose = [](int cluster) { return cluster != Joint::ground; };
  const auto &clusters = mobility.clusters;
  const auto first = std::find_if(clusters.begin(), clusters.end(), is_loose);
  if (first == clusters.end())
    return {};
  return LooseBody{static_cast<int>(first - clusters.begin()), mobility.motions[*first], 1e-6,
                   static_cast<int>(std::count_if(first, clusters.end(), is_loose))};
}

/// Looks among the bodies without hinges for one that slides along its slip walls.
std::optional<LooseBody> find_sliding(const RowMatrices &rows, int n_bodies, int n_modes) {
  const std::vector<bool> is_hinged = hinged_bodies(rows, n_bodies);
  for (int body = 0; body < n_bodies; ++body) {
    const auto rows_of = [&](RowKind kind) { return rows.find({kind, body, Joint::ground}); };
    if (is_hinged[body] || rows_of(RowKind::on_wall) == rows.end())
      continue;
    const auto exact = rows_of(RowKind::exact);
    const Matrix allowed =
        exact == rows.end() ? identity(n_modes) : null_space(exact->second, 1e-9);
    const Matrix whole = product(rows_of(RowKind::on_wall)->second, allowed);
    const Matrix across = product(rows_of(RowKind::across_wall)->second, allowed);
    Matrix excess(allowed.n_columns(), allowed.n_columns());
    add_product(excess, sliding_share * sliding_share, whole, Op::transposed, whole, Op::plain);
    add_product(excess, -1, across, Op::transposed, across, Op::plain);
    const Eigenpairs sliding = eigenpairs_above(excess, 1e-12);
    if (!sliding.values.empty())
      return LooseBody{body, product(allowed, sliding.vectors), sliding_share};
  }
  return {};
}

} // namespace

void check_rigid_motions(const DiscreteBody &space) {
  const Communicator &comm = space.comm;
  CellSets bodies = connect_through_faces(
      space.mesh, [](int) { return true; }, [](int, int) { return true; });
  join_at_rigid_boundaries(space, bodies);
  RowTable table(space);
  add_supports(space, bodies, table);
  add_elastic_supports(space, bodies, table);
  add_rigid_supports(space, bodies, table);
  if (bodies.n_sets > 1)
    add_hinges(space, bodies, table);
  const RowMatrices rows = table.gather();

  std::optional<LooseBody> loose;
  comm.collectively([&] {
    if (comm.is_root())
      loose = find_mechanism(rows, bodies.n_sets, space.n_modes());
    if (comm.is_root() && !loose)
      loose = find_sliding(rows, bodies.n_sets, space.n_modes());
  });
  const int body = static_cast<int>(comm.max(loose ? loose->body : -1));
  if (body < 0)
    return;
  std::string subject = bodies.n_sets == 1 ? "the body" : set_text(space.mesh, bodies, body);
  comm.collectively([&] {
    if (!loose)
      return;
    if (bodies.n_sets > 1)
      subject += hinged_bodies(rows, bodies.n_sets)[body]
                     ? ", which touches the rest only at vertices or edges,"
                     : ", which is not connected to the rest,";
    throw InputError(fmt::format(
        "{}: the boundary conditions leave {} free to move as a rigid body. Unrestrained: {}.{} "
        "Prescribe a {} that stops this.",
        space.settings.file, subject,
        motions_text(loose->motions, space.dimension(), space.mesh.bounds, loose->noise),
        loose->n_loose > 1 ? fmt::format(" In all, {} parts can move.", loose->n_loose) : "",
        space.settings.model == Model::stokes ? "Velocity" : "Displacement"));
  });
}

} // namespace suture
