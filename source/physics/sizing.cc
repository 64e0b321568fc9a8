#include "physics/sizing.h"

#include "base/machine_memory.h"
#include <suture/errors.h>
#include <suture/log.h>

#include <fmt/format.h>

#include <cmath>

namespace suture {
namespace {

/// In the bulk of a regular mesh.
double nodes_for_each_cell(const ElementType &element, int dimension) {
  if (!element.is_for_simplices)
    return std::pow(element.order(), dimension);
  // Linear, quadratic, and quadratic with bubbles.
  constexpr std::array triangles{0.5, 2.0, 3.0};
  constexpr std::array tetrahedra{0.2, 1.4, 4.4};
  return (dimension == 2 ? triangles : tetrahedra)[static_cast<int>(element.displacement)];
}

/// Of the whole run, over all ranks.
double estimated_bytes(const Settings &settings, const ElementType &element, double n_unknowns) {
  const bool is_3d = settings.dimension == 3;
  const double decomposed = n_unknowns * (is_3d && element.order() == 2 ? 4500 : 1500);
  if (settings.solver.method != Method::direct)
    return decomposed;
  // The factor under nested dissection.
  const double n_entries =
      is_3d ? 15 * std::pow(n_unknowns, 4.0 / 3) : 6 * n_unknowns * std::log2(n_unknowns);
  return decomposed / 2 + sizeof(double) * n_entries;
}

std::string rounded(double value) {
  if (value >= 1e15)
    return fmt::format("{:.1e}", value);
  return value < 100 ? fmt::format("{:.1f}", value) : with_commas(std::llround(value));
}

} // namespace

void check_memory(const Settings &settings, const ElementType &element, double n_cells,
                  const Communicator &comm) {
  const int dimension = settings.dimension;
  const double n_unknowns = dimension * n_cells * nodes_for_each_cell(element, dimension);
  const double needed = estimated_bytes(settings, element, n_unknowns);
  // Ranks carry equal loads, so the one with the least memory decides.
  const double available = comm.min(available_bytes(comm)) * comm.size();
  if (needed > available)
    throw InputError(fmt::format(
        "{}: about {} unknowns would need about {} GB of memory, and there are {} GB. Use a "
        "coarser mesh, fewer Refinements{} or more machines.",
        settings.mesh.origin, rounded(n_unknowns), rounded(needed / 1e9), rounded(available / 1e9),
        settings.solver.method == Method::direct ? ", an iterative Method" : ""));
}

} // namespace suture
