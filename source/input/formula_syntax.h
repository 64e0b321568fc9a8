#pragma once

#include "input/patterns.h"
#include "materials/formula.h"

namespace suture {

/// An Energy, with the syntax of every other expression. Throws InputError.
hyperelastic::Formula read_formula(const Value &value);

} // namespace suture
