#pragma once

// The model as the program understood it, so that the user can compare it with what was meant.
// Volumes, areas and forces are those of the whole part: they include the thickness of a plane
// model, and the full circle of an axisymmetric one.

#include <suture/log.h>

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace suture {

struct MaterialFit;

/// A constant that is given as an expression ranges over the material's cells.
struct MaterialConstant {
  /// As the parameter file spells it, such as "Young's modulus".
  std::string name;
  double min = 0;
  double max = 0;
};

/// The total force of a load.
struct ResultantLoad {
  /// Empty if the file names no load cases.
  std::string load_case;
  std::array<double, 3> force{};
};

struct MaterialDescription {
  std::string name;
  std::int64_t n_cells = 0;
  double volume = 0;
  /// Such as "neo-Hooke"; empty for a linear material.
  std::string law;
  std::vector<MaterialConstant> constants;
  /// If the constants were fitted to test data.
  std::shared_ptr<const MaterialFit> fit;
  /// Of body force and gravity, for each load case that has any.
  std::vector<ResultantLoad> loads;
};

struct BoundaryDescription {
  std::string name;
  /// In a few plain words, such as "fixed", "held in x and z" or "slip, pressure".
  std::string condition;
  std::int64_t n_faces = 0;
  /// Those that were selected by themselves, and not as parts of faces.
  std::int64_t n_edges = 0;
  std::int64_t n_points = 0;
  double area = 0;
  /// For each load case that loads this boundary.
  std::vector<ResultantLoad> loads;
};

/// Cells that are joined to each other, and to no others.
struct BodyDescription {
  std::int64_t n_cells = 0;
  double volume = 0;
  std::array<double, 3> centroid{};
  std::vector<std::string> materials;
};

struct ModelDescription {
  /// "3D", "plane strain", "plane stress", "axisymmetric", or for a flow "plane".
  std::string geometry;
  /// Of a plane model.
  std::optional<double> thickness;
  std::vector<MaterialDescription> materials;
  std::vector<BoundaryDescription> boundaries;
  /// In the order of their first cells, as messages number them.
  std::vector<BodyDescription> bodies;
};

std::string geometry_text(const ModelDescription &model);
std::string constants_text(const MaterialDescription &material);
/// "12 faces, area 4".
std::string extent_text(const BoundaryDescription &boundary);

/// Lists the model for the user, before it is solved.
void log_model(const ModelDescription &model, int dimension, Log &log);

} // namespace suture
