#pragma once

#include "linear/stored_matrix.h"
#include "tearing/interface.h"

#include <vector>

namespace suture {

/// The weights D_s with which the sharers' values are averaged. They add up to the identity.
class Weights {
public:
  static Weights by_multiplicity(const Interface &interface);
  /// In proportion to the shear modulus of each sharer at the node. The diagonal of K would also
  /// count the cells at the node, which harms jagged interfaces.
  static Weights by_stiffness(const Interface &interface, const DecomposedSystem &system);

  /// The nodal weights of a glob.
  Vector on_glob(int s, int g) const;
  /// Gives a glob a full matrix in their place.
  void set_block(int s, int g, StoredMatrix block);
  void take_block(int s, int g, Weights &other) { set_block(s, g, std::move(other.blocks[s][g])); }

  /// x = op(D_s) x, for one subdomain's interface values.
  void apply(Op op, int s, double *x) const;
  /// u = sum_s D_s u_s on every sharer.
  void average(const Layout &torn, Vector &u) const;
  void average(const Layout &torn, Vectors &block) const;
  /// Shares out forces that all sharers hold in full.
  void distribute(const Layout &torn, Vector &f) const;
  void distribute(const Layout &torn, Vectors &block) const;
  /// B_D^T r: how far each subdomain is from the average, given the jumps. Interface values only.
  Vector deviation(Vector jumps) const;
  /// B_D f, its transpose.
  Vector multipliers(const Vector &f) const;

private:
  Weights(const Interface &interface, Vector shares);
  void apply_to_dual(Op op, Vector &dual) const;

  const Interface *interface;
  Vector nodal;
  Vector dual_nodal;
  PerGlob<StoredMatrix> blocks;
  /// For each subdomain, the globs that have one.
  std::vector<std::vector<int>> with_blocks;
};

} // namespace suture
