#pragma once

// One run's parameters, checked as far as that is possible without the mesh. A vector of
// expressions has one for each dimension, or is empty if it was not given. An `origin` begins
// messages about its subsection: "case.prm:12: Materials/rubber".

#include "input/expression.h"
#include <suture/solver_settings.h>

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace suture {

enum class Model { elasticity, stokes };
enum class Geometry { automatic, plane_strain, plane_stress, axisymmetric };
enum class Element { automatic, q1, q2, q2_p0, q2_p1disc, q2_q1, p1, p2, p2b_p1disc, p2_p1 };
enum class ViscousForm { symmetric, laplacian };
enum class FieldFormat { pvtu, vtu, xdmf };
enum class Partitioner { automatic, metis, metis_by_material, boxes };

/// As the parameter file spells it.
std::string name_of(Element element);

struct MeshSettings {
  /// Absolute; empty if there is a generator.
  std::string file;
  std::string generator;
  std::string arguments;
  bool simplices = false;
  int refinements = 0;
  double distortion = 0;
  /// Moves every node, last of all. Boxes are cut before it; all else sees the moved mesh.
  std::vector<Expression> transform;
  /// The most times that cells are refined by the error estimate, and the estimate that suffices.
  int adaptive_cycles = 0;
  double error_target = 0;
  std::string origin;
};

/// For Stokes flow, mu is the viscosity and lambda is infinite.
struct LameParameters {
  double mu = 1;
  double lambda = 0;
};

struct LawSettings;

struct MaterialSettings {
  std::string name;
  /// Names or numbers; empty for every cell. A cell must also satisfy `where`.
  std::vector<std::string> regions;
  std::optional<Expression> where;
  /// Q2 or Q2-P0 for this material, in place of the case's element.
  Element element = Element::automatic;
  std::string origin;

  /// The two of these that were given. For Stokes flow: the viscosity, and a ratio of 1/2.
  std::optional<Expression> youngs_modulus, poissons_ratio, shear_modulus, bulk_modulus;
  std::optional<Expression> density, thermal_expansion;
  /// Null without a Law. One with coefficients or an energy leaves only the bulk modulus above.
  std::shared_ptr<const LawSettings> law;
  /// At rest, at a cell's centre. Throws InputError, on this rank alone, for a value out of range.
  LameParameters lame_parameters(const Point &centre) const;
};

/// Selects the faces of `regions` (all outer faces if there are none) that satisfy `where`, and
/// the nodes at `points`. Where two boundaries prescribe one direction, the later one wins.
struct BoundarySettings {
  std::string name;
  std::vector<std::string> regions;
  std::optional<Expression> where;
  std::vector<Point> points;
  /// Which components Displacement or Velocity prescribes, in every load case.
  std::array<bool, 3> prescribed{};
  /// Slip, or a Normal displacement: the normal is held, and the faces slide freely.
  bool slip = false;
  /// Where the normals of two faces that slip differ by more degrees than this, both are held.
  std::optional<double> corner_angle;
  /// Of an elastic foundation, for each unit of area and each direction.
  std::vector<Expression> spring_stiffness;
  /// The faces move as one body. `prescribed` then refers to the motion of the reference point.
  bool rigid = false;
  /// In 2D the only rotation is the last, about z.
  std::array<bool, 3> prescribed_rotation{};
  /// For rotations and moments; by default the faces' centroid.
  std::optional<Point> reference_point;
  std::string origin;
};

struct BoundaryLoad {
  /// Zero in free components.
  std::vector<Expression> values;
  std::vector<Expression> traction;
  std::optional<Expression> pressure;
  std::optional<Expression> normal_displacement;
  /// Totals, and the rotation of a rigid boundary in radians. In 2D they turn about z.
  std::optional<Point> force, moment;
  Point rotation{};
  /// The last three as they were typed, for at_time().
  struct {
    VectorOfTime force, moment, rotation;
  } typed;
};

/// A rigid body that the model may touch. It has either a distance or an outline, both at rest.
struct ObstacleSettings {
  std::string name;
  /// Positive outside the obstacle.
  std::optional<Expression> distance;
  std::vector<Point> outline;
  double fillet_radius = 0;
  /// The faces that may touch it; empty for all outer faces.
  std::vector<std::string> regions;
  double friction = 0;
  std::string origin;
};

struct StepSettings {
  double end_time = 1;
  int n_outputs = 10;
  std::string origin;
};

/// With the values at the end time. at_time() of input/load_history.h gives those at another.
struct LoadCase {
  /// Empty for the only load case of a file without the subsection Load cases.
  std::string name;
  /// One for each of Settings::materials.
  std::vector<std::vector<Expression>> body_forces;
  /// One for each of Settings::materials.
  std::vector<std::optional<Expression>> temperature_changes;
  std::vector<Expression> gravity;
  /// One for each of Settings::boundaries.
  std::vector<BoundaryLoad> boundaries;
  /// One for each of Settings::obstacles.
  std::vector<Point> obstacle_displacements;
  std::vector<VectorOfTime> typed_obstacle_displacements;
};

struct SubdomainSettings {
  Partitioner partitioner = Partitioner::automatic;
  /// Empty for automatic; else a total, or a count of boxes for each dimension.
  std::vector<int> count;
  std::string origin;
};

struct OutputSettings {
  std::string directory;
  bool fields = true;
  FieldFormat format = FieldFormat::pvtu;
  std::vector<Point> probes;
  std::vector<Expression> exact_displacement;
  std::optional<Expression> exact_pressure;
  /// The name of the rigid boundary whose stiffness is reported, if any.
  std::string stiffness_matrix;
  std::string origin;
};

struct Settings {
  /// The parameter file, as the user named it.
  std::string file;
  int dimension = 3;
  Model model = Model::elasticity;
  Geometry geometry = Geometry::automatic;
  /// Of a plane model.
  double thickness = 1;
  Element element = Element::automatic;
  ViscousForm viscous_form = ViscousForm::symmetric;
  bool finite_strain = false;
  StepSettings steps;
  MeshSettings mesh;
  std::vector<MaterialSettings> materials;
  std::vector<BoundarySettings> boundaries;
  std::vector<ObstacleSettings> obstacles;
  /// At least one.
  std::vector<LoadCase> load_cases;
  SubdomainSettings subdomains;
  SolverSettings solver;
  OutputSettings output;

  /// What is allowed but probably not meant.
  std::vector<std::string> warnings;

  /// Every value in use, as a parameter file that repeats this run from any directory.
  std::string as_parameter_file;

  bool is_nonlinear() const { return finite_strain || !obstacles.empty(); }
};

/// The settings of a parameter file's text, which has no sweep. `overrides` are as for --set.
/// Paths are relative to the folder of `file`. Throws InputError.
Settings parse_settings(const std::string &text, const std::vector<std::string> &overrides = {},
                        const std::string &file = "case.prm");

} // namespace suture
