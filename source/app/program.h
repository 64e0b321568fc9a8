#pragma once

#include <string>
#include <vector>

namespace suture {

enum class ExitStatus { solved = 0, failed = 1, bad_input = 2, not_converged = 3 };

/// Does what the arguments after the program's name ask for, and reports the errors that all ranks
/// share. Collective. An exception that escapes may have struck this rank alone.
ExitStatus run_program(const std::vector<std::string> &arguments);

} // namespace suture
