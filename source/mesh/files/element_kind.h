#pragma once

#include "mesh/files/mesh_description.h"

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace suture::mesh_files {

enum class ElementFamily : std::uint8_t {
  point,
  line,
  triangle,
  quadrilateral,
  tetrahedron,
  hexahedron,
  prism,
  pyramid
};

/// What a file may hold. Nodes are in VTK's order: the vertices, the middles of edges_of(), and the
/// centres of quadrilateral faces and of the element. Either orientation will do.
enum class ElementKind : std::uint8_t {
  point,
  line2,
  line3,
  triangle3,
  triangle6,
  quadrilateral4,
  quadrilateral8,
  quadrilateral9,
  tetrahedron4,
  tetrahedron10,
  hexahedron8,
  hexahedron20,
  hexahedron27,
  prism6,
  prism15,
  prism18,
  pyramid5,
  pyramid13,
  pyramid14
};

struct ElementTraits {
  const char *name;
  int dimension;
  int order;
  int n_vertices;
  int n_nodes;
  ElementFamily family;
};

const ElementTraits &traits_of(ElementKind kind);

/// The member of a family that has so many nodes.
std::optional<ElementKind> kind_with(ElementFamily family, std::int64_t n_nodes);

/// Nothing for the families that a MeshDescription cannot have as cells.
std::optional<CellShape> shape_of(ElementFamily family);

/// The ends of each edge.
const std::vector<std::array<int, 2>> &edges_of(ElementFamily family);

/// The vertices of each face, in Abaqus's order S1, S2 and so on. Points and lines have none.
const std::vector<std::vector<int>> &sides_of(ElementFamily family);

/// The message for a type of element that has no ElementKind.
std::string unsupported_element(const std::string &description);

} // namespace suture::mesh_files
