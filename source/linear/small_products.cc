// Most products in a subdomain's set-up are narrow, so BLAS spends much of its time copying them
// into its own layout. This kernel reads them where they are. It is for processors with AVX2:
// OpenBLAS has such a kernel only for AVX-512.

#include "linear/small_products.h"

#include "linear/blas.h"
#include "linear/flops.h"

#include <algorithm>
#include <array>
#include <utility>

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace suture {

namespace {
#ifdef __x86_64__
constexpr int lanes = 4;
/// A tile of C fills 12 of the 16 registers.
constexpr int tile_vectors = 3;
constexpr int tile_rows = tile_vectors * lanes;
constexpr int tile_columns = 4;
/// A strip of A stays in the first-level cache.
constexpr int block_depth = 96;

struct Tile {
  double *c;
  std::ptrdiff_t c_stride;
  const double *a;
  std::ptrdiff_t a_stride;
  StridedMatrix b;
  int depth;
  int n_rows;
  bool keep;
  double factor;
};

// NOLINTBEGIN(modernize-avoid-c-arrays, portability-simd-intrinsics)
/// A ragged tile has only some of the rows of its last vector.
template <int n_vectors, int n_columns, bool is_ragged>
__attribute__((target("avx2,fma"))) void multiply_tile(const Tile &tile) {
  const __m256i mask = _mm256_cmpgt_epi64(_mm256_set1_epi64x(tile.n_rows - lanes * (n_vectors - 1)),
                                          _mm256_setr_epi64x(0, 1, 2, 3));
  __m256d sums[n_vectors][n_columns] = {};
  const double *a = tile.a;
  const double *b = tile.b.values;
  for (int k = 0; k < tile.depth; ++k, a += tile.a_stride, b += tile.b.row_step) {
    __m256d column[n_vectors];
#pragma GCC unroll 3
    for (std::ptrdiff_t v = 0; v < n_vectors; ++v)
      column[v] = is_ragged && v + 1 == n_vectors ? _mm256_maskload_pd(a + lanes * v, mask)
                                                  : _mm256_loadu_pd(a + lanes * v);
#pragma GCC unroll 4
    for (int j = 0; j < n_columns; ++j) {
      const __m256d entry = _mm256_set1_pd(b[j * tile.b.column_step]);
#pragma GCC unroll 3
      for (int v = 0; v < n_vectors; ++v)
        sums[v][j] = _mm256_fmadd_pd(column[v], entry, sums[v][j]);
    }
  }
  const __m256d factor = _mm256_set1_pd(tile.factor);
  const bool keep = tile.keep;
  const int n_last = tile.n_rows - lanes * (n_vectors - 1);
  const std::ptrdiff_t c_stride = tile.c_stride;
  double *const corner = tile.c;
#pragma GCC unroll 4
  for (int j = 0; j < n_columns; ++j)
#pragma GCC unroll 3
    for (std::ptrdiff_t v = 0; v < n_vectors; ++v) {
      double *c = corner + j * c_stride + lanes * v;
      const __m256d term = sums[v][j] * factor;
      if (is_ragged && v + 1 == n_vectors) { // a masked store is slow
#pragma GCC unroll 3
        for (int i = 0; i < lanes - 1; ++i)
          if (i < n_last)
            c[i] = keep ? c[i] + term[i] : term[i];
      } else {
        _mm256_storeu_pd(c, keep ? _mm256_loadu_pd(c) + term : term);
      }
    }
}
// NOLINTEND(modernize-avoid-c-arrays, portability-simd-intrinsics)

template <bool is_ragged, int... shapes>
constexpr auto make_kernels(std::integer_sequence<int, shapes...> /*shapes*/) {
  return std::array{
      &multiply_tile<shapes / tile_columns + 1, shapes % tile_columns + 1, is_ragged>...};
}

/// By the numbers of vectors and of columns.
template <bool is_ragged>
constexpr auto kernels =
    make_kernels<is_ragged>(std::make_integer_sequence<int, tile_vectors * tile_columns>());

void multiply_in_registers(const Panel &c, bool keep, double factor, const Panel &a,
                           const StridedMatrix &b) {
  for (int k = 0; k < a.n_columns; k += block_depth)
    for (int i = 0; i < c.n_rows; i += tile_rows) {
      const int height = std::min(tile_rows, c.n_rows - i);
      const auto *by_width = (height % lanes == 0 ? kernels<false> : kernels<true>).data() +
                             std::ptrdiff_t{(height - 1) / lanes} * tile_columns;
      Tile tile{c.values + i,
                c.stride,
                a.column(k) + i,
                a.stride,
                {b.values + k * b.row_step, b.row_step, b.column_step},
                std::min(block_depth, a.n_columns - k),
                height,
                keep || k > 0,
                factor};
      for (int j = 0; j < c.n_columns; j += tile_columns) {
        tile.c = c.column(j) + i;
        tile.b.values = b.values + k * b.row_step + j * b.column_step;
        by_width[std::min(tile_columns, c.n_columns - j) - 1](tile);
      }
    }
}

/// Whether the product is too small to repay BLAS's copies.
bool suits_registers(int n_columns, int depth) {
  constexpr int most_entries_of_b = 16'000;
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
         !__builtin_cpu_supports("avx512f") && 1. * n_columns * depth <= most_entries_of_b;
}
#endif
} // namespace

void multiply_panels(const Panel &c, double keep, double factor, const Panel &a,
                     const StridedMatrix &b) {
  if (c.n_rows == 0 || c.n_columns == 0 || a.n_columns == 0)
    return;
  counted_flops() += 2. * c.n_rows * c.n_columns * a.n_columns;
#ifdef __x86_64__
  if (suits_registers(c.n_columns, a.n_columns)) {
    multiply_in_registers(c, keep != 0, factor, a, b);
    return;
  }
#endif
  const bool is_plain = b.row_step == 1 && b.column_step >= a.n_columns;
  blas::gemm('N', is_plain ? 'N' : 'T', c.n_rows, c.n_columns, a.n_columns, factor, a.values,
             a.stride, b.values, static_cast<int>(is_plain ? b.column_step : b.row_step), keep,
             c.values, c.stride);
}

} // namespace suture
