#pragma once

// A problem on the unit square or cube, as a user of the library would set it up with deal.II, and
// how the library's answer compares with a direct solve of the globally assembled system.

#include <suture/report.h>

#include <limits>
#include <string>
#include <utility>
#include <vector>

namespace suture::test {

enum class MeshKind { p4est, serial, shared, fully_distributed };
enum class Pressure { none, constant, discontinuous, continuous };

enum class Walls {
  /// Held at x = 0, and free elsewhere.
  clamped,
  /// Given a motion at x = 0, and sliding along y = 0.
  moved_and_sliding,
  /// All of the boundary follows a field without divergence.
  enclosed,
  /// The same, with one pressure prescribed.
  enclosed_and_pinned,
  /// None, but the body lies in an elastic medium.
  elastic_medium
};

struct Case {
  int dimension = 2;
  MeshKind mesh = MeshKind::p4est;
  bool simplices = false;
  int cells_per_side = 8;
  /// Rounds of refinement near a corner, and of a random share of the other cells.
  int local_refinements = 0;
  double random_share = 0;
  /// Makes the walls oblique.
  bool is_turned = false;
  /// Bends the cells with a quadratic mapping.
  bool is_curved = false;

  int degree = 2;
  Pressure pressure = Pressure::discontinuous;
  /// Numbers the pressures after all displacements.
  bool is_blocked = false;

  Walls walls = Walls::clamped;
  bool is_laplacian = false;
  /// The shear modulus is `mu` where x < 0.5, and `contrast` times that beyond.
  double mu = 1;
  double contrast = 1;
  double lambda_over_mu = std::numeric_limits<double>::infinity();
  /// The factor of the pressure's rows and columns.
  double pressure_scale = 1;

  std::vector<std::pair<std::string, std::string>> settings;
  unsigned int seed = 1;
};

struct Outcome {
  Report report;
  /// Relative, in the L2 norm. A pressure that is free is compared but for its mean.
  double displacement_error = 0;
  double pressure_error = 0;
  /// The mean of the library's pressure, over its root mean square.
  double mean_pressure = 0;
  long long n_hanging_dofs = 0;
  int n_subdomains = 0;
};

Outcome compare_with_direct_solve(const Case &problem);

} // namespace suture::test
