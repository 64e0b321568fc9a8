#pragma once

#include "output/report/history_table.h"

#include <string>

namespace suture {

/// What a report says about its own making.
struct ReportOrigin {
  /// The name of the parameter file.
  std::string title;
  /// The program's version and the date.
  std::string subtitle;
};

/// The content of one run's report.html. `parameters` is the file that repeats the run. A nonlinear
/// run has a history for each load case.
std::string run_report(const Summary &summary, const ReportOrigin &origin,
                       const std::string &parameters,
                       const std::vector<HistoryTable> &histories = {});

} // namespace suture
