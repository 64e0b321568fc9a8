#pragma once

#include "base/context.h"
#include "input/settings.h"
#include "output/report/summary.h"

#include <functional>
#include <string>

namespace suture {

struct CaseView;

/// Gives the existing folder for a load case's ParaView files. Called on all ranks.
using FieldFolder = std::function<std::string(const LoadCase &)>;

/// Meshes, assembles, solves and evaluates every load case. Writes fields if the settings ask for
/// them and there is a `field_folder`, and writes nothing else. Collective.
Summary run_case(const Settings &settings, const Context &context,
                 const FieldFolder &field_folder = {});

/// Makes every check of run_case() that needs no solve, and logs the regions and sizes.
void validate_case(const Settings &settings, const Context &context);

/// Makes the checks of validate_case(), and shows the discrete problem. Collective.
void inspect_case(const Settings &settings, const Context &context,
                  const std::function<void(const CaseView &)> &inspector);

} // namespace suture
