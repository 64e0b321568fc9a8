#pragma once

#include "decomposition/assembler.h"

namespace suture::decomposition {

/// The constant pressure, which nothing fixes if the body is incompressible and enclosed. In all
/// other systems this class leaves its arguments as they are. All calls are collective.
class ConstantPressure {
public:
  /// Keeps references to both.
  ConstantPressure(const DecomposedSpace &decomposed_space,
                   const AssembledSystem &assembled_system);

  /// Spreads the net change of volume in a load evenly, so that none is left. Throws InputError if
  /// it is more than interpolating the prescribed values can explain.
  void make_compatible(MixedVector &load) const;
  void remove_mean(std::vector<Vector> &pressure) const;

private:
  bool is_in_kernel() const;
  /// The changes of volume that a load's forces would make if nothing resisted them.
  double gross_volume(const MixedVector &load) const;
  /// Calls visit(piece, pressure) for the functions whose sum is the constant.
  template <typename Visitor>
  void for_each_part(const Visitor &visit) const;
  /// Their number in a cell, where they come first.
  int n_parts(const PressureCell &cell) const;

  const DecomposedSpace &decomposed;
  const AssembledSystem &assembled;
  bool is_free;
  /// The constant's integral.
  double volume = 0;
};

} // namespace suture::decomposition
