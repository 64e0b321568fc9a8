#include "app/runs.h"

#include "app/runtime.h"
#include "input/subsections.h"
#include "output/report/sweep_report.h"
#include <suture/errors.h>

#include <fmt/format.h>

#include <algorithm>

namespace suture {

namespace {

namespace fs = std::filesystem;

/// Throws the first run's error if no run has valid settings, as after a misspelt name.
std::string output_directory(const Sweep &sweep, const std::string &case_file) {
  std::string first_error;
  for (std::size_t run = 0; run < sweep.n_runs(); ++run)
    try {
      return make_settings(sweep.statements_of(run), case_file).output.directory;
    } catch (const InputError &error) {
      if (run == 0)
        first_error = error.what();
    }
  throw InputError(first_error);
}

std::vector<SweepRow> blank_rows(const Sweep &sweep) {
  const std::size_t n_digits = std::to_string(sweep.n_runs()).size();
  std::vector<SweepRow> rows(sweep.n_runs());
  for (std::size_t run = 0; run < rows.size(); ++run) {
    rows[run].folder = fmt::format("run-{:0{}}", run + 1, n_digits);
    rows[run].values = sweep.column_values(run);
  }
  return rows;
}

const char *name_of(ExitStatus status) {
  constexpr const char *names[] = {"converged", "failed", "bad input", "not converged"};
  return names[static_cast<int>(status)];
}

class SweepRunner {
public:
  SweepRunner(const Sweep &runs, const std::string &file, const Communicator &communicator,
              Screen &user_screen)
      : sweep(runs), case_file(file), comm(communicator), screen(user_screen), console(screen),
        directory(output_directory(sweep, case_file)), results(directory, comm),
        rows(blank_rows(sweep)) {}

  ExitStatus run_all() {
    const SweepTable table(sweep.column_names(), rows);
    console.line(fmt::format("{}, a sweep of {} runs\n", headline(case_file, comm), rows.size()));
    console.line(table.header());
    ExitStatus status = ExitStatus::solved;
    for (std::size_t run = 0; run < rows.size(); ++run) {
      const ExitStatus outcome = run_one(run);
      console.line(table.line(rows[run]));
      if (status == ExitStatus::solved)
        status = outcome;
    }
    console.line();
    print_messages();
    publish(status);
    return status;
  }

private:
  using Kind = SweepMessage::Kind;

  ExitStatus run_one(std::size_t run) {
    SweepRow &row = rows[run];
    Console log(screen, Console::Shown::progress);
    const ExitStatus status = try_to_solve(run, log);
    const fs::path folder = results.folder() / row.folder;
    row.status = name_of(status);
    for (const std::string &text : log.notes())
      collect(Kind::note, text, row);
    for (const std::string &warning : log.warnings())
      collect(Kind::warning, warning, row);
    if (status != ExitStatus::solved) {
      collect(Kind::error, row.message, row);
      log.record("Error: " + row.message);
    }
    comm.collectively([&] {
      if (!comm.is_root())
        return;
      std::error_code ignored;
      if (!row.summary)
        fs::remove_all(folder, ignored);
      make_folder(folder);
      write_file(folder / "log.txt", log.transcript());
    });
    return status;
  }

  ExitStatus try_to_solve(std::size_t run, Console &log) {
    SweepRow &row = rows[run];
    try {
      const Settings settings = settings_of(run);
      log.line(headline(case_file, comm));
      RunFolder folder(results, row.folder, settings, comm, log);
      row.summary = solve_into(folder, settings, comm, log);
      const Report overall = overall_report(*row.summary);
      row.message = overall.converged ? "" : overall.advice;
      return overall.converged ? ExitStatus::solved : ExitStatus::not_converged;
    } catch (const InputError &error) {
      row.message = error.what();
      return ExitStatus::bad_input;
    } catch (const RunError &error) {
      row.message = error.what();
    } catch (const std::exception &error) {
      // Other ranks would be left waiting.
      if (comm.size() > 1)
        throw;
      row.message = describe_unexpected(error);
    }
    return ExitStatus::failed;
  }

  /// A run's parameters.prm repeats it into its own folder.
  Settings settings_of(std::size_t run) const {
    Statements statements = sweep.statements_of(run);
    const fs::path folder = fs::path(directory) / rows[run].folder;
    apply_override(statements, fmt::format("Output/Directory=\"{}\"", folder.string()));
    return make_settings(statements, case_file);
  }

  void collect(Kind kind, const std::string &text, const SweepRow &row) {
    auto found = std::find_if(messages.begin(), messages.end(),
                              [&](const SweepMessage &other) { return other.text == text; });
    if (found == messages.end())
      found = messages.insert(messages.end(), {kind, text, {}});
    found->runs.push_back(row.folder);
  }

  void print_messages() {
    for (const SweepMessage &message : messages) {
      const std::string line = message_text(message, rows.size());
      console.record(line);
      if (message.kind == Kind::note)
        screen.print(line);
      else
        screen.print_error(line);
    }
  }

  /// A sweep without a single result leaves the earlier ones alone.
  void publish(ExitStatus status) {
    bool has_results = false;
    Converged converged = Converged::none;
    for (const SweepRow &row : rows) {
      has_results = has_results || row.summary;
      if (row.summary && converged_share(*row.summary) != Converged::none)
        converged = status == ExitStatus::solved ? Converged::all : Converged::some;
    }
    if (!has_results)
      return;
    comm.collectively([&] {
      if (!comm.is_root())
        return;
      write_file(results.folder() / "sweep.csv", sweep_csv(sweep.column_names(), rows));
      write_file(results.folder() / "report.html",
                 sweep_report(sweep.column_names(), rows, messages, report_origin(case_file)));
    });
    results.publish(converged, console);
  }

  const Sweep &sweep;
  const std::string &case_file;
  Communicator comm;
  Screen &screen;
  Console console;
  std::string directory;
  SharedResults results;
  std::vector<SweepRow> rows;
  std::vector<SweepMessage> messages;
};

} // namespace

ExitStatus run_sweep(const Sweep &sweep, const std::string &case_file, const Communicator &comm,
                     Screen &screen) {
  return SweepRunner(sweep, case_file, comm, screen).run_all();
}

} // namespace suture
