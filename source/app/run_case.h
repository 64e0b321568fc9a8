#pragma once

#include "base/context.h"
#include "input/settings.h"
#include "output/report/summary.h"

#include <functional>
#include <string>

namespace suture {

struct CaseView;
class RunFolder;

/// Meshes, assembles, solves and evaluates every load case. If there is a `folder`, writes the
/// fields that the settings ask for, and what lets a nonlinear run be resumed. Collective.
Summary run_case(const Settings &settings, const Context &context, RunFolder *folder = nullptr);

/// Makes every check of run_case() that needs no solve, and logs the regions and sizes.
void validate_case(const Settings &settings, const Context &context);

/// Makes the checks of validate_case(), and shows the discrete problem. Collective.
void inspect_case(const Settings &settings, const Context &context,
                  const std::function<void(const CaseView &)> &inspector);

} // namespace suture
