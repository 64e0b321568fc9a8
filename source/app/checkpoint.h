#pragma once

#include "input/expression.h"
#include "nonlinear/path_tally.h"
#include "output/report/summary.h"

#include <filesystem>

namespace suture {

struct DiscreteBody;

/// All that one rank needs to go on with a load case from one of its outputs.
struct Checkpoint {
  /// Counted from 1.
  int output = 0;
  /// Those of State, and of its field the values that this rank owns.
  std::vector<double> field{};
  std::vector<double> amplitudes{};
  std::vector<Point> contact_forces{};
  PathTally tally{};
  LoadHistory history{};
  /// As ReachedStretches::extremes().
  std::vector<Point> stretches{};
  /// Tells this rank's cells, nodes and moduli from others.
  std::uint32_t fingerprint = 0;
  std::vector<std::string> warnings{};
};

std::uint32_t fingerprint_of(const DiscreteBody &body);

/// Throws RunError.
void write_checkpoint(const std::filesystem::path &file, const Checkpoint &checkpoint);
/// Empty if the file is missing, cut short, changed, or no checkpoint.
std::optional<Checkpoint> read_checkpoint(const std::filesystem::path &file);

} // namespace suture
