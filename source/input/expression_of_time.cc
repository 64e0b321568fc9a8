// The members of Expression that concern time.

#include "input/expression.h"
#include "input/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace suture {

struct Expression::Source {
  std::string text;
  std::string origin;
  Constants constants;
  Range range;

  Expression at(double time, const std::string &place) const {
    Constants with_time = constants;
    with_time.emplace("time", time);
    return {text, place, with_time, range};
  }
};

Expression Expression::of_time(const std::string &text, const std::string &origin,
                               const Constants &constants, const Range &range, double end_time) {
  const auto is_time = [](const auto &constant) { return lowercase(constant.first) == "time"; };
  if (!mentions(text, "time") || std::any_of(constants.begin(), constants.end(), is_time))
    return {text, origin, constants, range};
  const auto typed = std::make_shared<const Source>(Source{text, origin, constants, range});
  Expression expression = typed->at(end_time, origin);
  expression.source = typed;
  return expression;
}

Expression Expression::at_time(double time, double end_time) const {
  if (source)
    return source->at(time, fmt::format("{} at time {:g}", source->origin, time));
  Expression scaled = *this;
  scaled.value *= time / end_time;
  scaled.factor *= time / end_time;
  return scaled;
}

} // namespace suture
