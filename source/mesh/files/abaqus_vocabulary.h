#pragma once

#include "mesh/files/abaqus_input.h"
#include "mesh/files/raw_mesh.h"

namespace suture::mesh_files {

struct AbaqusElementType {
  ElementKind kind;
  StatedGeometry geometry;
  /// A line has its middle node between its ends, except in the B33 that meshio writes.
  bool has_middle_second;
};

/// What TYPE= of an *ELEMENT keyword names. Throws InputError if it is not supported.
AbaqusElementType abaqus_element_type(const Keyword &keyword);

enum class KeywordContext : std::uint8_t { model, material, step };

/// Whether a keyword gives only materials, loads, steps or output, so that the mesh is the same
/// without it. Unknown keywords count as such only inside a material or a step.
bool is_analysis_keyword(const Keyword &keyword, KeywordContext context);

} // namespace suture::mesh_files
