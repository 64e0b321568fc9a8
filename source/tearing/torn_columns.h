#pragma once

#include "tearing/weights.h"

#include <map>
#include <tuple>
#include <vector>

namespace suture {

/// The columns of a tall sparse matrix that reach one subdomain, and their values on its interface.
struct ColumnBlock {
  /// Ascending.
  std::vector<int> numbers;
  Matrix values;

  auto members() { return std::tie(numbers, values); }
};

ColumnBlock to_column_block(const std::map<int, Vector> &columns, int n_rows);

/// Many torn interface vectors, each of which lives on a few subdomains.
using TornColumns = std::vector<ColumnBlock>;

/// Each column less its weighted average, B_D^T B X, or the transposed operation.
TornColumns remove_average(Op op, const Interface &interface, const Weights &weights,
                           const TornColumns &columns);

} // namespace suture
