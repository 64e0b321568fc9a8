#include "linear/set_up_phase.h"

#include "linear/flops.h"

#include <fmt/format.h>

namespace suture {

void set_up_phase(const std::string &name, const Context &context,
                  const std::function<void()> &work) {
  const Timings::Scope timer(context.timings, "setup/" + name);
  const double before = counted_flops();
  work();
  context.log.detail("Operations",
                     fmt::format("{:.2e} in {}", context.comm.sum(counted_flops() - before), name));
}

} // namespace suture
