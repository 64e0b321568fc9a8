// Most products in a set-up are narrow or triangular. BLAS then spends a quarter of its time on
// copying both factors into its own layout, and its routines for triangles are slower still. This
// kernel reads B where it is, and passes over the tiles above a diagonal.

#include "linear/small_products.h"

#include "linear/blas.h"
#include "linear/flops.h"

#include <algorithm>
#include <array>
#include <cstring>

namespace suture {

namespace {
struct Product {
  Panel c;
  bool keep;
  double factor;
  Panel a;
  StridedMatrix b;
  Shape shape;
};

void multiply_by_blas(const Product &p) {
  // Narrow strips waste little above the diagonal; wide ones repay the copies of a large panel.
  const int strip = p.shape == Shape::full ? p.c.n_columns : p.c.n_rows > 1000 ? 192 : 24;
  const bool is_plain = p.b.row_step == 1 && p.b.column_step >= p.a.n_columns;
  for (int j = 0; j < p.c.n_columns; j += strip)
    blas::gemm('N', is_plain ? 'N' : 'T', p.c.n_rows - j, std::min(strip, p.c.n_columns - j),
               p.a.n_columns, p.factor, p.a.values + j, p.a.stride,
               p.b.values + j * p.b.column_step,
               static_cast<int>(is_plain ? p.b.column_step : p.b.row_step), p.keep ? 1 : 0,
               p.c.column(j) + j, p.c.stride);
}

/// Keeps a tile of C in registers of so many lanes: three for each of its columns.
template <int lanes, int tile_columns>
class Tiles {
public:
  /// C has at least `lanes` rows.
  static void multiply(const Product &p) {
    for (int k = 0; k < p.a.n_columns; k += block_depth)
      for (int j = 0; j < p.c.n_columns; j += block_columns) {
        const int top = p.shape == Shape::lower ? j : 0;
        const Product block{
            p.c.part(top, p.c.n_rows - top, j, std::min(block_columns, p.c.n_columns - j)),
            p.keep || k > 0,
            p.factor,
            p.a.part(top, p.a.n_rows - top, k, std::min(block_depth, p.a.n_columns - k)),
            {p.b.values + k * p.b.row_step + j * p.b.column_step, p.b.row_step, p.b.column_step},
            p.shape};
        for (int i = 0; i < block.c.n_rows; i += 3 * lanes)
          if (const int height = block.c.n_rows - i; height > 2 * lanes)
            multiply_strip<3>(block, i);
          else if (height > lanes)
            multiply_strip<2>(block, i);
          else
            multiply_strip<1>(block, i);
      }
  }

private:
  // GCC ignores this attribute in an alias that depends on a template's parameter.
  // NOLINTNEXTLINE(modernize-use-using)
  typedef double Register __attribute__((vector_size(lanes * sizeof(double))));

  /// A strip of A stays in the first-level cache, and a block of B in the second.
  static constexpr int block_depth = 128;
  static constexpr int block_columns = 192;

  // NOLINTBEGIN(modernize-avoid-c-arrays)
  /// Some rows of A, times the factor. Where they do not fill the last register, that overlaps the
  /// rows before.
  template <int height>
  struct Strip {
    Register values[block_depth][height];
    std::array<int, height> first_rows;
  };

  template <int height>
  static void multiply_strip(const Product &p, int first_row) {
    Strip<height> strip;
    Register factors[height];
    for (int v = 0; v < height; ++v) {
      strip.first_rows[v] = std::min(first_row + v * lanes, p.c.n_rows - lanes);
      factors[v] = Register{} + p.factor;
    }
    // The rows that overlap must not be added twice.
    const int n_repeated = first_row + (height - 1) * lanes - strip.first_rows[height - 1];
    for (int lane = 0; p.keep && lane < n_repeated; ++lane)
      factors[height - 1][lane] = 0;
    for (int k = 0; k < p.a.n_columns; ++k)
#pragma GCC unroll 3
      for (int v = 0; v < height; ++v) {
        const double *from = p.a.column(k) + strip.first_rows[v];
        __builtin_prefetch(from + 4 * lanes - 1, 0, 2);
        Register given;
        std::memcpy(&given, from, sizeof(Register));
        strip.values[k][v] = factors[v] * given;
      }
    const int end = p.shape == Shape::lower ? std::min(p.c.n_columns, first_row + height * lanes)
                                            : p.c.n_columns;
    multiply_tiles<height, tile_columns>(p, strip, 0, end);
  }

  template <int height, int width>
  static void multiply_tiles(const Product &p, const Strip<height> &strip, int j, int end) {
    for (; j + width <= end; j += width)
      multiply_tile<height, width>(p, strip, j);
    if constexpr (width > 1)
      multiply_tiles<height, width / 2>(p, strip, j, end);
  }

  template <int height, int width>
  static void multiply_tile(const Product &p, const Strip<height> &strip, int first_column) {
    double *const corner = p.c.column(first_column);
    const std::ptrdiff_t c_stride = p.c.stride;
    const auto rows = strip.first_rows;
#pragma GCC unroll 8
    for (int j = 0; j < width; ++j)
#pragma GCC unroll 3
      for (int v = 0; v < height; ++v)
        __builtin_prefetch(corner + j * c_stride + rows[v] + lanes - 1, 1, 3);

    Register sums[width][height] = {};
    const double *b = p.b.values + first_column * p.b.column_step;
    for (int k = 0; k < p.a.n_columns; ++k, b += p.b.row_step)
#pragma GCC unroll 8
      for (int j = 0; j < width; ++j)
#pragma GCC unroll 3
        for (int v = 0; v < height; ++v)
          sums[j][v] += strip.values[k][v] * b[j * p.b.column_step];

    const bool keep = p.keep;
#pragma GCC unroll 8
    for (int j = 0; j < width; ++j) {
      double *column = corner + j * c_stride;
#pragma GCC unroll 3
      for (int v = 0; v < height; ++v) {
        if (keep) {
          Register given;
          std::memcpy(&given, column + rows[v], sizeof(Register));
          sums[j][v] += given;
        }
      }
      // From the last register up, since its repeated lanes may lack their product.
#pragma GCC unroll 3
      for (int v = height - 1; v >= 0; --v)
        std::memcpy(column + rows[v], &sums[j][v], sizeof(Register));
    }
  }
  // NOLINTEND(modernize-avoid-c-arrays)
};

#ifdef __x86_64__
__attribute__((target("avx512f"), flatten)) void multiply_with_avx512(const Product &p) {
  Tiles<8, 8>::multiply(p);
}

__attribute__((target("avx2,fma"), flatten)) void multiply_with_avx2(const Product &p) {
  Tiles<4, 4>::multiply(p);
}
#endif
} // namespace

void multiply_panels(const Panel &c, double keep, double factor, const Panel &a,
                     const StridedMatrix &b, Shape shape) {
  if (c.n_rows == 0 || c.n_columns == 0 || a.n_columns == 0)
    return;
  const int n_above = shape == Shape::lower ? c.n_columns - 1 : 0;
  counted_flops() += (2. * c.n_rows - n_above) * c.n_columns * a.n_columns;
  const Product product{c, keep != 0, factor, a, b, shape};
#ifdef __x86_64__
  if (c.n_rows >= 8 && __builtin_cpu_supports("avx512f"))
    return multiply_with_avx512(product);
  if (c.n_rows >= 4 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    return multiply_with_avx2(product);
#endif
  multiply_by_blas(product);
}

} // namespace suture
