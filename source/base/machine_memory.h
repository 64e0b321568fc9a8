#pragma once

#include "base/communicator.h"

namespace suture {

/// This rank's share of its machine's memory, within the limits of its control groups. Collective.
double available_bytes(const Communicator &comm);

/// The most that this process has held so far.
double peak_memory_mb();

} // namespace suture
