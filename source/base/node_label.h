#pragma once

#include <cstdint>

namespace suture {

/// Names a node on every rank. Labels must look random, since they choose the owners of globs.
using NodeLabel = std::uint64_t;

} // namespace suture
