#pragma once

#include "input/settings.h"

namespace suture {

/// One of Settings::load_cases as it is at a time. An expression that names `time` is taken as
/// written, and all other loads and prescribed values grow linearly up to the end time. Throws
/// InputError where an expression has no value at this time.
LoadCase at_time(const Settings &settings, const LoadCase &load_case, double time);

} // namespace suture
