#include "output/report/number_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace suture {

namespace {

/// The component, or 0 if it is below half a unit in the last digit shown of the largest.
template <std::size_t n>
double visible(const std::array<double, n> &values, int component, int n_digits) {
  double largest = 0;
  for (const double value : values)
    largest = std::max(largest, std::abs(value));
  const double value = values[component];
  return std::abs(value) <= 0.5 * std::pow(10.0, -n_digits) * largest && std::isfinite(value)
             ? 0
             : value;
}

} // namespace

std::string vector_text(const std::array<double, 3> &vector, int dimension) {
  std::string text;
  for (int i = 0; i < dimension; ++i)
    text += fmt::format("{}{:.7g}", i == 0 ? "(" : ", ", visible(vector, i, 7));
  return text + ')';
}

std::string tensor_text(const std::array<double, 6> &tensor, int dimension) {
  std::string text;
  for (int k = 0; k < n_tensor_components(dimension); ++k)
    text += fmt::format("{}{} {:.5g}", k == 0 ? "" : ", ", tensor_component_names[k],
                        visible(tensor, k, 5));
  return text;
}

std::string axial_vector_text(const std::array<double, 3> &vector, int dimension) {
  return dimension == 3 ? vector_text(vector, 3) : fmt::format("{:.7g}", vector[2]);
}

} // namespace suture
