#pragma once

namespace suture {

/// What a load path has added up since the body was at rest.
struct PathTally {
  int n_steps = 0;
  int newton_iterations = 0;
  int linear_iterations = 0;
  /// Of an enclosed part at an output, as a share of its volume.
  double largest_volume_change = 0;
};

} // namespace suture
