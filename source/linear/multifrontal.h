#pragma once

// A partial factorization eliminates the first nodes of a matrix, its interior. On the other nodes,
// its border, that leaves the Schur complement
//
//   S = A_bb - A_bi A_ii^-1 A_ib.

#include "linear/factorization.h"
#include "linear/packed_symmetric.h"

#include <functional>
#include <memory>

namespace suture {

/// Returns the inverse of A_ii.
std::unique_ptr<Factorization> factorize_interior(const SparseMatrix &matrix, int n_interior_nodes,
                                                  const FactorizationOptions &options,
                                                  PackedSymmetric &schur_complement);

/// The inverse of A, but for that of S.
class Condensation {
public:
  virtual ~Condensation() = default;
  /// X = A^-1 X. The callback applies S^-1 to the border's values.
  virtual void solve_around(Vectors &x,
                            const std::function<void(Vectors &)> &solve_border) const = 0;
};

std::unique_ptr<Condensation> condense_interior(const SparseMatrix &matrix, int n_interior_nodes,
                                                const FactorizationOptions &options,
                                                PackedSymmetric &schur_complement);

} // namespace suture
