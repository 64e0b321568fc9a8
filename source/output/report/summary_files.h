#pragma once

#include "output/report/summary.h"

#include <filesystem>
#include <string>
#include <vector>

namespace suture {

/// The folder of each load case within its run's folder. A single load case needs none, and gets an
/// empty name.
std::vector<std::string> load_case_folders(const std::vector<std::string> &names);

/// Writes summary.json and convergence.csv, into the folders of load_case_folders(), which must
/// exist. Throws RunError.
void write_summary_files(const Summary &summary, const std::filesystem::path &folder);

} // namespace suture
