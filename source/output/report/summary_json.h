#pragma once

// The content of summary.json, whose keys doc/results.md explains. Scripts rely on them, so a key
// is never renamed or given another meaning.

#include "output/report/summary.h"

#include <nlohmann/json_fwd.hpp>

#include <string>
#include <vector>

namespace suture {

/// It keeps the order of its keys, and writes null for a number that is not finite.
using Json = nlohmann::ordered_json;

/// One load case, with all that it shares with the others.
Json load_case_json(const Summary &summary, const LoadCaseResult &result);

/// The run as a whole, with the results and the folder of each load case under "load_cases".
Json overview_json(const Summary &summary, const std::vector<std::string> &folders);

} // namespace suture
