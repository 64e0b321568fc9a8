#pragma once

#include "physics/element.h"

#include <deal.II/fe/fe_system.h>

#include <memory>

namespace suture {

/// The displacement's components, and then the pressure if there is one. Of a discontinuous
/// pressure, only the count of its functions is used: see LinearPressures.
template <int dim>
std::unique_ptr<dealii::FESystem<dim>> make_finite_element(const ElementType &element,
                                                           PressureKind pressure);

} // namespace suture
