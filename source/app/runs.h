#pragma once

// Runs with their result files. All of these are collective, and throw InputError or RunError.

#include "app/program.h"
#include "base/communicator.h"
#include "input/settings.h"
#include "input/sweep.h"
#include "output/report/console.h"
#include "output/report/result_directory.h"
#include "output/report/run_report.h"

#include <filesystem>
#include <optional>
#include <string>

namespace suture {

/// A ResultDirectory on the root rank, in whose staging folder all ranks may write.
class SharedResults {
public:
  SharedResults(const std::string &directory, const Communicator &communicator);

  const std::filesystem::path &folder() const { return staging; }
  /// Adds the console's transcript as log.txt first.
  void publish(Converged converged, Console &console);

private:
  Communicator comm;
  std::string name;
  std::optional<ResultDirectory> on_root;
  std::filesystem::path staging;
};

/// Solves one run, prints its results, and writes all its files but the log into `folder`.
Summary solve_into(const std::filesystem::path &folder, const Settings &settings,
                   const Communicator &comm, Console &console);

Converged converged_share(const Summary &summary);

/// "Suture 0.1.0: bearing.prm on 2 ranks".
std::string headline(const std::string &case_file, const Communicator &comm);

ReportOrigin report_origin(const std::string &case_file);

ExitStatus run_single(const Settings &settings, const Communicator &comm, Screen &screen);

/// A run that fails is a marked row, and the first such run gives the exit status.
ExitStatus run_sweep(const Sweep &sweep, const std::string &case_file, const Communicator &comm,
                     Screen &screen);

} // namespace suture
