#pragma once

namespace suture {

/// The floating-point operations that this rank's linear algebra has done so far.
inline double &counted_flops() {
  static double count = 0;
  return count;
}

/// The bytes of matrices and factors that it has read in products and solves with single vectors.
inline double &counted_bytes() {
  static double count = 0;
  return count;
}

} // namespace suture
