#pragma once

#include <suture/report.h>

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace suture {

struct Probe {
  std::array<double, 3> point{};
  std::array<double, 3> displacement{};
  double pressure = 0;
  /// xx, yy, zz, xy, yz, xz.
  std::array<double, 6> stress{};
  double von_mises = 0;
};

struct ErrorNorms {
  std::optional<double> displacement_l2;
  std::optional<double> displacement_h1;
  std::optional<double> pressure_l2;
};

/// The outcome of one load case. The same on all ranks.
struct LoadCaseResult {
  std::string name;
  Report solve;
  double compliance = 0;
  /// By boundary name, in the order of the parameter file.
  std::vector<std::pair<std::string, std::array<double, 3>>> reactions;
  std::vector<Probe> probes;
  ErrorNorms errors;
};

/// The outcome of one run, from which summary.json is written.
struct Summary {
  int dimension = 3;
  bool is_flow = false;
  std::string element;
  int n_ranks = 1;
  int n_subdomains = 0;
  /// Subdomains are solved as their connected pieces.
  int n_pieces = 0;
  std::int64_t n_cells = 0;
  /// Displacement unknowns, prescribed ones included, and those of them that are free.
  std::int64_t n_displacements = 0;
  std::int64_t n_free_displacements = 0;
  std::int64_t n_pressures = 0;
  std::vector<LoadCaseResult> load_cases;

  /// As Timings::phases(): mesh, assembly, setup, solve, output and total, and parts of them.
  std::vector<std::pair<std::string, double>> seconds;
  double peak_memory_mb = 0;
  double largest_rank_memory_mb = 0;
};

} // namespace suture
