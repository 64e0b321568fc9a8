#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace suture {

/// A solved part as the report shows it. In 3D the triangles enclose each material, and in 2D they
/// cover it. Where materials meet, each has points of its own, since the stress jumps there.
struct Surface {
  struct Point {
    /// Tells which points of different pieces are the same, if their materials are too.
    std::uint64_t id = 0;
    int material = 0;
    /// In the undeformed body.
    std::array<double, 3> position{};
  };
  using Triangle = std::array<int, 3>;
  using Segment = std::array<int, 2>;

  /// A scalar, or one component such as "stress xy". The view deforms the part by the fields
  /// "displacement x", "displacement y" and "displacement z".
  struct Field {
    std::string name;
    std::vector<float> values;
  };

  /// Where one of the user's boundaries lies.
  struct Mark {
    std::string name;
    std::vector<int> triangles;
    std::vector<Segment> segments;
    std::vector<int> points;
  };

  /// Where it is in the end: the corners of one segment after another, or in 3D of triangles.
  struct Obstacle {
    std::string name;
    std::vector<std::array<double, 3>> corners;
  };

  /// A stretch of a 2D body's deformed outline that touches an obstacle.
  struct ContactProfile {
    std::array<double, 3> from{};
    std::array<double, 3> to{};
    /// At each node, the length along the stretch and the pressure.
    std::vector<std::array<double, 2>> pressures;
  };

  std::vector<std::string> material_names;
  std::vector<Point> points;
  std::vector<Triangle> triangles;
  /// The sides of the cells' faces.
  std::vector<Segment> mesh_lines;
  std::vector<Field> point_fields;
  std::vector<Field> triangle_fields;
  std::vector<Mark> marks;
  /// It has fewer points than the solution, and may miss the peaks.
  bool is_simplified = false;

  // Only the whole surface of a nonlinear run has these.
  /// A magnified displacement would be no state of the body.
  bool needs_true_scale = false;
  std::vector<Obstacle> obstacles;
  std::vector<ContactProfile> contact_profiles;
};

/// The same materials, fields and marks, on no points.
Surface empty_like(const Surface &surface);

/// Joins the pieces of several ranks, which have the same materials, fields and marks.
Surface joined(const std::vector<Surface> &pieces);

/// Moves each point onto `targets[point]`, which must be its own target. Leaves out the triangles
/// and lines that collapse, and the points that nothing uses.
Surface contracted(const Surface &surface, const std::vector<int> &targets);

} // namespace suture
