#pragma once

#include <array>
#include <optional>

namespace suture::mesh_files {

/// Places an instance of a part, or a local system of coordinates. By default, the identity.
struct RigidMotion {
  using Triple = std::array<double, 3>;

  static RigidMotion translation(const Triple &shift);
  /// Right-handed about the axis from one point to another. Nothing if these coincide.
  static std::optional<RigidMotion> rotation(const Triple &from, const Triple &to, double degrees);
  /// From local to global coordinates. Nothing if the points lie on a line.
  static std::optional<RigidMotion> frame(const Triple &origin, const Triple &on_x_axis,
                                          const Triple &in_xy_plane);

  Triple operator()(const Triple &x) const;

  /// The images of the origin and of the unit vectors.
  Triple shift{};
  std::array<Triple, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
};

} // namespace suture::mesh_files
