#pragma once

#include "base/context.h"
#include "input/settings.h"
#include "output/report/summary.h"

#include <functional>
#include <string>

namespace suture {

struct PartitionedMesh;

/// The first stage of run_case(): the refined mesh with its materials, in subdomains. Collective.
PartitionedMesh make_partitioned_mesh(const Settings &settings, const Context &context);

/// Gives the existing folder for a load case's ParaView files. Called on all ranks.
using FieldFolder = std::function<std::string(const LoadCase &)>;

/// Meshes, assembles, solves and evaluates every load case. Writes fields if the settings ask for
/// them and there is a `field_folder`, and writes nothing else. Collective.
Summary run_case(const Settings &settings, const Context &context,
                 const FieldFolder &field_folder = {});

/// Makes every check of run_case() that needs no solve, and logs the regions and sizes.
void validate_case(const Settings &settings, const Context &context);

} // namespace suture
