#include "materials/tensors.h"

#include <cmath>
#include <limits>

namespace suture::hyperelastic {
namespace {

/// Jacobi's method converges quadratically, and takes four or five.
constexpr int max_sweeps = 20;

void rotate(double &first, double &second, double cosine, double sine) {
  const double rotated = cosine * first - sine * second;
  second = sine * first + cosine * second;
  first = rotated;
}

/// Turns the axes p and q so that a(p, q) vanishes.
void annihilate(int p, int q, Matrix3 &a, Matrix3 &vectors) {
  const double half_gap = (a(q, q) - a(p, p)) / 2;
  const double radius = std::sqrt(half_gap * half_gap + a(p, q) * a(p, q));
  const double tangent = a(p, q) / (half_gap + std::copysign(radius, half_gap));
  const double cosine = 1 / std::sqrt(1 + tangent * tangent);
  const int r = 3 - p - q;
  a(p, p) -= tangent * a(p, q);
  a(q, q) += tangent * a(p, q);
  a(p, q) = a(q, p) = 0;
  rotate(a(r, p), a(r, q), cosine, tangent * cosine);
  a(p, r) = a(r, p);
  a(q, r) = a(r, q);
  for (int i = 0; i < 3; ++i)
    rotate(vectors(i, p), vectors(i, q), cosine, tangent * cosine);
}

} // namespace

// The closed form would be faster, but loses half of the digits where two values are close.
Eigensystem eigensystem(Matrix3 a) {
  double squared_norm = 0;
  for (const double entry : a.entries)
    squared_norm += entry * entry;
  constexpr double rounding = std::numeric_limits<double>::epsilon();
  Matrix3 vectors = Matrix3::identity();
  bool is_diagonal = false;
  for (int sweep = 0; sweep < max_sweeps && !is_diagonal; ++sweep) {
    is_diagonal = true;
    for (int p = 0; p < 2; ++p)
      for (int q = p + 1; q < 3; ++q)
        if (a(p, q) * a(p, q) > rounding * rounding * squared_norm) {
          annihilate(p, q, a, vectors);
          is_diagonal = false;
        }
  }
  return {{a(0, 0), a(1, 1), a(2, 2)}, vectors};
}

} // namespace suture::hyperelastic
