#pragma once

// Runs with their result files. All of these are collective, and throw InputError or RunError.

#include "app/program.h"
#include "app/run_folder.h"
#include "app/shared_results.h"
#include "input/settings.h"
#include "input/sweep.h"
#include "output/report/run_report.h"

#include <string>

namespace suture {

/// Solves one run, prints its results, and writes all its files but the log into `folder`.
Summary solve_into(RunFolder &folder, const Settings &settings, const Communicator &comm,
                   Console &console);

Converged converged_share(const Summary &summary);

/// "Suture 0.1.0: bearing.prm on 2 ranks".
std::string headline(const std::string &case_file, const Communicator &comm);

ReportOrigin report_origin(const std::string &case_file);

ExitStatus run_single(const Settings &settings, Start start, const Communicator &comm,
                      Screen &screen);

/// A run that fails is a marked row, and the first such run gives the exit status.
ExitStatus run_sweep(const Sweep &sweep, const std::string &case_file, const Communicator &comm,
                     Screen &screen);

} // namespace suture
