#pragma once

// Where a law is not to be trusted.

#include "input/law_settings.h"

namespace suture {

/// Before a run: a poor fit, and a law that turns unstable in a standard test.
std::vector<std::string> law_warnings(const MaterialSettings &material);

/// The principal stretches, in any order, at two points of a material.
struct StretchRange {
  /// Keeps them if they are more extreme.
  void include(const hyperelastic::Triple &stretches);

  /// Where the largest stretch of all is, and where the smallest is.
  hyperelastic::Triple most_stretched{1, 1, 1};
  hyperelastic::Triple most_compressed{1, 1, 1};
};

/// Whether range_warnings() can have anything to say.
bool has_limited_range(const MaterialSettings &material);

/// After a run: stretches beyond the test data, or beyond the law's stability.
std::vector<std::string> range_warnings(const MaterialSettings &material,
                                        const StretchRange &range);

} // namespace suture
