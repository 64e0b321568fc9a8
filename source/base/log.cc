#include <suture/log.h>

#include <fmt/format.h>

namespace suture {

std::string with_commas(long long number) { return fmt::format("{}", fmt::group_digits(number)); }

} // namespace suture
