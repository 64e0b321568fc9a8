#include "app/runs.h"

#include "app/run_case.h"
#include "app/runtime.h"
#include "output/report/summary_files.h"
#include "output/report/summary_text.h"
#include <suture/errors.h>

#include <fmt/chrono.h>
#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace suture {

namespace {

namespace fs = std::filesystem;

/// Creates the folder of each load case, and gives them by name.
std::map<std::string, fs::path> make_folders(const fs::path &folder, const Settings &settings,
                                             const Communicator &comm) {
  std::vector<std::string> names;
  for (const LoadCase &load_case : settings.load_cases)
    names.push_back(load_case.name);
  const std::vector<std::string> subfolders = load_case_folders(names);
  std::map<std::string, fs::path> folders;
  for (std::size_t i = 0; i < names.size(); ++i)
    folders[names[i]] = subfolders[i].empty() ? folder : folder / subfolders[i];
  comm.collectively([&] {
    if (comm.is_root())
      for (const auto &[name, path] : folders)
        make_folder(path);
  });
  return folders;
}

} // namespace

SharedResults::SharedResults(const std::string &directory, const Communicator &communicator)
    : comm(communicator), name(directory) {
  std::string path;
  comm.collectively([&] {
    if (comm.is_root())
      path = on_root.emplace(directory).staging_folder();
  });
  comm.broadcast(path);
  staging = path;
}

void SharedResults::publish(Converged converged, Console &console) {
  comm.collectively([&] {
    if (!on_root)
      return;
    write_file(staging / "log.txt", console.transcript());
    on_root->publish(converged, console);
  });
  console.entry("Written to", name);
}

Summary solve_into(const fs::path &folder, const Settings &settings, const Communicator &comm,
                   Console &console) {
  const std::map<std::string, fs::path> folders = make_folders(folder, settings, comm);
  console.line(headline(settings.file, comm));
  Timings timings;
  Summary summary = run_case(settings, {comm, console, timings}, [&](const LoadCase &load_case) {
    return folders.at(load_case.name).string();
  });
  summary.warnings = console.warnings();
  summary.notes = console.notes();
  print_summary(summary, console);
  comm.collectively([&] {
    if (!comm.is_root())
      return;
    write_file(folder / "parameters.prm", settings.as_parameter_file);
    write_summary_files(summary, folder);
    write_file(folder / "report.html",
               run_report(summary, report_origin(settings.file), settings.as_parameter_file));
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

ExitStatus run_single(const Settings &settings, const Communicator &comm, Screen &screen) {
  SharedResults results(settings.output.directory, comm);
  Console console(screen);
  const Summary summary = solve_into(results.folder(), settings, comm, console);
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
