#include "nonlinear/rigid_kinematics.h"

namespace suture {
namespace {

/// sin(x) / x.
double sinc(double x) { return x == 0 ? 1 : std::sin(x) / x; }

/// (1 - cos(x)) / x^2.
double versine_ratio(double x) { return sinc(x / 2) * sinc(x / 2) / 2; }

/// (x - sin(x)) / x^3.
double sine_defect_ratio(double x) {
  constexpr double range_of_series = 1e-2;
  return x < range_of_series ? 1.0 / 6 - x * x / 120 : (1 - sinc(x)) / (x * x);
}

/// R arm - arm, by Rodrigues' formula.
Point displacement_by(const Point &rotation, const Point &arm) {
  const double angle = length(rotation);
  const Point first = cross(rotation, arm);
  return sinc(angle) * first + versine_ratio(angle) * cross(rotation, first);
}

Screw moved(Screw position, double factor, const Screw &direction) {
  for (std::size_t i = 0; i < position.size(); ++i)
    position[i] += factor * direction[i];
  return position;
}

} // namespace

RigidKinematics::RigidKinematics(const DiscreteBody &discrete_body)
    : body(discrete_body), all(rigid_boundaries(body)), positions(all.size()), loads(all.size()) {
  for (std::size_t boundary = 0; boundary < all.size(); ++boundary) {
    const Matrix &free = all[boundary].free_motions();
    for (int column = 0; column < free.n_columns(); ++column) {
      FreeMotion &motion = motions.emplace_back(FreeMotion{boundary, {}});
      std::copy_n(free.column(column), motion.direction.size(), motion.direction.begin());
    }
  }
}

void RigidKinematics::reinit(const LoadCase &load_case, const Vector &amplitudes) {
  for (std::size_t boundary = 0; boundary < all.size(); ++boundary) {
    const BoundaryLoad &load = load_case.boundaries[all[boundary].number()];
    positions[boundary] = prescribed_motion(load);
    loads[boundary] = screw_of(load.force.value_or(Point{}), load.moment.value_or(Point{}));
  }
  for (std::size_t j = 0; j < motions.size(); ++j) {
    Screw &position = positions[motions[j].boundary];
    position = moved(position, amplitudes[j], motions[j].direction);
  }
}

Point RigidKinematics::turned(const Screw &position, const Point &arm) const {
  return body.settings.finite_strain ? arm + displacement_by(angular_part(position), arm) : arm;
}

Point RigidKinematics::spin(const Screw &position, const Screw &change) const {
  const Point rate = angular_part(change);
  const Point rotation = body.settings.finite_strain ? angular_part(position) : Point{};
  const double angle = length(rotation);
  const Point first = cross(rotation, rate);
  return rate + versine_ratio(angle) * first + sine_defect_ratio(angle) * cross(rotation, first);
}

void RigidKinematics::lift(std::size_t boundary, const NodalMotion &motion,
                           std::vector<Point> &values) const {
  for (int node = 0; node < body.nodes.size(); ++node) {
    const Restraint &restraint = body.restraints[node];
    for (int k = 0; k < restraint.n_held; ++k)
      if (restraint.boundaries[k] == all[boundary].number())
        values[node] += dot(motion(body.nodes.points[node] - all[boundary].reference_point()),
                            restraint.directions[k]) *
                        restraint.duals[k];
  }
}

std::vector<Point> RigidKinematics::lifting() const {
  std::vector<Point> values(body.nodes.size());
  for (std::size_t boundary = 0; boundary < all.size(); ++boundary) {
    const Point rotation = angular_part(positions[boundary]);
    const auto motion = [&](const Point &arm) {
      return linear_part(positions[boundary]) +
             (body.settings.finite_strain ? displacement_by(rotation, arm) : cross(rotation, arm));
    };
    lift(boundary, motion, values);
  }
  return values;
}

std::vector<Point> RigidKinematics::lifting_rate(int motion) const {
  const FreeMotion &free = motions[motion];
  const Screw &position = positions[free.boundary];
  const Point angular = spin(position, free.direction);
  const auto velocity = [&](const Point &arm) {
    return linear_part(free.direction) + cross(angular, turned(position, arm));
  };
  std::vector<Point> values(body.nodes.size());
  lift(free.boundary, velocity, values);
  return values;
}

double RigidKinematics::load_on(int motion) const {
  const auto &[boundary, direction] = motions[motion];
  return dot(linear_part(loads[boundary]), linear_part(direction)) +
         dot(angular_part(loads[boundary]), spin(positions[boundary], direction));
}

Matrix RigidKinematics::turning_stiffness(const std::vector<Point> &forces) const {
  // For each boundary and axis, the sum of the forces, each times that component of its arm.
  std::vector<Triad> moments(all.size());
  for (std::size_t boundary = 0; boundary < all.size(); ++boundary)
    for (int axis = 0; axis < 3; ++axis) {
      Vector sums(3);
      for (int i = 0; i < 3; ++i) {
        std::vector<Point> pattern(body.nodes.size());
        lift(
            boundary, [&](const Point &arm) { return arm[axis] * unit_vector(i); }, pattern);
        for (int node = 0; node < body.nodes.size(); ++node)
          sums[i] += body.owns(node) ? dot(pattern[node], forces[node]) : 0;
      }
      body.comm.sum_in_place(sums);
      moments[boundary][axis] = {sums[0], sums[1], sums[2]};
    }

  const auto work = [&](const FreeMotion &motion, const Screw &position) {
    Point moment = angular_part(loads[motion.boundary]);
    for (int axis = 0; axis < 3; ++axis)
      moment += cross(turned(position, unit_vector(axis)), moments[motion.boundary][axis]);
    return dot(moment, spin(position, motion.direction));
  };
  // In radians. A central difference is then right to 1e-10.
  constexpr double angle = 1e-5;
  Matrix stiffness(size(), size());
  for (int j = 0; j < size(); ++j) {
    const auto &[boundary, direction] = motions[j];
    const double step = angle / length(angular_part(direction));
    for (int i = 0; i < size() && std::isfinite(step); ++i)
      if (motions[i].boundary == boundary)
        stiffness(i, j) = (work(motions[i], moved(positions[boundary], -step, direction)) -
                           work(motions[i], moved(positions[boundary], step, direction))) /
                          (2 * step);
  }
  return stiffness;
}

} // namespace suture
