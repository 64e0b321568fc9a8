#include "app/program.h"

#include "app/command_line.h"
#include "app/run_case.h"
#include "app/runs.h"
#include "app/runtime.h"
#include "input/reference.h"
#include "input/subsections.h"
#include "input/text.h"
#include <suture/errors.h>

#include <iostream>

namespace suture {

namespace {

/// Only the root reads. All ranks then parse the same bytes, and so meet the same errors.
Sweep read_case(const CommandLine &command, const Communicator &comm) {
  const FileReader read_file = [&](const std::string &path) {
    std::string bytes;
    comm.collectively([&] {
      if (comm.is_root())
        bytes = read_parameter_bytes(path);
    });
    comm.broadcast(bytes);
    return bytes;
  };
  Statements statements =
      parse_statements(read_file(command.case_file), command.case_file, read_file);
  for (const std::string &assignment : command.overrides)
    apply_override(statements, assignment);
  return Sweep(std::move(statements));
}

ExitStatus validate(const Sweep &sweep, const std::string &case_file, const Communicator &comm,
                    Screen &screen) {
  for (std::size_t run = 0; run < sweep.n_runs(); ++run) {
    const Settings settings = make_settings(sweep.statements_of(run), case_file);
    Console console(screen);
    console.line(headline(case_file, comm));
    if (sweep.has_axes())
      console.entry("Run " + std::to_string(run + 1), join(sweep.column_values(run), " | "));
    Timings timings;
    validate_case(settings, {comm, console, timings});
    console.line();
  }
  screen.print("The case is valid.");
  return ExitStatus::solved;
}

ExitStatus print(std::string text, Screen &screen) {
  text.erase(text.find_last_not_of('\n') + 1);
  screen.print(text);
  return std::cout ? ExitStatus::solved : ExitStatus::failed;
}

ExitStatus run_command(const CommandLine &command, const Communicator &comm, Screen &screen) {
  using Action = CommandLine::Action;
  screen.set_verbose(command.verbose);
  switch (command.action) {
  case Action::print_help:
    return print(command.help, screen);
  case Action::print_version:
    return print(version_report(), screen);
  case Action::print_parameters:
    return print(documented_case(), screen);
  case Action::print_reference:
    return print(parameter_reference(), screen);
  case Action::validate:
    return validate(read_case(command, comm), command.case_file, comm, screen);
  case Action::solve:
    break;
  }
  const Sweep sweep = read_case(command, comm);
  if (sweep.has_axes() && command.resumes)
    throw InputError(command.case_file + ": --resume cannot go on with a sweep. Sweep over the "
                                         "values that are left, with another --output.");
  if (sweep.has_axes())
    return run_sweep(sweep, command.case_file, comm, screen);
  return run_single(make_settings(sweep.statements_of(0), command.case_file),
                    command.resumes ? Start::resumed : Start::afresh, comm, screen);
}

} // namespace

ExitStatus run_program(const std::vector<std::string> &arguments) {
  const Communicator comm;
  Screen screen;
  if (comm.is_root())
    screen = Screen(std::cout, std::cerr, standard_output_is_terminal());
  try {
    return run_command(parse_command_line(arguments), comm, screen);
  } catch (const InputError &error) {
    screen.print_error(std::string("Error: ") + error.what());
    return ExitStatus::bad_input;
  } catch (const RunError &error) {
    screen.print_error(std::string("Error: ") + error.what());
    return ExitStatus::failed;
  }
}

} // namespace suture
