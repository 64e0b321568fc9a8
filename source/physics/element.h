#pragma once

#include "input/settings.h"
#include "mesh/files/mesh_description.h"

#include <cstdint>

namespace suture {

enum class DisplacementKind : std::uint8_t { linear, quadratic, quadratic_with_bubbles };
/// Each discontinuous kind holds those before it.
enum class PressureKind : std::uint8_t { none, constant, linear, continuous };

/// What an element's name stands for.
struct ElementType {
  /// Not for Element::automatic.
  static const ElementType &of(Element name);
  /// Throws InputError if the case's element, or that of a material, does not suit the cells.
  static const ElementType &choose(const Settings &settings, CellShape shape);

  Element name;
  bool is_for_simplices;
  DisplacementKind displacement;
  PressureKind pressure;

  int order() const { return displacement == DisplacementKind::linear ? 1 : 2; }
  int nodes_per_cell(int dimension) const;
  /// The degree of the quadrature of cell matrices. It is exact on affine cells, and for the volume
  /// change of any.
  int stiffness_degree(int dimension, int geometry_order) const;
};

/// The richest pressure of the case's element and those of its materials.
PressureKind richest_pressure(const Settings &settings, const ElementType &element);

/// The case's element, and those of materials that have their own.
std::string element_names(const Settings &settings, const ElementType &element);

inline bool is_laplacian(const Settings &settings) {
  return settings.model == Model::stokes && settings.viscous_form == ViscousForm::laplacian;
}

} // namespace suture
