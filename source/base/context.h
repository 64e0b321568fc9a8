#pragma once

#include "base/communicator.h"
#include <suture/log.h>
#include <suture/timings.h>

namespace suture {

/// What every parallel stage of a run is given.
struct Context {
  Communicator comm;
  Log &log;
  Timings &timings;
};

} // namespace suture
