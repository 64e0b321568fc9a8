#include <suture/log.h>

#include <fmt/format.h>

namespace suture {

std::string with_commas(long long number) { return fmt::format("{}", fmt::group_digits(number)); }

std::string counted(long long number, const std::string &noun) {
  return with_commas(number) + ' ' + noun + (number == 1 ? "" : "s");
}

} // namespace suture
