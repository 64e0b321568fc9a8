#pragma once

#include "output/report/summary.h"

#include <optional>
#include <string>
#include <vector>

namespace suture {

struct SweepRow {
  std::string folder;
  /// Of the swept parameters.
  std::vector<std::string> values;
  /// None if the run failed.
  std::optional<Summary> summary;
  /// "converged", "not converged", "bad input" or "failed".
  std::string status;
  std::string message;
};

/// Lays out a sweep for the console, so that each row can be printed as soon as its run ends.
class SweepTable {
public:
  /// Only the folders and values of `rows` are needed yet.
  SweepTable(const std::vector<std::string> &parameter_names, const std::vector<SweepRow> &rows);

  std::string header() const;
  std::string line(const SweepRow &row) const;

private:
  std::string layout(const std::vector<std::string> &labels,
                     const std::vector<std::string> &figures, const std::string &status) const;

  std::vector<std::string> titles;
  std::vector<std::size_t> widths;
};

struct SweepColumn {
  /// A figure is one of the sizes, counts and costs that every run has.
  enum class Kind { run, parameter, status, figure, result, message };
  Kind kind = Kind::run;
  std::string title;
  /// One for each run, and empty where the run has no such value.
  std::vector<std::string> cells;
};

/// In the order of their kinds. The results are the result_columns() of all runs.
std::vector<SweepColumn> sweep_columns(const std::vector<std::string> &parameter_names,
                                       const std::vector<SweepRow> &rows);

/// The content of sweep.csv.
std::string sweep_csv(const std::vector<std::string> &parameter_names,
                      const std::vector<SweepRow> &rows);

/// A CSV field that spreadsheets read as this text or number, and never as a formula.
std::string csv_field(const std::string &text);

} // namespace suture
