#pragma once

#include "input/settings.h"
#include "mesh/basis.h"

#include <cstdint>

namespace suture {

enum class PressureKind : std::uint8_t { none, constant, linear, continuous };

/// What an element's name stands for.
struct ElementType {
  /// Not for Element::automatic.
  static const ElementType &of(Element name);
  /// Throws InputError if the case's element, or that of a material, does not suit the cells.
  static const ElementType &choose(const Settings &settings, CellShape shape);

  Element name;
  bool is_for_simplices;
  Basis::Kind displacement;
  PressureKind pressure;

  int order() const { return displacement == Basis::Kind::linear ? 1 : 2; }
};

/// The quadrature of cell matrices. It is exact on affine cells, and for the volume change of any.
QuadratureRule stiffness_rule(const Basis &displacement, const Basis &geometry);

} // namespace suture
