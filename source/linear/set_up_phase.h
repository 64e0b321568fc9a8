#pragma once

#include "base/context.h"

#include <functional>
#include <string>

namespace suture {

/// Times work as a part of the set-up, and logs its floating-point operations. Collective.
void set_up_phase(const std::string &name, const Context &context,
                  const std::function<void()> &work);

} // namespace suture
