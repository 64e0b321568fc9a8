#pragma once

#include "input/law_warnings.h"
#include "output/response.h"
#include "physics/discrete_body.h"
#include <suture/log.h>

namespace suture {

/// The extreme stretches of each material over the states of a run at finite strain.
class ReachedStretches {
public:
  explicit ReachedStretches(const DiscreteBody &discrete_body)
      : body(discrete_body), ranges(body.settings.materials.size()) {}

  void include(const Response &response);
  /// Two for each material, on this rank. A resumed run includes those of its earlier part.
  std::vector<Point> extremes() const;
  void include(const std::vector<Point> &earlier_extremes);
  /// Where a material has left its test data, or its law has turned unstable. Collective.
  void warn(Log &log) const;

private:
  const DiscreteBody &body;
  /// On this rank.
  std::vector<StretchRange> ranges;
};

} // namespace suture
