#include "output/report/sweep_report.h"

#include "input/text.h"
#include "output/report/html_page.h"
#include "output/report/summary_text.h"
#include <suture/log.h>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cstdlib>
#include <set>

namespace suture {

namespace {

using Kind = SweepColumn::Kind;
using Tone = HtmlPage::Tone;

/// sweep.csv has every digit, and a reader wants six.
std::string shortened(const std::string &cell) {
  char *end = nullptr;
  const double value = std::strtod(cell.c_str(), &end);
  const bool is_fraction = *end == '\0' && cell.find('.') != std::string::npos;
  return is_fraction ? fmt::format("{:.6g}", value) : cell;
}

void add_verdict(const std::vector<SweepRow> &rows, const std::vector<SweepMessage> &messages,
                 HtmlPage &page) {
  const auto n_runs = static_cast<long long>(rows.size());
  const auto n_converged = std::count_if(rows.begin(), rows.end(), [](const SweepRow &row) {
    return row.summary && overall_report(*row.summary).converged;
  });
  page.paragraph(fmt::format("{} of {} converged.{}", with_commas(n_converged),
                             counted(n_runs, "run"),
                             n_converged < n_runs ? " The curves leave out the others." : ""),
                 n_converged < n_runs ? Tone::error : Tone::good);
  constexpr Tone tones[] = {Tone::note, Tone::warning, Tone::error};
  for (const SweepMessage &message : messages)
    page.paragraph(message_text(message, rows.size()), tones[static_cast<int>(message.kind)]);
}

/// Such a curve shows the mesh as much as the design.
void add_singular_peaks(const std::vector<SweepRow> &rows, HtmlPage &page) {
  std::set<std::string> peaks;
  for (const SweepRow &row : rows) {
    if (!row.summary)
      continue;
    for (const LoadCaseResult &result : row.summary->load_cases)
      for (const auto &[material, extremes] : result.extremes)
        for (const auto &[quantity, peak] : named_peaks(*row.summary, extremes))
          if (peak.at_singular_corner)
            peaks.insert(fmt::format("{} in {}", quantity, material));
  }
  if (!peaks.empty())
    page.paragraph(fmt::format("In at least one run, these peaks are at a sharp corner or the edge "
                               "of a support, and will grow as the mesh is refined: {}.",
                               join({peaks.begin(), peaks.end()}, "; ")),
                   Tone::note);
}

void add_table(const std::vector<SweepColumn> &columns, const std::vector<SweepRow> &rows,
               HtmlPage &page) {
  HtmlPage::Row titles;
  std::vector<HtmlPage::Row> table(rows.size());
  for (const auto &[kind, title, cells] : columns) {
    const bool is_shown_figure =
        title == "unknowns" || title == "iterations" || title == "compliance";
    if (kind == Kind::message || (kind == Kind::figure && !is_shown_figure))
      continue;
    titles.push_back(replaced(title, "/", "\n"));
    for (std::size_t run = 0; run < rows.size(); ++run)
      table[run].push_back(kind == Kind::parameter ? cells[run] : shortened(cells[run]));
  }
  std::vector<std::string> links;
  links.reserve(rows.size());
  for (const SweepRow &row : rows)
    links.push_back(row.folder + (row.summary ? "/report.html" : "/log.txt"));
  page.table("", titles, table, links);
}

} // namespace

std::string message_text(const SweepMessage &message, std::size_t n_runs) {
  constexpr const char *kinds[] = {"Note", "Warning", "Error"};
  return fmt::format("{} in {}: {}", kinds[static_cast<int>(message.kind)],
                     message.runs.size() == n_runs ? "every run" : join(message.runs, ", "),
                     message.text);
}

std::string sweep_report(const std::vector<std::string> &parameter_names,
                         const std::vector<SweepRow> &rows,
                         const std::vector<SweepMessage> &messages, const ReportOrigin &origin) {
  const std::vector<SweepColumn> columns = sweep_columns(parameter_names, rows);
  HtmlPage page(origin.title, origin.subtitle);
  add_verdict(rows, messages, page);

  constexpr const char *kinds[] = {"run", "parameter", "status", "figure", "result", "message"};
  Json data;
  for (const auto &[kind, title, cells] : columns)
    data.push_back({{"kind", kinds[static_cast<int>(kind)]}, {"title", title}, {"cells", cells}});
  page.heading("Curves");
  page.figure("curves", data);
  add_singular_peaks(rows, page);

  page.heading("Runs");
  page.paragraph(
      "Each run has a report of its own in its folder, with the model and a view of the part.");
  add_table(columns, rows, page);
  return page.text();
}

} // namespace suture
