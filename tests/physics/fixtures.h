#pragma once

#include <support/case.h>
#include <support/scratch_folder.h>

#include "base/geometry.h"

#include <gmock/gmock.h>

#include <map>

namespace suture {

using testing::AllOf;
using testing::HasSubstr;

inline const std::vector<std::string> all_elements{"Q1", "Q2", "Q2-P0",      "Q2-P1disc", "Q2-Q1",
                                                   "P1", "P2", "P2b-P1disc", "P2-P1"};
inline const std::vector<std::string> mixed_elements{"Q2-P0", "Q2-P1disc", "Q2-Q1", "P2b-P1disc",
                                                     "P2-P1"};

inline bool is_mixed(const std::string &element) { return element.find('-') != std::string::npos; }

/// Calls check(dimension, element) in two and three dimensions.
template <typename Check>
void for_each_element(const std::vector<std::string> &elements, const Check &check) {
  for (const int dimension : {2, 3})
    for (const std::string &element : elements) {
      SCOPED_TRACE(fmt::format("{} in {}D", element, dimension));
      check(dimension, element);
    }
}

inline void expect_near(const Point &actual, const Point &expected, double tolerance) {
  EXPECT_LE(length(actual - expected), tolerance)
      << point_text(actual, 3) << " is not " << point_text(expected, 3);
}

/// A solid with E = 1, solved to rounding.
inline Case solid(Case test, double poissons_ratio) {
  return test.set("Materials/m/Poisson's ratio", poissons_ratio).set("Solver/Tolerance", 1e-11);
}

inline Case fluid(Case test, double viscosity = 1) {
  return test.set("Model", "Stokes")
      .set("Materials/m/Viscosity", viscosity)
      .set("Solver/Tolerance", 1e-11);
}

/// An ellipse or ellipsoid with a slip wall, full of a heavy fluid.
inline Case vessel_at_rest(int dimension, const std::string &element, int n_levels) {
  return fluid(Case(dimension).use_element(element))
      .generate("hyper_ball", dimension == 2 ? "0,0 : 1 : false" : "0,0,0 : 1 : false")
      .set("Mesh/Refinements", n_levels)
      .set("Mesh/Transform", components(dimension, "1.5*x", "y", "0.7*z"))
      .set("Materials/m/Body force", components(dimension, "0", "-1", "0"))
      .on("wall", "0", "Slip", "true")
      .set("Output/Exact velocity", zero_vector(dimension))
      .set("Output/Exact pressure", "100 - y");
}

/// A Gmsh file of unit squares or cubes, which share the nodes that they have in common.
class BlockMesh {
public:
  using Place = std::array<int, 3>;

  /// By their lowest corners. They form the region "blocks".
  BlockMesh(int n_dimensions, const std::vector<Place> &blocks) : dimension(n_dimensions) {
    for (const auto &[x, y, z] : blocks) {
      std::vector<Place> corners;
      for (int top = 0; top < dimension - 1; ++top)
        corners.insert(
            corners.end(),
            {{x, y, z + top}, {x + 1, y, z + top}, {x + 1, y + 1, z + top}, {x, y + 1, z + top}});
      add("blocks", dimension, corners);
    }
  }

  /// Adds a point, line or quadrilateral to a region.
  BlockMesh &add(const std::string &region, int region_dimension,
                 const std::vector<Place> &corners) {
    const auto [entry, is_new] = regions.emplace(region, regions.size() + 1);
    if (is_new)
      names += fmt::format("{} {} \"{}\"\n", region_dimension, entry->second, region);
    const int type = std::array<int, 4>{15, 1, 3, 5}[region_dimension];
    elements += fmt::format("{} {} 2 {} {}", ++n_elements, type, entry->second, entry->second);
    for (const Place &corner : corners)
      elements += fmt::format(" {}", nodes.emplace(corner, nodes.size() + 1).first->second);
    elements += '\n';
    return *this;
  }

  /// Both are valid while this object lives.
  Case as_case() const { return Case(dimension).set("Mesh/File", write()); }
  std::string write() const {
    std::string text = fmt::format("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n{}\n{}"
                                   "$EndPhysicalNames\n$Nodes\n{}\n",
                                   regions.size(), names, nodes.size());
    for (const auto &[place, number] : nodes)
      text += fmt::format("{} {}\n", number, fmt::join(place, " "));
    text += fmt::format("$EndNodes\n$Elements\n{}\n{}$EndElements\n", n_elements, elements);
    return folder.write("blocks.msh", text);
  }

private:
  int dimension;
  ScratchFolder folder;
  std::map<Place, std::size_t> nodes;
  std::map<std::string, std::size_t> regions;
  std::string names;
  std::string elements;
  int n_elements = 0;
};

} // namespace suture
