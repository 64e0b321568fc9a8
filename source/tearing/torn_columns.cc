#include "tearing/torn_columns.h"

#include "tearing/glob_exchange.h"

#include <algorithm>

namespace suture {

namespace {
void apply(Op op, const Weights &weights, TornColumns &columns) {
  for (int s = 0; s < static_cast<int>(columns.size()); ++s)
    for (int j = 0; j < columns[s].values.n_columns(); ++j)
      weights.apply(op, s, columns[s].values.column(j));
}

/// The numbers and values of the columns that are not zero on a glob.
ColumnBlock part_on(const Glob &glob, const ColumnBlock &columns) {
  const Matrix rows = select_rows(columns.values, glob.unknowns);
  std::vector<int> places;
  std::vector<int> numbers;
  for (int j = 0; j < rows.n_columns(); ++j)
    if (column_norm(rows, j) > 0) {
      places.push_back(j);
      numbers.push_back(columns.numbers[j]);
    }
  return {numbers, select_columns(rows, places)};
}

/// The sums over the sharers. Every column of a subdomain keeps a place there.
TornColumns sum(const Interface &interface, const TornColumns &columns) {
  std::vector<std::map<int, Vector>> sums(columns.size());
  const auto column_of = [&](int s, int number) -> Vector & {
    return sums[s].try_emplace(number, interface.n_unknowns(s)).first->second;
  };
  all_gather_on_globs(
      interface, [&](int s, int g) { return part_on(interface.globs(s)[g], columns[s]); },
      [&](int s, int g, const std::vector<ColumnBlock> &parts) {
        const std::vector<int> &unknowns = interface.globs(s)[g].unknowns;
        for (const ColumnBlock &part : parts) {
          const double *value = part.values.data();
          for (const int number : part.numbers) {
            Vector &column = column_of(s, number);
            for (const int unknown : unknowns)
              column[unknown] += *value++;
          }
        }
      });

  TornColumns result(columns.size());
  for (int s = 0; s < interface.n_subdomains(); ++s) {
    for (const int number : columns[s].numbers)
      column_of(s, number);
    result[s] = to_column_block(sums[s], interface.n_unknowns(s));
    sums[s].clear();
  }
  return result;
}
} // namespace

ColumnBlock to_column_block(const std::map<int, Vector> &columns, int n_rows) {
  ColumnBlock result{{}, Matrix(n_rows, static_cast<int>(columns.size()))};
  double *next = result.values.data();
  for (const auto &[number, column] : columns) {
    result.numbers.push_back(number);
    next = std::copy(column.begin(), column.end(), next);
  }
  return result;
}

TornColumns remove_average(Op op, const Interface &interface, const Weights &weights,
                           const TornColumns &columns) {
  TornColumns result = columns;
  if (op == Op::plain)
    apply(op, weights, result);
  result = sum(interface, result);
  if (op == Op::transposed)
    apply(op, weights, result);

  for (std::size_t s = 0; s < result.size(); ++s) {
    auto &[numbers, values] = result[s];
    scale(values, -1);
    for (int j = 0; j < columns[s].values.n_columns(); ++j) {
      const auto place = std::lower_bound(numbers.begin(), numbers.end(), columns[s].numbers[j]);
      for (int i = 0; i < values.n_rows(); ++i)
        values(i, static_cast<int>(place - numbers.begin())) += columns[s].values(i, j);
    }
  }
  return result;
}

} // namespace suture
