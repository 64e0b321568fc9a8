#include "tearing/rigid_motions.h"

#include "linear/dense.h"
#include "tearing/mechanisms.h"

#include <algorithm>
#include <cmath>

namespace suture {

namespace {
/// A motion is held weakly if less than this share of its length lies in prescribed directions. Its
/// flexibility goes with the inverse square, and would cost the dual methods over four digits.
constexpr double weak_share = 1e-2;

Matrix with_largest_entry_one(Matrix rows) {
  double largest = 0;
  for (std::size_t k = 0; k < rows.size(); ++k)
    largest = std::max(largest, std::abs(rows.data()[k]));
  scale(rows, largest > 0 ? 1 / largest : 0);
  return rows;
}

Matrix motions_allowed_by(const Matrix &restraints, const Matrix &modes) {
  Matrix basis;
  extend_basis(basis,
               restraints.n_rows() == 0
                   ? modes
                   : product(modes, null_space(restraints, geometric_rank_tolerance)),
               0);
  return basis;
}
} // namespace

Matrix firm_restraints(const SubdomainSystem &subdomain) {
  Matrix held = compress_rows(subdomain.restrained_modes);
  if (held.n_rows() == 0)
    return held;
  Matrix unit_motions;
  extend_basis(unit_motions, join_rows(held, compress_rows(subdomain.modes)),
               geometric_rank_tolerance);
  Matrix firm;
  extend_basis(firm, block(unit_motions, 0, held.n_rows(), 0, unit_motions.n_columns()),
               weak_share);
  return transposed_product(firm, held);
}

LooseMotions::LooseMotions(const SubdomainSystem &subdomain)
    : kernel(motions_allowed_by(join_rows(subdomain.restrained_modes,
                                          with_largest_entry_one(subdomain.elastic_restraints)),
                                subdomain.modes)) {
  Matrix all = kernel;
  if (kernel.n_columns() < subdomain.modes.n_columns()) {
    // Of six orthonormal columns, one is at least 0.4 from a space that lacks part of their span.
    constexpr double new_direction = 0.1;
    extend_basis(all, motions_allowed_by(firm_restraints(subdomain), subdomain.modes),
                 new_direction);
  }
  elastic = block(all, 0, all.n_rows(), kernel.n_columns(), all.n_columns() - kernel.n_columns());
}

} // namespace suture
