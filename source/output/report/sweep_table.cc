#include "output/report/sweep_table.h"

#include "input/text.h"
#include "output/report/result_columns.h"
#include <suture/log.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <map>

namespace suture {

namespace {

constexpr std::pair<const char *, int> figure_columns[] = {
    {"subdomains", 10}, {"unknowns", 10}, {"coarse", 7}, {"iterations", 10},
    {"max eig", 9},     {"residual", 8},  {"seconds", 7}};

std::vector<std::string> console_figures(const Summary &summary) {
  const Report solve = overall_report(summary);
  return {with_commas(summary.n_subdomains),
          with_commas(summary.n_displacements + summary.n_pressures),
          solve.n_coarse_unknowns ? with_commas(*solve.n_coarse_unknowns) : "-",
          solve.inner_iterations ? fmt::format("{} ({})", solve.iterations, *solve.inner_iterations)
                                 : std::to_string(solve.iterations),
          solve.eigenvalues ? fmt::format("{:.4g}", solve.eigenvalues->max) : "-",
          fmt::format("{:.1e}", solve.residual),
          fmt::format("{:.2f}", seconds_of(summary, "total"))};
}

/// Empty for what does not apply.
template <typename Number>
std::string cell(Number number) {
  return std::isfinite(static_cast<double>(number)) ? fmt::format("{}", number) : "";
}

template <typename Number>
std::string cell(const std::optional<Number> &number) {
  return number ? cell(*number) : "";
}

std::vector<std::pair<std::string, std::string>> csv_figures(const Summary &summary) {
  const Report solve = overall_report(summary);
  const Eigenvalues eigenvalues = solve.eigenvalues.value_or(Eigenvalues{NAN, NAN});
  const bool is_single = summary.load_cases.size() == 1;
  const ErrorNorms errors = is_single ? summary.load_cases[0].errors : ErrorNorms{};
  return {{"method", solve.method},
          {"subdomains", cell(summary.n_subdomains)},
          {"cells", cell(summary.n_cells)},
          {"unknowns", cell(summary.n_displacements + summary.n_pressures)},
          {"multipliers", cell(solve.n_multipliers)},
          {"coarse", cell(solve.n_coarse_unknowns)},
          {"iterations", cell(solve.iterations)},
          {"inner_iterations", cell(solve.inner_iterations)},
          {"eigenvalue_min", cell(eigenvalues.min)},
          {"eigenvalue_max", cell(eigenvalues.max)},
          {"condition", cell(eigenvalues.max / eigenvalues.min)},
          {"residual", cell(solve.residual)},
          {"compliance", is_single ? cell(summary.load_cases[0].compliance) : ""},
          {"error_l2", cell(errors.displacement_l2)},
          {"error_h1", cell(errors.displacement_h1)},
          {"error_pressure_l2", cell(errors.pressure_l2)},
          {"setup_flops", cell(solve.setup_flops)},
          {"iteration_flops", cell(solve.flops_per_iteration)},
          {"setup_seconds", cell(seconds_of(summary, "setup"))},
          {"solve_seconds", cell(seconds_of(summary, "solve"))},
          {"total_seconds", cell(seconds_of(summary, "total"))},
          {"peak_memory_mb", cell(std::llround(summary.peak_memory_mb))}};
}

bool is_number(const std::string &text) {
  char *end = nullptr;
  const double number = std::strtod(text.c_str(), &end);
  return *end == '\0' && std::isfinite(number);
}

std::string last_part(const std::string &path) { return path.substr(path.rfind('/') + 1); }

std::vector<std::string> labels_of(const SweepRow &row) {
  std::vector<std::string> labels = row.values;
  labels.insert(labels.begin(), row.folder);
  return labels;
}

} // namespace

SweepTable::SweepTable(const std::vector<std::string> &parameter_names,
                       const std::vector<SweepRow> &rows)
    : titles{"run"} {
  for (const std::string &name : parameter_names) {
    const auto n_alike = std::count_if(
        parameter_names.begin(), parameter_names.end(),
        [&](const std::string &other) { return last_part(other) == last_part(name); });
    titles.push_back(n_alike == 1 ? last_part(name) : name);
  }
  for (const std::string &title : titles)
    widths.push_back(title.size());
  for (const SweepRow &row : rows) {
    const std::vector<std::string> labels = labels_of(row);
    for (std::size_t i = 0; i < widths.size(); ++i)
      widths[i] = std::max(widths[i], labels[i].size());
  }
}

std::string SweepTable::header() const {
  std::vector<std::string> figures;
  for (const auto &[title, width] : figure_columns)
    figures.emplace_back(title);
  return layout(titles, figures, "status");
}

std::string SweepTable::line(const SweepRow &row) const {
  return layout(labels_of(row),
                row.summary ? console_figures(*row.summary)
                            : std::vector<std::string>(std::size(figure_columns), "-"),
                row.status);
}

std::string SweepTable::layout(const std::vector<std::string> &labels,
                               const std::vector<std::string> &figures,
                               const std::string &status) const {
  std::string text;
  for (std::size_t i = 0; i < labels.size(); ++i)
    text += fmt::format("{:<{}}  ", labels[i], widths[i]);
  for (std::size_t i = 0; i < figures.size(); ++i)
    text += fmt::format("{:>{}}  ", figures[i], figure_columns[i].second);
  return text + status;
}

std::vector<SweepColumn> sweep_columns(const std::vector<std::string> &parameter_names,
                                       const std::vector<SweepRow> &rows) {
  using Kind = SweepColumn::Kind;
  std::vector<SweepColumn> columns;
  const auto add_column = [&](Kind kind, const std::string &title) {
    columns.push_back({kind, title, std::vector<std::string>(rows.size())});
    return columns.size() - 1;
  };
  add_column(Kind::run, "run");
  for (const std::string &name : parameter_names)
    add_column(Kind::parameter, name);
  add_column(Kind::status, "status");
  Summary blank;
  blank.load_cases.resize(1);
  for (const auto &[title, value] : csv_figures(blank))
    add_column(Kind::figure, title);

  // Runs may differ in their boundaries, materials and probes.
  std::map<std::string, std::size_t> result_places;
  for (std::size_t run = 0; run < rows.size(); ++run) {
    const SweepRow &row = rows[run];
    std::size_t column = 0;
    for (const std::string &label : labels_of(row))
      columns[column++].cells[run] = label;
    columns[column++].cells[run] = row.status;
    if (!row.summary)
      continue;
    for (const auto &[title, value] : csv_figures(*row.summary))
      columns[column++].cells[run] = value;
    for (const auto &[title, value] : result_columns(*row.summary)) {
      if (result_places.count(title) == 0)
        result_places[title] = add_column(Kind::result, title);
      columns[result_places[title]].cells[run] = cell(value);
    }
  }
  add_column(Kind::message, "message");
  for (std::size_t run = 0; run < rows.size(); ++run)
    columns.back().cells[run] = rows[run].message;
  return columns;
}

std::string sweep_csv(const std::vector<std::string> &parameter_names,
                      const std::vector<SweepRow> &rows) {
  std::vector<std::vector<std::string>> lines(rows.size() + 1);
  for (const auto &[kind, title, cells] : sweep_columns(parameter_names, rows)) {
    lines[0].push_back(csv_field(title));
    for (std::size_t run = 0; run < rows.size(); ++run)
      lines[run + 1].push_back(csv_field(cells[run]));
  }
  std::string csv;
  for (const std::vector<std::string> &fields : lines)
    csv += join(fields, ",") + '\n';
  return csv;
}

std::string csv_field(const std::string &text) {
  const bool is_formula = text.find_first_of("=+-@\t\r") == 0 && !is_number(text);
  std::string field = is_formula ? "'" + text : text;
  if (field.find_first_of(",;\"\n\r") == std::string::npos)
    return field;
  return '"' + replaced(field, "\"", "\"\"") + '"';
}

} // namespace suture
