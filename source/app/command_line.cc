#include "app/command_line.h"

#include "input/parameter_file.h"
#include "input/text.h"
#include <suture/errors.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

namespace suture {

namespace {

using Action = CommandLine::Action;

void add_actions(CLI::App &app, Action &action) {
  const auto add = [&](const char *flag, Action chosen, const char *help) {
    app.add_flag_callback(
        flag, [&action, chosen] { action = chosen; }, help);
  };
  add("--validate", Action::validate, "Read the case and its mesh, list regions and sizes, stop");
  add("--print-parameters", Action::print_parameters, "Print a documented case to start from");
  add("--print-reference", Action::print_reference, "Print the parameter reference as Markdown");
  add("--version", Action::print_version, "Print the versions of the program and its libraries");
}

void refuse_leftovers(const CLI::App &app) {
  if (app.remaining_size() == 0)
    return;
  const std::vector<std::string> leftovers = app.remaining();
  const std::string &first = leftovers[leftovers[0] == "--" ? 1 : 0];
  if (first.rfind('-', 0) != 0)
    throw InputError("The argument " + in_quotes(first) +
                     " is one too many. Give one case, and put quotes around an assignment that "
                     "has spaces.");
  std::vector<std::string> flags;
  for (const CLI::Option *option : app.get_options())
    if (option->nonpositional())
      flags.push_back(option->get_name());
  throw InputError("There is no option " + in_quotes(first) + ". " + suggestion(first, flags));
}

} // namespace

CommandLine parse_command_line(const std::vector<std::string> &arguments) {
  CommandLine command;
  CLI::App app("Solves elasticity, up to incompressibility, and Stokes flow by FETI methods.\n"
               "To run in parallel: mpirun -n RANKS suture CASE.prm",
               "suture");
  app.footer("Exit status: 0 solved, 2 bad input, 3 not converged, 1 anything else.");
  app.allow_extras();
  app.get_formatter()->column_width(26);
  app.add_option("CASE.prm", command.case_file, "The parameter file")->type_name("");
  app.add_option("--set", command.overrides,
                 "Override a parameter: 'Solver/Method=BDDC'; may repeat")
      ->type_name("NAME=VALUE")
      ->allow_extra_args(false);
  std::string directory;
  const CLI::Option *output = app.add_option("--output", directory, "Override Output/Directory")
                                  ->type_name("DIR")
                                  ->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
  app.add_flag("--resume", command.resumes, "Go on from the last output of a run that was killed");
  app.add_flag("-v,--verbose", command.verbose, "Show the solver's details, as log.txt has them");
  add_actions(app, command.action);
  command.help = app.help();

  try {
    app.parse(std::vector<std::string>(arguments.rbegin(), arguments.rend()));
  } catch (const CLI::CallForHelp &) {
    command.action = Action::print_help;
    return command;
  } catch (const CLI::ParseError &error) {
    throw InputError(std::string(error.what()) + ". See suture --help.");
  }
  refuse_leftovers(app);
  if (command.case_file.empty() &&
      (command.action == Action::solve || command.action == Action::validate))
    throw InputError("No parameter file is given. Run suture CASE.prm, or see suture --help.");
  if (output->count() > 0 && directory.empty())
    throw InputError("--output: The directory has no name.");
  if (output->count() > 0)
    command.overrides.push_back("Output/Directory=\"" + literal_value(directory) + '"');
  return command;
}

} // namespace suture
