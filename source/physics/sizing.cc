#include "physics/sizing.h"

#include <suture/errors.h>
#include <suture/log.h>

#include <fmt/format.h>

#include <unistd.h>

#include <fstream>

namespace suture {
namespace {

struct ElementSizes {
  /// In the bulk of a regular mesh.
  double nodes_per_cell;
  double cells_per_subdomain;
};

ElementSizes sizes_of(const ElementType &element, int dimension) {
  // By kind of basis: linear, quadratic, quadratic with bubbles.
  constexpr std::array<ElementSizes, 2> quadrilaterals{{{1, 676}, {4, 169}}};
  constexpr std::array<ElementSizes, 2> hexahedra{{{1, 512}, {8, 64}}};
  constexpr std::array<ElementSizes, 3> triangles{{{0.5, 1352}, {2, 338}, {3, 242}}};
  constexpr std::array<ElementSizes, 3> tetrahedra{{{0.2, 2560}, {1.4, 350}, {4.4, 135}}};
  const int kind = static_cast<int>(element.displacement);
  if (element.is_for_simplices)
    return dimension == 2 ? triangles[kind] : tetrahedra[kind];
  return dimension == 2 ? quadrilaterals[kind] : hexahedra[kind];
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

/// Infinite if the file is missing or says "max".
double limit_in(const std::string &path) {
  double bytes = 0;
  return std::ifstream(path) >> bytes ? bytes : infinity;
}

/// The tightest limit of this process's control groups and their ancestors, in version 1 or 2.
double control_group_limit() {
  double limit = infinity;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool is_version_1 = line.find(":memory:") != std::string::npos;
    if ((!is_version_1 && line.rfind("0::", 0) != 0) || line.find('/') == std::string::npos)
      continue;
    for (std::string path = line.substr(line.find('/'));; path.erase(path.rfind('/'))) {
      limit = std::min(
          limit, limit_in(is_version_1 ? "/sys/fs/cgroup/memory" + path + "/memory.limit_in_bytes"
                                       : "/sys/fs/cgroup" + path + "/memory.max"));
      if (path.empty())
        break;
    }
  }
  return limit;
}

/// This rank's share of its machine's memory.
double available_bytes(const Communicator &comm) {
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(comm.get(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  const int n_ranks_here = Communicator(machine).size();
  MPI_Comm_free(&machine);
  const double physical =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGE_SIZE));
  return std::min(physical, control_group_limit()) / n_ranks_here;
}

std::string rounded(double value) {
  if (value >= 1e15)
    return fmt::format("{:.1e}", value);
  return value < 100 ? fmt::format("{:.1f}", value) : with_commas(std::llround(value));
}

} // namespace

double target_subdomain_cells(const ElementType &element, int dimension) {
  return sizes_of(element, dimension).cells_per_subdomain;
}

void check_memory(const Settings &settings, const ElementType &element, double n_cells,
                  const Communicator &comm) {
  const int dimension = settings.dimension;
  const double n_unknowns = dimension * n_cells * sizes_of(element, dimension).nodes_per_cell;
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
