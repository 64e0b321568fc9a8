#include "output/report/summary_files.h"

#include "output/report/result_directory.h"
#include "output/report/summary_json.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

namespace suture {

namespace {

void write_json(const std::filesystem::path &folder, const Json &json) {
  write_file(folder / "summary.json",
             json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n');
}

std::string convergence_csv(const Report &solve) {
  std::string csv = "iteration,residual\n";
  for (std::size_t i = 0; i < solve.history.size(); ++i)
    csv += fmt::format("{},{}\n", i, solve.history[i]);
  return csv;
}

} // namespace

std::vector<std::string> load_case_folders(const std::vector<std::string> &names) {
  return names.size() == 1 ? std::vector<std::string>{""} : safe_folder_names(names);
}

void write_summary_files(const Summary &summary, const std::filesystem::path &folder) {
  std::vector<std::string> names;
  names.reserve(summary.load_cases.size());
  for (const LoadCaseResult &result : summary.load_cases)
    names.push_back(result.name);
  const std::vector<std::string> folders = load_case_folders(names);
  for (std::size_t i = 0; i < folders.size(); ++i) {
    const LoadCaseResult &result = summary.load_cases[i];
    write_file(folder / folders[i] / "convergence.csv", convergence_csv(result.solve));
    write_json(folder / folders[i], load_case_json(summary, result));
  }
  if (folders.size() > 1)
    write_json(folder, overview_json(summary, folders));
}

} // namespace suture
