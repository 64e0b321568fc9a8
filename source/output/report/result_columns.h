#pragma once

#include "output/report/summary.h"

namespace suture {

/// A run's reactions, motions, probes and peaks as single numbers, for a row of a table. Each is
/// named by its path in summary.json, such as "reactions/top/y". With several load cases, the path
/// starts with the name of the load case.
ByName<double> result_columns(const Summary &summary);

} // namespace suture
