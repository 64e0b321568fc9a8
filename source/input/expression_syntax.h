#pragma once

#include "input/expression.h"

#include <string>
#include <vector>

namespace suture {

/// Stand for ==, !=, <= and >= in a translated expression, since muparser's own cannot be
/// redefined.
inline constexpr const char *equal_operator = "~";
inline constexpr const char *unequal_operator = "#";
inline constexpr const char *at_most_operator = "$";
inline constexpr const char *at_least_operator = "%";

/// Rewrites what the user typed for muparser, with the constants put in. Refuses what muparser
/// would misread in silence: it takes "0,3" for 3, "x = 0" for an assignment, and "0 < x < 1" for a
/// comparison of a truth value with 1. The InputError names the cause alone.
std::string translate_expression(const std::string &text,
                                 const std::vector<std::string> &built_in_names,
                                 const Constants &constants);

} // namespace suture
