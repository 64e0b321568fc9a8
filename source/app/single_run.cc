#include "app/runs.h"

#include "app/run_case.h"
#include "app/runtime.h"
#include "output/report/summary_files.h"
#include "output/report/summary_text.h"
#include <suture/errors.h>

#include <fmt/chrono.h>
#include <fmt/format.h>

#include <algorithm>

namespace suture {

namespace {

namespace fs = std::filesystem;

void write_results(const Summary &summary, const Settings &settings, const RunFolder &folder) {
  std::vector<HistoryTable> histories;
  for (std::size_t k = 0; k < summary.load_cases.size(); ++k)
    if (const std::optional<LoadHistory> &history = summary.load_cases[k].history) {
      histories.push_back(history_table(settings, settings.load_cases[k], *history));
      write_file(folder.path_of(settings.load_cases[k]) / "history.csv",
                 history_csv(histories.back()));
    }
  write_file(folder.path() / "parameters.prm", settings.as_parameter_file);
  write_summary_files(summary, folder.path());
  write_file(folder.path() / "report.html", run_report(summary, report_origin(settings.file),
                                                       settings.as_parameter_file, histories));
}

} // namespace

Summary solve_into(RunFolder &folder, const Settings &settings, const Communicator &comm,
                   Console &console) {
  folder.make_folders();
  Timings timings;
  Summary summary = run_case(settings, {comm, console, timings}, &folder);
  summary.warnings = console.warnings();
  summary.notes = console.notes();
  print_summary(summary, console);
  comm.collectively([&] {
    if (comm.is_root())
      write_results(summary, settings, folder);
  });
  // A sweep keeps the summaries of all its runs.
  for (LoadCaseResult &result : summary.load_cases)
    result.surface.reset();
  return summary;
}

Converged converged_share(const Summary &summary) {
  const std::vector<LoadCaseResult> &results = summary.load_cases;
  const auto converged = [](const LoadCaseResult &result) { return result.solve.converged; };
  if (std::all_of(results.begin(), results.end(), converged))
    return Converged::all;
  return std::any_of(results.begin(), results.end(), converged) ? Converged::some : Converged::none;
}

std::string headline(const std::string &case_file, const Communicator &comm) {
  return fmt::format("Suture {}: {} on {} rank{}", program_version(), case_file, comm.size(),
                     comm.size() == 1 ? "" : "s");
}

ReportOrigin report_origin(const std::string &case_file) {
  const std::time_t now = std::time(nullptr);
  std::tm local{};
  localtime_r(&now, &local);
  return {
      fs::path(case_file).filename().string(),
      fmt::format(
          "Solved by Suture {} on {:%Y-%m-%d at %H:%M}. All figures are in the units of the input.",
          program_version(), local)};
}

ExitStatus run_single(const Settings &settings, Start start, const Communicator &comm,
                      Screen &screen) {
  if (start == Start::resumed)
    check_resumable(settings);
  SharedResults results(settings.output.directory, comm, start);
  Console console(screen);
  console.line(headline(settings.file, comm));
  RunFolder folder(results, "", settings, comm, console);
  if (start == Start::resumed)
    folder.resume();
  else
    results.mention_unfinished(console);
  const Summary summary = solve_into(folder, settings, comm, console);
  const Report overall = overall_report(summary);
  if (overall.converged) {
    results.publish(Converged::all, console);
    return ExitStatus::solved;
  }
  const std::string message = fmt::format("Error: {}: {}", settings.file, overall.advice);
  console.record(message);
  results.publish(converged_share(summary), console);
  screen.print_error(message);
  return ExitStatus::not_converged;
}

} // namespace suture
