#pragma once

// What the physics hands to the solver. Summed over the subdomains, the system is
//
//   | K   B^T        | | u |   | f |        K: 2 mu eps(u):eps(v), or the Laplacian form
//   | B  -M / lambda | | p | = | g |        B: -q div(u)       M: q p
//
// Cells without a pressure have their lambda in K. Prescribed values are eliminated: a node has as
// many unknowns as it has free directions, and is left out if it has none.

#include "base/node_label.h"
#include "linear/matrix.h"
#include "linear/sparse_matrix.h"

#include <algorithm>
#include <cstdint>
#include <vector>

namespace suture {

/// A node that several subdomains have.
struct SharedNode {
  NodeLabel label = 0;
  /// Subdomain numbers, ascending, this one included.
  std::vector<int> sharers;
  /// One bit for each axis direction (-x, +x, -y, ...) that is nearest to the normal of a face of
  /// the outer boundary at this node. The same on all sharers; zero inside the body.
  std::uint8_t boundary_sides = 0;
  /// The largest mu among this subdomain's cells at the node.
  double modulus = 1;
};

/// The pressure rows of one cell.
struct PressureCell {
  /// The cell's displacement nodes, ascending.
  std::vector<int> nodes;
  /// The cell's pressure unknowns in the subdomain.
  std::vector<int> pressures;
  /// B^T: a row for each unknown of `nodes`, a column for each pressure.
  Matrix gradient;
  /// M. A discontinuous pressure has an orthogonal basis that begins with the constant 1.
  Matrix mass;
  double mu = 1;
  /// Infinite for an incompressible material. Positive if the pressure is continuous.
  double lambda = 0;
};

/// A subdomain whose cells are connected through faces, so that it moves as one rigid body.
struct SubdomainSystem {
  /// K. The nodes that no other subdomain has come first.
  SparseMatrix stiffness;
  /// The last nodes of K.
  std::vector<SharedNode> shared_nodes;

  /// The motions that cost an unrestrained body no energy, a column each, at the unknowns: first
  /// the translations, then any rotations. These are about one point for all subdomains, and
  /// divided by the size of the whole body.
  Matrix modes;
  /// The same motions in the directions that are prescribed, a row for each.
  Matrix restrained_modes;
  /// Rows like those, which span the motions that cost energy in K although no unknown is
  /// prescribed: the modes at the nodes of an elastic foundation, or a stressed body's rotations.
  /// Listing a motion that costs nothing does no harm.
  Matrix elastic_restraints;
  /// The change of volume for a unit value of each unknown: that of the cells with
  /// lambda > 10 mu if there are any, else that of all cells.
  Vector flux;

  int n_pressures = 0;
  std::vector<PressureCell> pressure_cells;
  /// Of a continuous pressure, the last unknowns.
  std::vector<SharedNode> shared_pressures;

  /// Extremes over the cells, which tell the solver where to take care.
  double min_modulus = 1;
  double max_modulus = 1;
  double min_lambda_over_mu = 0;
  double max_lambda_over_mu = 0;
  /// A cell's longest edge over its smallest height.
  double max_aspect_ratio = 1;
};

/// For two systems on the same cells.
bool have_same_values(const SubdomainSystem &a, const SubdomainSystem &b);

/// Whether a change of volume costs much more than shear.
inline bool is_nearly_incompressible(double lambda_over_mu) { return lambda_over_mu > 10; }

/// Whether it does somewhere in the subdomain.
inline bool is_nearly_incompressible(const SubdomainSystem &subdomain) {
  return is_nearly_incompressible(subdomain.max_lambda_over_mu);
}

/// This rank's subdomains. They are numbered through all ranks in rank order.
struct DecomposedSystem {
  int dimension = 3;
  /// The columns of SubdomainSystem::modes.
  int n_modes = 6;
  bool continuous_pressure = false;
  /// K couples no two components and treats all alike, and every node has all of them.
  bool identical_components = false;
  /// On any rank. Subdomains then share nodes that they only half touch.
  bool has_hanging_nodes = false;
  /// For each rank its first subdomain, then the total.
  std::vector<int> first_subdomains;
  std::vector<SubdomainSystem> subdomains;

  int rank_of(int subdomain) const {
    const auto next = std::upper_bound(first_subdomains.begin(), first_subdomains.end(), subdomain);
    return static_cast<int>(next - first_subdomains.begin()) - 1;
  }
};

/// A vector for each of this rank's subdomains. A load holds each subdomain's contribution to
/// (f, g). A solution holds (u, p), with equal values at shared nodes.
struct MixedVector {
  std::vector<Vector> displacement;
  std::vector<Vector> pressure;
};

} // namespace suture
