#pragma once

// The outer surface of a whole mesh, and what its kinks stand for. A mesh of flat faces does not
// say whether a kink is a corner of the part, or lies between two facets of a round surface.

#include "base/geometry.h"
#include "input/settings.h"
#include "mesh/files/mesh_description.h"

namespace suture {

constexpr double degree = 3.14159265358979323846 / 180;

/// Unless more is known, faces whose normals differ by less than this form one smooth wall.
constexpr double usual_corner_angle = 35 * degree;

struct SurfaceFace {
  static constexpr int no_slip = -1;

  /// In a cycle.
  std::vector<int> vertices;
  Point normal{};
  /// The last boundary with Slip that selects it.
  int boundary = no_slip;
  /// Whether the mesh itself gives it a curved shape.
  bool is_curved = false;
  /// Whether it stands for a piece of a round surface, although it is flat.
  bool is_facet = false;

  bool slips() const { return boundary != no_slip; }
};

enum class Kink {
  /// The faces lie in one plane.
  none,
  round,
  corner,
  /// A corner that might also have been meant to be round.
  doubtful_corner,
  /// One of a row of slight kinks between planes that are several cells wide.
  polygon
};

/// Where two faces meet: an edge, or in 2D a vertex, which is then both of the ends.
struct Hinge {
  std::array<int, 2> ends{};
  std::array<int, 2> faces{};
  /// Between the normals.
  double angle = 0;
  Kink kink = Kink::none;

  bool is_smooth() const { return kink == Kink::none || kink == Kink::round; }
};

struct OuterSurface {
  /// Throws InputError, on this rank alone, for an unknown region or a Where without a value.
  OuterSurface(const MeshDescription &mesh, const Settings &settings);

  std::vector<SurfaceFace> faces;
  std::vector<Hinge> hinges;
};

} // namespace suture
