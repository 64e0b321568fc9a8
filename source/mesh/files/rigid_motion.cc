#include "mesh/files/rigid_motion.h"

#include <cmath>

namespace suture::mesh_files {
namespace {

using Triple = RigidMotion::Triple;

Triple difference(const Triple &a, const Triple &b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

Triple cross(const Triple &a, const Triple &b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

std::optional<Triple> direction_of(const Triple &a) {
  const double length = std::hypot(a[0], a[1], a[2]);
  if (!std::isnormal(length))
    return std::nullopt;
  return Triple{a[0] / length, a[1] / length, a[2] / length};
}

} // namespace

RigidMotion RigidMotion::translation(const Triple &shift) { return {shift}; }

std::optional<RigidMotion> RigidMotion::rotation(const Triple &from, const Triple &to,
                                                 double degrees) {
  RigidMotion motion;
  if (degrees == 0)
    return motion;
  const auto axis = direction_of(difference(to, from));
  if (!axis)
    return std::nullopt;
  const double angle = degrees / 180 * M_PI;
  for (int j = 0; j < 3; ++j) {
    const Triple unit = motion.axes[j];
    const Triple normal = cross(*axis, unit);
    for (int i = 0; i < 3; ++i) // Rodrigues' formula
      motion.axes[j][i] = std::cos(angle) * unit[i] + std::sin(angle) * normal[i] +
                          (1 - std::cos(angle)) * (*axis)[i] * (*axis)[j];
  }
  motion.shift = difference(from, motion(from));
  return motion;
}

std::optional<RigidMotion> RigidMotion::frame(const Triple &origin, const Triple &on_x_axis,
                                              const Triple &in_xy_plane) {
  const auto x = direction_of(difference(on_x_axis, origin));
  const auto z = x ? direction_of(cross(*x, difference(in_xy_plane, origin))) : std::nullopt;
  if (!x || !z)
    return std::nullopt;
  return RigidMotion{origin, {*x, cross(*z, *x), *z}};
}

Triple RigidMotion::operator()(const Triple &x) const {
  Triple image{};
  for (int i = 0; i < 3; ++i)
    image[i] = shift[i] + axes[0][i] * x[0] + axes[1][i] * x[1] + axes[2][i] * x[2];
  return image;
}

} // namespace suture::mesh_files
