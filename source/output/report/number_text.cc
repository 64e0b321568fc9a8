#include "output/report/number_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace suture {

std::string vector_text(const std::array<double, 3> &vector, int dimension) {
  // Half a unit in the seventh digit, which is the last one shown.
  constexpr double invisible_share = 5e-8;
  double largest = 0;
  for (int i = 0; i < dimension; ++i)
    largest = std::max(largest, std::abs(vector[i]));
  std::string text;
  for (int i = 0; i < dimension; ++i) {
    const bool is_invisible = vector[i] == 0 || std::abs(vector[i]) < invisible_share * largest;
    text += fmt::format("{}{:.7g}", i == 0 ? "(" : ", ", is_invisible ? 0 : vector[i]);
  }
  return text + ')';
}

std::string axial_vector_text(const std::array<double, 3> &vector, int dimension) {
  return dimension == 3 ? vector_text(vector, 3) : fmt::format("{:.7g}", vector[2]);
}

} // namespace suture
