#pragma once

#include <string>

namespace suture {

/// Where the work reports to. This class stays silent; the console overrides it. Calls never
/// communicate, and only those on the root rank are shown.
class Log {
public:
  virtual ~Log() = default;

  /// One aligned line for every user, such as ("Cells", "4,536 hexahedra").
  virtual void entry(const std::string & /*name*/, const std::string & /*value*/) {}
  /// One aligned line for those who study the solver, such as ("Coarse problem", "960 unknowns").
  /// The program shows it only in log.txt and with --verbose.
  virtual void detail(const std::string & /*name*/, const std::string & /*value*/) {}
  /// Sentences about something that was assumed or passed over, and that needs no action.
  virtual void note(const std::string & /*text*/) {}
  /// Something that the user should know before trusting the result.
  virtual void warning(const std::string & /*text*/) {}
  /// A share between 0 and 1 of a lengthy task is done.
  virtual void progress(const std::string & /*task*/, double /*share*/) {}
  virtual void iteration(int /*number*/, double /*residual*/) {}
};

/// 1234567 as "1,234,567".
std::string with_commas(long long number);
/// "1 cell" or "1,200 cells".
std::string counted(long long number, const std::string &noun);

} // namespace suture
