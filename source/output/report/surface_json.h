#pragma once

#include "output/report/summary_json.h"
#include "output/report/surface.h"

namespace suture {

/// The surface as page/surface.js reads it: arrays are little-endian bytes in base 64.
Json surface_json(const Surface &surface);

} // namespace suture
