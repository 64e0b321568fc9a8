#pragma once

#include "output/report/console.h"
#include "output/report/summary.h"

namespace suture {

/// Prints the results of each load case, and what the run has cost.
void print_summary(const Summary &summary, Console &console);

} // namespace suture
