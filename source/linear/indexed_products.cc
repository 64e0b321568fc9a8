#include "linear/indexed_products.h"

#include "linear/flops.h"
#include "linear/lanes.h"
#include "linear/vectorize.h"

namespace suture {

namespace {
/// So many columns share each look-up of an entry. A cell has up to four pressures.
constexpr int strip_width = 4;

// NOLINTBEGIN(modernize-avoid-c-arrays)
template <int width>
void gather_strips(double factor, const double *g, std::ptrdiff_t m, int n, const int *entries,
                   const double *x, double *y) {
  for (; n >= width; n -= width, g += width * m, y += width) {
    Lanes sums[width] = {};
    double rests[width] = {};
    std::ptrdiff_t i = 0;
    for (; i + n_lanes <= m; i += n_lanes) {
      const Lanes given{x[entries[i]], x[entries[i + 1]], x[entries[i + 2]], x[entries[i + 3]]};
#pragma GCC unroll 4
      for (int j = 0; j < width; ++j)
        sums[j] += lanes_at(g + j * m + i) * given;
    }
    for (; i < m; ++i) {
#pragma GCC unroll 4
      for (int j = 0; j < width; ++j)
        rests[j] += g[j * m + i] * x[entries[i]];
    }
#pragma GCC unroll 4
    for (int j = 0; j < width; ++j)
      y[j] += factor * (total(sums[j]) + rests[j]);
  }
  if constexpr (width > 1)
    gather_strips<width - 1>(factor, g, m, n, entries, x, y);
}

template <int width>
void scatter_strips(double factor, const double *g, std::ptrdiff_t m, int n, const int *entries,
                    const double *x, double *y) {
  for (; n >= width; n -= width, g += width * m, x += width) {
    double amounts[width];
#pragma GCC unroll 4
    for (int j = 0; j < width; ++j)
      amounts[j] = factor * x[j];
    for (std::ptrdiff_t i = 0; i < m; ++i) {
      double sum = y[entries[i]];
#pragma GCC unroll 4
      for (int j = 0; j < width; ++j)
        sum += g[j * m + i] * amounts[j];
      y[entries[i]] = sum;
    }
  }
  if constexpr (width > 1)
    scatter_strips<width - 1>(factor, g, m, n, entries, x, y);
}
// NOLINTEND(modernize-avoid-c-arrays)
} // namespace

SUTURE_VECTORIZE void add_gathered_product(double factor, const Matrix &g, const int *entries,
                                           const double *x, double *y) {
  gather_strips<strip_width>(factor, g.data(), g.n_rows(), g.n_columns(), entries, x, y);
  counted_flops() += 2. * static_cast<double>(g.size());
}

SUTURE_VECTORIZE void add_scattered_product(double factor, const Matrix &g, const int *entries,
                                            const double *x, double *y) {
  scatter_strips<strip_width>(factor, g.data(), g.n_rows(), g.n_columns(), entries, x, y);
  counted_flops() += 2. * static_cast<double>(g.size());
}

} // namespace suture
