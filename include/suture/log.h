#pragma once

#include <string>

namespace suture {

/// Where the work reports to. This class stays silent; the console overrides it. Calls never
/// communicate, and only those on the root rank are shown.
class Log {
public:
  virtual ~Log() = default;

  /// One aligned line, such as ("Coarse problem", "4,536 unknowns").
  virtual void entry(const std::string & /*name*/, const std::string & /*value*/) {}
  /// Something that the user should know before trusting the result.
  virtual void warning(const std::string & /*text*/) {}
  /// A share between 0 and 1 of a lengthy task is done.
  virtual void progress(const std::string & /*task*/, double /*share*/) {}
  virtual void iteration(int /*number*/, double /*residual*/) {}
};

/// 1234567 as "1,234,567".
std::string with_commas(long long number);

} // namespace suture
