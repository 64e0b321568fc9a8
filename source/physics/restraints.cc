// Every selected face and node leaves a mark on its nodes. All ranks that have a node get all of
// its marks, in one order, and so derive the same restraint.

#include "physics/restraints.h"

#include "base/disjoint_sets.h"
#include "physics/discrete_body.h"
#include "physics/outer_surface.h"

#include <tuple>
#include <utility>

namespace suture {
namespace {

/// How far the normal of a meshed wall may be from the true one, in radians. That of a plane has
/// only the rounding of its coordinates, so the two cuts of a narrow sector both hold its axis.
constexpr double error_on_curved_wall = 0.1;
constexpr double error_on_plane = 1e-4;
/// A direction that is nearer than this to those that are held already never adds anything.
constexpr double least_independent_sine = 1e-3;
/// A node's flux is of no use as a normal if it is under this share of its face's area.
constexpr double least_flux_share = 1e-3;

struct Mark {
  DofIndex dof = 0;
  int boundary = 0;

  /// The rest is for Slip alone.
  bool is_inner = false;
  bool is_flat = false;
  bool lacks_consistent_normal = false;
  /// Its centre and its outward area, which tell it from every other face and side.
  std::array<Point, 2> face{};
  /// Of the face at the node.
  Point normal{};
  /// The face's term in the normal of the wall.
  Point share{};
};

bool are_parallel(const Point &a, const Point &b) {
  return length(cross(a, b)) < least_independent_sine;
}

/// A node's term in the normal of a wall is the integral of its shape function times the normal:
/// moving across the sum of those terms changes no volume.
void add_slip_marks(const DiscreteBody &body, const SelectedFace &face, int boundary,
                    std::vector<Mark> &marks, Restraints::Leaks &leaks) {
  const FaceGeometry &geometry = body.face_geometry(face.cell, face.face);
  const bool is_quadratic_triangle = body.mesh.shape == CellShape::tetrahedron &&
                                     body.element.displacement == DisplacementKind::quadratic;
  const std::vector<int> &face_nodes = body.nodes.on_faces[face.face];
  const bool is_flat = std::all_of(face_nodes.begin(), face_nodes.end(), [&](int k) {
    return are_parallel(geometry.normals[k], geometry.normals[face_nodes[0]]);
  });
  std::map<DofIndex, Mark> own;
  for (const int k : face_nodes) {
    const int node = body.nodes.of_cell(face.cell)[k];
    Mark mark{body.nodes.dofs[node], boundary, face.is_inner, is_flat};
    mark.face = {face.centre, geometry.area};
    mark.normal = geometry.normals[k];
    mark.lacks_consistent_normal = is_quadratic_triangle && k < body.nodes.n_vertices;
    // The flux also vanishes on the axis of an axisymmetric model.
    const bool has_flux = dot(geometry.fluxes[k], mark.normal) > least_flux_share * geometry.size;
    if (mark.lacks_consistent_normal)
      mark.share = length(geometry.area) * mark.normal;
    else if (has_flux || !body.is_axisymmetric())
      mark.share = geometry.fluxes[k];
    else
      mark.share = least_flux_share * geometry.size * mark.normal;
    if (mark.lacks_consistent_normal && !face.is_inner)
      leaks[{face.cell, k, face.face}] = geometry.fluxes[k];
    if (body.nodes.hangs(node))
      marks.push_back(mark);
    const Point share = std::exchange(mark.share, {});
    for (const auto &[dof, weight] : body.nodes.masters_of(node)) {
      mark.dof = dof;
      own.try_emplace(dof, mark).first->second.share += weight * share;
    }
  }
  for (const auto &[dof, mark] : own)
    marks.push_back(mark);
}

std::vector<Mark> make_marks(const DiscreteBody &body, Restraints::Leaks &leaks) {
  const Nodes &nodes = body.nodes;
  std::vector<Mark> marks;
  std::vector<int> last_marked(nodes.size(), -1);
  for (int number = 0; number < static_cast<int>(body.boundaries.size()); ++number) {
    const BoundarySettings &boundary = body.settings.boundaries[number];
    const auto mark = [&](int node) {
      if ((boundary.prescribed == std::array<bool, 3>{} && !boundary.rigid) ||
          std::exchange(last_marked[node], number) == number)
        return;
      marks.push_back({nodes.dofs[node], number});
      if (nodes.hangs(node))
        for (const Nodes::Master &master : nodes.masters_of(node))
          marks.push_back({master.dof, number});
    };
    for (const int node : body.boundaries[number].nodes)
      mark(node);
    for (const SelectedFace &face : body.boundaries[number].faces) {
      if (boundary.slip)
        add_slip_marks(body, face, number, marks, leaks);
      for (const int k : nodes.on_faces[face.face])
        mark(nodes.of_cell(face.cell)[k]);
    }
  }
  return marks;
}

/// Sums over the faces of a smooth wall at a node.
struct Wall {
  Point shares{};
  Point normals{};
  bool is_plane = true;
};

/// Of two boundaries, the one that asks for more corners decides.
double smooth_cosine(const BoundarySettings &a, const BoundarySettings &b) {
  const auto angle_of = [](const BoundarySettings &boundary) {
    return boundary.corner_angle ? *boundary.corner_angle * degree : usual_corner_angle;
  };
  return std::cos(std::max(least_independent_sine, std::min(angle_of(a), angle_of(b))));
}

/// Each wall is in the place of its first mark. The other places hold zeros.
std::vector<Wall> smooth_walls(const std::vector<Mark> &marks, const Settings &settings) {
  const int n_marks = static_cast<int>(marks.size());
  DisjointSets walls(n_marks);
  for (int i = 0; i < n_marks; ++i)
    for (int j = 0; j < i; ++j) {
      // A face inside the body has no outward side.
      const double cosine = dot(marks[i].normal, marks[j].normal);
      const BoundarySettings &first = settings.boundaries[marks[i].boundary];
      const BoundarySettings &second = settings.boundaries[marks[j].boundary];
      if (first.slip && second.slip &&
          (marks[i].is_inner || marks[j].is_inner ? std::abs(cosine) : cosine) >
              smooth_cosine(first, second))
        walls.join(i, j);
    }
  std::vector<Wall> sums(n_marks);
  for (int i = 0; i < n_marks; ++i) {
    const int first = walls.find(i);
    const bool is_reversed = (marks[i].is_inner || marks[first].is_inner) &&
                             dot(marks[i].normal, marks[first].normal) < 0;
    sums[first].shares += (is_reversed ? -1 : 1) * marks[i].share;
    sums[first].normals += (is_reversed ? -1 : 1) * marks[i].normal;
    sums[first].is_plane = sums[first].is_plane && marks[i].is_flat &&
                           are_parallel(marks[i].normal, marks[first].normal);
  }
  return sums;
}

/// Takes directions one by one, and drops those that are held already.
class RestraintBuilder {
public:
  explicit RestraintBuilder(int n_dimensions) : dimension(n_dimensions) {}

  void hold_wall(const Wall &wall, int boundary) {
    const Point direction = normalized(wall.shares);
    const double error = wall.is_plane ? error_on_plane : error_on_curved_wall;
    if (!is_independent(direction, error))
      return;
    restraint.surface_normals[n_taken] = normalized(wall.normals);
    errors[n_taken] = error;
    hold(direction, boundary);
  }

  void hold_axes(std::array<bool, 3> axes, int boundary) {
    // Where the whole vector is given, its part along a slip wall is what remains to be held.
    const bool is_whole = std::count(axes.begin(), axes.end(), true) == dimension;
    while (axes != std::array<bool, 3>{}) {
      const int axis = most_independent(axes);
      axes[axis] = false;
      const Point direction = unit_vector(axis);
      if (is_independent(direction, 0))
        hold(is_whole ? normalized(remainder(direction)) : direction, boundary);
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
  void hold(const Point &direction, int boundary) {
    restraint.boundaries[restraint.n_held++] = boundary;
    append(direction);
  }

  /// Whether the part of a direction that is not yet held is more than its own error and those of
  /// the held directions can explain.
  bool is_independent(Point direction, double error) const {
    for (int k = n_taken - 1; k >= 0; --k) {
      const double factor =
          dot(direction, orthonormal[k]) / dot(restraint.directions[k], orthonormal[k]);
      direction -= factor * restraint.directions[k];
      error += std::abs(factor) * errors[k];
    }
    return length(direction) > std::clamp(error, least_independent_sine, error_on_curved_wall);
  }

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
  std::array<double, 3> errors{};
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

  const std::vector<Wall> walls = smooth_walls(marks, settings);
  RestraintBuilder builder(settings.dimension);
  for (std::size_t i = 0; i < marks.size(); ++i) {
    if (const BoundarySettings &boundary = settings.boundaries[marks[i].boundary]; !boundary.rigid)
      builder.hold_axes(boundary.prescribed, marks[i].boundary);
    if (walls[i].shares != Point{})
      builder.hold_wall(walls[i], marks[i].boundary);
  }
  // A rigid boundary takes what the others leave: see rigid_boundary.h.
  for (const Mark &mark : marks)
    if (settings.boundaries[mark.boundary].rigid)
      builder.hold_axes({true, true, settings.dimension == 3}, mark.boundary);
  Restraint restraint = builder.finish();
  restraint.lacks_consistent_normal = std::any_of(
      marks.begin(), marks.end(), [](const Mark &mark) { return mark.lacks_consistent_normal; });
  return restraint;
}

} // namespace

Restraints::Restraints(const DiscreteBody &body) : dimension(body.dimension()) {
  for_each_dof(body.exchange.share(make_marks(body, leaks)), [&](const std::vector<Mark> &marks) {
    table.emplace_back(marks[0].dof, restraint_from(marks, body.settings));
  });
  numbers.reserve(body.nodes.size());
  for (const DofIndex dof : body.nodes.dofs)
    numbers.push_back(number_of(dof));
}

int Restraints::number_of(DofIndex dof) const {
  const auto entry = std::lower_bound(table.begin(), table.end(), dof,
                                      [](const auto &held, DofIndex d) { return held.first < d; });
  return entry != table.end() && entry->first == dof ? static_cast<int>(entry - table.begin()) : -1;
}

Point Restraints::leak(int cell, int vertex) const {
  Point sum{};
  const auto end = leaks.lower_bound({cell, vertex + 1, 0});
  for (auto face = leaks.lower_bound({cell, vertex, 0}); face != end; ++face)
    sum += face->second;
  return sum;
}

} // namespace suture
