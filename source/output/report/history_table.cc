#include "output/report/history_table.h"

#include "input/load_history.h"
#include "output/report/result_columns.h"
#include "output/report/sweep_table.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace suture {
namespace {

ByName<double> results_of(const HistoryRow &step, int dimension) {
  Summary summary;
  summary.dimension = dimension;
  LoadCaseResult &result = summary.load_cases.emplace_back();
  result.reactions = step.reactions;
  result.moments = step.moments;
  result.rigid = step.rigid;
  result.contacts = step.contacts;
  result.probes = step.probes;
  ByName<double> row = result_columns(summary);
  row.insert(row.begin(), {{"time", step.time}, {"newton_iterations", step.newton_iterations}});
  return row;
}

/// The same names at all times. What varies from place to place is NaN.
ByName<double> given_values(const Settings &settings, const LoadCase &now) {
  ByName<double> row;
  const auto add = [&](const std::string &path, const Expression &value) {
    row.emplace_back("given/" + path, value.is_constant() ? value({}) : NAN);
  };
  const auto add_vector = [&](const std::string &path, const auto &components) {
    for (std::size_t axis = 0; axis < components.size(); ++axis)
      add(path + '/' + "xyz"[axis], components[axis]);
  };
  for (std::size_t k = 0; k < settings.boundaries.size(); ++k) {
    const std::string &name = settings.boundaries[k].name;
    const BoundaryLoad &load = now.boundaries[k];
    add_vector(name + "/displacement", load.values);
    add_vector(name + "/rotation", load.rotation);
    add(name + "/normal_displacement", load.normal_displacement.value_or(0));
    add_vector(name + "/force", load.force.value_or(Point{}));
    add_vector(name + "/moment", load.moment.value_or(Point{}));
    add_vector(name + "/traction", load.traction);
    add(name + "/pressure", load.pressure.value_or(0));
  }
  for (std::size_t k = 0; k < settings.obstacles.size(); ++k)
    add_vector(settings.obstacles[k].name + "/travel", now.obstacle_displacements[k]);
  return row;
}

void append(HistoryTable &table, const ByName<double> &row) {
  table.resize(row.size());
  for (std::size_t k = 0; k < row.size(); ++k) {
    table[k].first = row[k].first;
    table[k].second.push_back(row[k].second);
  }
}

} // namespace

HistoryTable history_table(const Settings &settings, const LoadCase &load_case,
                           const LoadHistory &history) {
  HistoryTable table{{"time", {}}};
  HistoryTable given;
  for (const HistoryRow &step : history.steps) {
    append(table, results_of(step, settings.dimension));
    append(given, given_values(settings, at_time(settings, load_case, step.time)));
  }
  for (const auto &[name, values] : given)
    if (std::none_of(values.begin(), values.end(), [](double one) { return std::isnan(one); }) &&
        std::any_of(values.begin(), values.end(), [](double one) { return one != 0; }))
      table.emplace_back(name, values);
  return table;
}

std::string history_csv(const HistoryTable &table) {
  std::string csv;
  for (const auto &[name, values] : table)
    csv += csv_field(name) + ',';
  csv.back() = '\n';
  for (std::size_t step = 0; step < table[0].second.size(); ++step) {
    for (const auto &[name, values] : table)
      csv += fmt::format("{},", values[step]);
    csv.back() = '\n';
  }
  return csv;
}

} // namespace suture
