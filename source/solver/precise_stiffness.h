#pragma once

#include "tearing/subdomain_system.h"

namespace suture {

/// The product with a subdomain's K, for displacements that are nearly rigid.
///
/// A translation should cause no force, but rounding in the assembly leaves each node on a spring
/// of about epsilon times its stiffness. Together these can carry a tenth of the load on a very
/// slender body. This product takes them out again, and sums in extended precision.
class PreciseStiffness {
public:
  PreciseStiffness(const SubdomainSystem &subdomain_system, int translations);

  /// y += K x.
  void multiply_add(const double *x, double *y) const;

private:
  std::vector<long double> product(const double *x) const;

  const SubdomainSystem &subdomain;
  int n_translations;
  /// The spurious force of each unit translation. It is zero next to a support, where the force is
  /// real.
  Matrix springs;
};

} // namespace suture
