#pragma once

#include "mesh/files/abaqus_input.h"
#include "mesh/files/raw_mesh.h"

namespace suture::mesh_files {

/// The kind that TYPE= of an *ELEMENT keyword names. Throws InputError if there is none.
ElementKind abaqus_element_kind(const Keyword &keyword);

/// Whether a keyword gives only materials, loads, steps or output, so that the mesh is the same
/// without it. Unknown keywords count as such only inside a step.
bool is_analysis_keyword(const Keyword &keyword, bool in_step);

} // namespace suture::mesh_files
