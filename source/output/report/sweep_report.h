#pragma once

#include "output/report/run_report.h"
#include "output/report/sweep_table.h"

namespace suture {

/// What some of a sweep's runs have said.
struct SweepMessage {
  enum class Kind { note, warning, error };
  Kind kind = Kind::note;
  std::string text;
  /// Their folders.
  std::vector<std::string> runs;
};

/// "Warning in run-1, run-3: ...".
std::string message_text(const SweepMessage &message, std::size_t n_runs);

/// The content of a sweep's report.html.
std::string sweep_report(const std::vector<std::string> &parameter_names,
                         const std::vector<SweepRow> &rows,
                         const std::vector<SweepMessage> &messages, const ReportOrigin &origin);

} // namespace suture
