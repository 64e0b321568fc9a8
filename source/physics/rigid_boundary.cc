#include "physics/rigid_boundary.h"

#include "linear/dense.h"
#include "physics/reference_point.h"
#include <suture/errors.h>

#include <fmt/format.h>

namespace suture {
namespace {

constexpr int screw_size = std::tuple_size_v<Screw>;

/// The normals of a meshed round wall are not quite those of the true one. A motion still slides
/// along a neighbour if less than this share of it goes across.
constexpr double sliding_share = 0.02;

std::vector<int> coordinates_of(const DiscreteBody &body) {
  if (body.dimension() == 3)
    return {0, 1, 2, 3, 4, 5};
  if (body.settings.geometry == Geometry::axisymmetric)
    return {1};
  return {0, 1, 5};
}

void average_over_ranks(Matrix &sum, double count, const Communicator &comm) {
  Vector values(sum.data(), sum.data() + sum.size());
  comm.sum_in_place(values);
  std::copy(values.begin(), values.end(), sum.data());
  scale(sum, 1 / count);
}

} // namespace

Screw screw_of(const Point &linear, const Point &angular) {
  return {linear[0], linear[1], linear[2], angular[0], angular[1], angular[2]};
}
Point linear_part(const Screw &screw) { return {screw[0], screw[1], screw[2]}; }
Point angular_part(const Screw &screw) { return {screw[3], screw[4], screw[5]}; }

Screw prescribed_motion(const BoundaryLoad &load) {
  return screw_of(evaluate(load.values, {}), load.rotation);
}

RigidBoundary::RigidBoundary(const DiscreteBody &discrete_body, int boundary)
    : body(discrete_body), boundary_number(boundary),
      reference(suture::reference_point(body, boundary)), all_coordinates(coordinates_of(body)),
      mean_squares(screw_size, screw_size) {
  for (const SelectedFace &face : body.boundaries[boundary].faces)
    for (const int k : body.nodes.on_faces[face.face])
      nodes.push_back(body.nodes.of_cell(face.cell)[k]);
  n_global_nodes = body.comm.sum(static_cast<double>(nodes.size()));
  if (n_global_nodes == 0)
    throw InputError(settings().origin + ": a rigid boundary is made of faces, and this one "
                                         "selects only edges or vertices.");
  for (const int node : nodes)
    for (int axis = 0; axis < body.dimension(); ++axis)
      add_square(body.nodes.points[node], unit_vector(axis), mean_squares);
  average_over_ranks(mean_squares, n_global_nodes, body.comm);
  find_neighbours();
  find_free_motions();
}

bool RigidBoundary::prescribes(int coordinate) const {
  return coordinate < 3 ? settings().prescribed[coordinate]
                        : settings().prescribed_rotation[coordinate - 3];
}

Point RigidBoundary::displacement(const Screw &motion, const Point &point) const {
  return linear_part(motion) + cross(angular_part(motion), point - reference);
}

Matrix RigidBoundary::amplitudes_of(const Matrix &motions) const {
  return transposed_product(all_motions(), product(mean_squares, motions));
}

bool RigidBoundary::tears_from_neighbours(const Screw &motion, const LoadCase &load_case) const {
  double gap = 0;
  double size = 0;
  for (const int node : nodes)
    size = std::max(size, length(displacement(motion, body.nodes.points[node])));
  for_each_other_support([&](const Point &point, const Point &direction, int other) {
    const BoundaryLoad &load = load_case.boundaries[other];
    const double given = load.normal_displacement ? (*load.normal_displacement)(point)
                                                  : dot(evaluate(load.values, point), direction);
    gap = std::max(gap, std::abs(dot(displacement(motion, point), direction) - given));
  });
  // The largest gap of a sliding motion is a few times its mean.
  return body.comm.max(gap) > 5 * sliding_share * body.comm.max(size);
}

void RigidBoundary::spread(const Screw &resultant,
                           const std::function<void(int, const Point &)> &add) const {
  const Matrix basis = all_motions();
  const Matrix works =
      transposed_product(basis, column_matrix({resultant.begin(), resultant.end()}));
  Screw pattern{};
  std::copy_n(product(basis, works).data(), screw_size, pattern.begin());
  for (const int node : nodes)
    add(node, displacement(pattern, body.nodes.points[node]) / n_global_nodes);
}

void RigidBoundary::for_each_other_support(const SupportVisitor &visit) const {
  for (const int node : nodes) {
    const Restraint &restraint = body.restraints[node];
    for (int k = 0; k < restraint.n_held && !body.nodes.hangs(node); ++k)
      if (const int other = restraint.boundaries[k]; other != boundary_number && other >= 0)
        visit(body.nodes.points[node], restraint.directions[k], other);
  }
}

void RigidBoundary::add_square(const Point &point, const Point &direction, Matrix &sum) const {
  const Screw row = screw_of(direction, cross(point - reference, direction));
  for (int j = 0; j < screw_size; ++j)
    for (int i = 0; i < screw_size; ++i)
      sum(i, j) += row[i] * row[j];
}

Matrix RigidBoundary::orthonormal_basis(const std::vector<int> &some_coordinates) const {
  const Matrix axes = select_columns(identity(screw_size), some_coordinates);
  const Cholesky squares = nearest_cholesky(transposed_product(axes, product(mean_squares, axes)));
  return product(axes, squares.solve_lower(Op::transposed, identity(axes.n_columns())));
}

void RigidBoundary::find_neighbours() {
  Vector contacts(body.boundaries.size());
  for_each_other_support([&](const Point &, const Point &, int other) { ++contacts[other]; });
  body.comm.sum_in_place(contacts);
  for (int other = 0; other < static_cast<int>(contacts.size()); ++other) {
    if (contacts[other] == 0)
      continue;
    if (body.settings.boundaries[other].rigid)
      throw InputError(fmt::format(
          "{}: it has nodes in common with '{}', which is rigid too, and a node cannot follow "
          "both. Make them one boundary, or leave a cell between them.",
          settings().origin, body.settings.boundaries[other].name));
    neighbour_numbers.push_back(other);
  }
}

void RigidBoundary::find_free_motions() {
  std::vector<int> unprescribed;
  for (const int i : all_coordinates)
    if (!prescribes(i))
      unprescribed.push_back(i);
  free = orthonormal_basis(unprescribed);
  if (neighbour_numbers.empty())
    return;

  Matrix across(screw_size, screw_size);
  double n_supports = 0;
  for_each_other_support([&](const Point &point, const Point &direction, int) {
    add_square(point, direction, across);
    ++n_supports;
  });
  average_over_ranks(across, body.comm.sum(n_supports), body.comm);
  Matrix shortfall = transposed_product(free, product(across, free));
  scale(shortfall, -1);
  free = product(free, eigenpairs_above(shortfall, -sliding_share * sliding_share).vectors);
  n_blocked_motions = static_cast<int>(unprescribed.size()) - free.n_columns();
}

std::vector<RigidBoundary> rigid_boundaries(const DiscreteBody &body) {
  std::vector<RigidBoundary> list;
  for (int number = 0; number < static_cast<int>(body.boundaries.size()); ++number)
    if (body.settings.boundaries[number].rigid)
      list.emplace_back(body, number);
  return list;
}

} // namespace suture
