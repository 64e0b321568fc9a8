#pragma once

#include <exception>
#include <memory>
#include <string>

namespace suture {

/// Keeps MPI, p4est and deal.II initialized, with one thread, for as long as it lives.
class Runtime {
public:
  explicit Runtime(char *program_name);
  ~Runtime();

private:
  struct Libraries;
  std::unique_ptr<Libraries> libraries;
};

std::string program_version();
/// A line for the program and for each of its main libraries.
std::string version_report();

/// One line about an exception that is neither InputError nor RunError.
std::string describe_unexpected(const std::exception &error);

/// Ends all ranks with exit status 1, after an error of which the others may know nothing.
[[noreturn]] void abort_all_ranks(const std::string &message);

} // namespace suture
