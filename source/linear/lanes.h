#pragma once

// For kernels whose loops are too short for the compiler's own vectorization, which takes up to 16
// values at a time and leaves the rest to a scalar loop.

#include <cstddef>

namespace suture {

/// As many values as a register of AVX2 holds. GCC passes wider vectors through memory there.
constexpr int n_lanes = 4;
using Register = double __attribute__((vector_size(n_lanes * sizeof(double))));
/// The same anywhere in an array.
using Lanes = double __attribute__((vector_size(sizeof(Register)), aligned(8), may_alias));

inline void load(const double *values, Lanes &lanes) {
  lanes = *reinterpret_cast<const Lanes *>(values);
}
inline void load(const float *values, Lanes &lanes) {
  lanes = Lanes{values[0], values[1], values[2], values[3]};
}
inline Lanes &lanes_at(double *values) { return *reinterpret_cast<Lanes *>(values); }
inline const Lanes &lanes_at(const double *values) {
  return *reinterpret_cast<const Lanes *>(values);
}

inline double total(const Lanes &v) { return (v[0] + v[2]) + (v[1] + v[3]); }

/// In bytes.
constexpr std::size_t cache_line = 64;

/// Asks memory for values that will be read soon.
template <typename Number>
void prefetch(const Number *values, std::size_t n) {
  for (std::size_t k = 0; k < n; k += cache_line / sizeof(Number))
    __builtin_prefetch(values + k, 0, 2);
}

} // namespace suture
