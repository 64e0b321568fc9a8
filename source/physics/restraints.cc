// Every selected face and node leaves a mark on its nodes. All ranks that have a node get all of
// its marks, in one order, and so derive the same restraint.

#include "physics/restraints.h"

#include "base/disjoint_sets.h"
#include "mesh/rendezvous.h"
#include "physics/cell_values.h"

#include <tuple>

namespace suture {
namespace {

/// Faces that meet at less than 35 degrees are taken for one smooth wall.
constexpr double smooth_cosine = 0.819;
/// A direction within 6 degrees of those that are held already adds nothing.
constexpr double independent_sine = 0.1;

struct Mark {
  NodeLabel label = 0;
  int boundary = 0;

  /// The rest is for Slip alone.
  bool is_inner = false;
  bool lacks_consistent_normal = false;
  std::uint64_t face = 0;
  /// Of the face at the node.
  Point normal{};
  /// The face's term in the normal of the wall.
  Point share{};
};

/// Makes the marks of faces under Slip. A node's term is the integral of its shape function times
/// the normal: moving across the sum of those terms changes no volume.
class SlipMarker {
public:
  SlipMarker(const Mesh &cells, const PieceNodes &piece_nodes)
      : mesh(cells), nodes(piece_nodes), face_values(mesh, nodes.basis),
        at_nodes(mesh, nodes.basis, QuadratureRule::at_points(nodes.basis.node_points())) {}

  void add_marks(const SelectedFace &face, int boundary, std::vector<Mark> &marks,
                 Restraints::Leaks &leaks) {
    const Basis &basis = nodes.basis;
    face_values.reinit(face.cell, face.face);
    at_nodes.reinit(face.cell);
    const Point total = face_values.total_area();
    for (const int k : basis.face_nodes(face.face)) {
      Mark mark{nodes.labels[nodes.of_cell(face.cell)[k]], boundary, face.is_inner};
      mark.face = hash_of(mesh.face_label(face.cell, face.face));
      const Point area = at_nodes.area(k, basis.cell.face_normal(face.face));
      mark.normal = normalized(length(area) > 1e-6 * length(total) ? area : total);
      mark.lacks_consistent_normal = basis.cell.shape == CellShape::tetrahedron &&
                                     basis.kind == Basis::Kind::quadratic &&
                                     count_of(basis.vertices_of(k)) == 1;
      mark.share =
          mark.lacks_consistent_normal ? length(total) * mark.normal : face_values.shape_flux(k);
      marks.push_back(mark);
      if (mark.lacks_consistent_normal && !face.is_inner)
        leaks[{face.cell, k, face.face}] = face_values.shape_flux(k);
    }
  }

private:
  const Mesh &mesh;
  const PieceNodes &nodes;
  FaceValues face_values;
  CellValues at_nodes;
};

std::vector<Mark> make_marks(const Settings &settings, const Mesh &mesh, const PieceNodes &nodes,
                             const std::vector<BoundarySelection> &selections,
                             Restraints::Leaks &leaks) {
  SlipMarker slip_marker(mesh, nodes);
  std::vector<Mark> marks;
  std::vector<int> last_marked(nodes.size(), -1);
  for (int number = 0; number < static_cast<int>(selections.size()); ++number) {
    const BoundarySettings &boundary = settings.boundaries[number];
    const auto mark = [&](int node) {
      if (boundary.prescribed != std::array<bool, 3>{} &&
          std::exchange(last_marked[node], number) != number)
        marks.push_back({nodes.labels[node], number});
    };
    for (const int node : selections[number].nodes)
      mark(node);
    for (const SelectedFace &face : selections[number].faces) {
      if (boundary.slip && !face.is_repeat)
        slip_marker.add_marks(face, number, marks, leaks);
      for (const int k : nodes.basis.face_nodes(face.face))
        mark(nodes.of_cell(face.cell)[k]);
    }
  }
  return marks;
}

/// Sums over the faces of a smooth wall at a node.
struct Wall {
  Point shares{};
  Point normals{};
};

/// Each wall is in the place of its first mark. The other places hold zeros.
std::vector<Wall> smooth_walls(const std::vector<Mark> &marks) {
  const int n_marks = static_cast<int>(marks.size());
  DisjointSets walls(n_marks);
  for (int i = 0; i < n_marks; ++i)
    for (int j = 0; j < i; ++j) {
      // A face inside the body has no outward side.
      const double cosine = dot(marks[i].normal, marks[j].normal);
      if ((marks[i].is_inner || marks[j].is_inner ? std::abs(cosine) : cosine) > smooth_cosine)
        walls.join(i, j);
    }
  std::vector<Wall> sums(n_marks);
  for (int i = 0; i < n_marks; ++i) {
    const int first = walls.find(i);
    const bool is_reversed = (marks[i].is_inner || marks[first].is_inner) &&
                             dot(marks[i].normal, marks[first].normal) < 0;
    sums[first].shares += (is_reversed ? -1 : 1) * marks[i].share;
    sums[first].normals += (is_reversed ? -1 : 1) * marks[i].normal;
  }
  return sums;
}

/// Takes directions one by one, and drops those that are held already.
class RestraintBuilder {
public:
  explicit RestraintBuilder(int n_dimensions) : dimension(n_dimensions) {}

  void hold(const Point &direction, int boundary, const Point &surface_normal = {}) {
    if (length(remainder(direction)) > independent_sine) {
      restraint.surface_normals[restraint.n_held] = surface_normal;
      restraint.boundaries[restraint.n_held++] = boundary;
      append(direction);
    }
  }

  void hold_axes(std::array<bool, 3> axes, int boundary) {
    // Where the whole vector is given, its part along a slip wall is what remains to be held.
    const bool is_whole = std::count(axes.begin(), axes.end(), true) == dimension;
    while (axes != std::array<bool, 3>{}) {
      const int axis = most_independent(axes);
      axes[axis] = false;
      const Point rest = remainder(unit_vector(axis));
      if (length(rest) > independent_sine)
        hold(is_whole ? normalized(rest) : unit_vector(axis), boundary);
    }
  }

  Restraint finish() {
    while (n_taken < dimension) {
      const int axis = most_independent({true, true, dimension == 3});
      append(normalized(remainder(unit_vector(axis))));
    }
    const Jacobian frame(restraint.directions);
    for (int k = 0; k < 3; ++k)
      restraint.duals[k] = frame.cofactors[k] / frame.determinant;
    return restraint;
  }

private:
  Point remainder(Point direction) const {
    for (int k = 0; k < n_taken; ++k)
      direction -= dot(direction, orthonormal[k]) * orthonormal[k];
    return direction;
  }

  int most_independent(const std::array<bool, 3> &axes) const {
    int best = 0;
    double longest = -1;
    for (int axis = 0; axis < dimension; ++axis)
      if (const double size = length(remainder(unit_vector(axis)));
          axes[axis] && size > longest + 1e-6) {
        best = axis;
        longest = size;
      }
    return best;
  }

  void append(const Point &direction) {
    orthonormal[n_taken] = normalized(remainder(direction));
    restraint.directions[n_taken++] = direction;
  }

  int dimension;
  Restraint restraint;
  Triad orthonormal{};
  int n_taken = 0;
};

Restraint restraint_from(std::vector<Mark> marks, const Settings &settings) {
  // Later boundaries win, so they go first.
  std::sort(marks.begin(), marks.end(), [](const Mark &a, const Mark &b) {
    return std::tie(a.boundary, a.face) > std::tie(b.boundary, b.face);
  });
  // A face in two boundaries counts once in its wall's normal.
  for (auto mark = marks.begin(); mark != marks.end(); ++mark)
    if (std::any_of(marks.begin(), mark,
                    [&](const Mark &other) { return other.face == mark->face; }))
      mark->share = {};

  const std::vector<Wall> walls = smooth_walls(marks);
  RestraintBuilder builder(settings.dimension);
  for (std::size_t i = 0; i < marks.size(); ++i) {
    builder.hold_axes(settings.boundaries[marks[i].boundary].prescribed, marks[i].boundary);
    if (walls[i].shares != Point{})
      builder.hold(normalized(walls[i].shares), marks[i].boundary, normalized(walls[i].normals));
  }
  Restraint restraint = builder.finish();
  restraint.lacks_consistent_normal = std::any_of(
      marks.begin(), marks.end(), [](const Mark &mark) { return mark.lacks_consistent_normal; });
  return restraint;
}

} // namespace

Restraints::Restraints(const Settings &settings, const Mesh &mesh, const PieceNodes &nodes,
                       const std::vector<BoundarySelection> &selections, const Communicator &comm)
    : dimension(settings.dimension), numbers(nodes.size()) {
  // A piece may touch a held face by just an edge, and learns of it from the face's rank.
  std::vector<NodeLabel> asked;
  for (int node = 0; node < nodes.size(); ++node)
    if (nodes.is_on_other_ranks(node))
      asked.push_back(nodes.labels[node]);
  const LabelGroups<Mark> marks =
      rendezvous(make_marks(settings, mesh, nodes, selections, leaks), comm, asked);

  for (int group = 0; group < marks.size(); ++group)
    table.push_back(
        restraint_from({marks.group(group).begin(), marks.group(group).end()}, settings));
  for (int node = 0; node < nodes.size(); ++node)
    numbers[node] = marks.find(nodes.labels[node]) + 1;
}

Point Restraints::leak(int cell, int vertex) const {
  Point sum{};
  const auto end = leaks.lower_bound({cell, vertex + 1, 0});
  for (auto face = leaks.lower_bound({cell, vertex, 0}); face != end; ++face)
    sum += face->second;
  return sum;
}

} // namespace suture
