#pragma once

#include "estimators/splitting.h"
#include "tearing/torn_columns.h"

#include <memory>

namespace suture {

/// Forces J = B^T C_lambda, of which each column keeps one combination of the jumps at zero. They
/// need not be independent.
class JumpConstraints {
public:
  explicit JumpConstraints(const Interface &interface);

  /// Columns that are numbered from zero.
  void append(const TornColumns &more, int n_more);
  /// The agreement of all sharers of each glob.
  void append(const Constraints &constraints);
  /// Vereecke's: averaging changes no subdomain's volume.
  void append_volumes(const DecomposedSystem &system, const Weights &weights);

  const TornColumns &columns() const { return all; }
  int size() const { return n_columns; }

private:
  const Interface &interface;
  TornColumns all;
  int n_columns = 0;
};

/// Deflates a splitting by jump constraints. On rigid motions, with the balancing forces among the
/// constraints, that is FETI-2, P-FETI-2 and FETI-IA; on primal constraints it is FETI-DPIA.
std::unique_ptr<Estimator> two_level_estimator(const Tearing &tearing, const Splitting &splitting,
                                               const JumpConstraints &constraints, Log &log);

} // namespace suture
