#pragma once

#include <string>
#include <vector>

namespace suture {

struct CommandLine {
  enum class Action {
    solve,
    validate,
    print_help,
    print_version,
    print_parameters,
    print_reference
  };
  Action action = Action::solve;
  std::string case_file;
  /// As for --set, in their order; --output is the last.
  std::vector<std::string> overrides;
  bool verbose = false;
  bool resumes = false;
  std::string help;
};

/// `arguments` are those after the program's name. Throws InputError.
CommandLine parse_command_line(const std::vector<std::string> &arguments);

} // namespace suture
