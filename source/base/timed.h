#pragma once

#include <suture/timings.h>

namespace suture {

/// Returns what work() returns, and adds its time to a phase.
template <typename Work>
auto timed(Timings &timings, const std::string &phase, const Work &work) {
  const Timings::Scope scope(timings, phase);
  return work();
}

} // namespace suture
