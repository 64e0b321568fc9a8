#pragma once

#include "mesh/files/abaqus_input.h"
#include "mesh/files/number_index.h"
#include "mesh/files/raw_mesh.h"

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace suture::mesh_files {

/// One keyword that adds to a set or surface. It is kept as written until all nodes and elements
/// are known.
struct SetDefinition {
  /// In the order in which they are resolved, since later kinds draw on earlier ones.
  enum class Kind : std::uint8_t {
    elements,
    nodes,
    nodes_of_elements,
    surface,
    node_surface,
    section
  };
  struct Range {
    std::int64_t first;
    std::int64_t last;
    std::int64_t step;
  };
  /// A set or a number, perhaps with "INSTANCE." in front.
  struct Reference {
    std::string text;
    int side;
    Place place;
  };

  Kind kind = Kind::elements;
  std::string name;
  std::string instance;
  bool is_internal = false;
  Place place;
  std::vector<std::int64_t> numbers;
  std::vector<Range> ranges;
  std::vector<Reference> references;
};

/// What has its own numbers and names: a part, an instance, or the model outside these.
struct AbaqusPart {
  struct Element {
    ElementKind kind;
    Place place;
  };

  std::string name;
  NumberIndex node_index;
  NumberIndex element_index;
  std::vector<std::array<double, 3>> nodes;
  std::vector<Element> elements;
  /// Node numbers, in VTK's order for each element.
  std::vector<std::int64_t> element_nodes;
  std::vector<SetDefinition> sets;
};

/// Joins instances, which are in place already, and the model outside them.
RawMesh assemble(const std::string &path, const std::vector<AbaqusPart> &instances,
                 const AbaqusPart &model);

} // namespace suture::mesh_files
