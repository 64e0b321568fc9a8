#pragma once

#include "linear/krylov.h"

namespace suture {

using BlockOperator = std::function<Vectors(Vectors)>;

/// A X = B, as KrylovProblem is A x = b.
struct BlockProblem {
  BlockOperator matrix;
  BlockOperator preconditioner;
  const InnerProduct &dot;
  /// The size of a residual.
  std::function<double(const Vector &)> measure;
};

/// Conjugate gradients for several right-hand sides, each with its own control. Every step applies
/// the operators to a block, and every solution gains from the directions of all (O'Leary, "The
/// block conjugate gradient algorithm and related methods"). The right-hand sides may depend on
/// each other.
std::vector<KrylovResult> block_conjugate_gradients(const BlockProblem &problem, Vectors b,
                                                    Vectors &x,
                                                    const std::vector<KrylovControl> &controls,
                                                    Directions &directions);

} // namespace suture
