#include "physics/finite_element.h"

#include <suture/errors.h>

#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_simplex_p_bubbles.h>

namespace suture {
namespace {

template <int dim>
using Scalar = std::unique_ptr<dealii::FiniteElement<dim>>;

/// In deal.II 9.4, an FESystem copies 8 orientations of each face's table into room for the 6 that
/// a triangle has, and corrupts the heap. A face has one bubble, so there is nothing to permute.
template <int dim>
class Bubbles : public dealii::FE_SimplexP_Bubbles<dim> {
public:
  Bubbles() : dealii::FE_SimplexP_Bubbles<dim>(2) {
#if !DEAL_II_VERSION_GTE(9, 5, 0)
#ifdef DEBUG
    if (dim == 3)
      throw RunError("The element P2b-P1disc needs deal.II 9.5 in a Debug build. Use a Release "
                     "build, or the Element P2-P1.");
#endif
    for (auto &table : this->adjust_quad_dof_index_for_face_orientation_table)
      table = {};
#endif
  }

  Scalar<dim> clone() const override { return std::make_unique<Bubbles>(*this); }
};

template <int dim>
Scalar<dim> continuous_element(bool on_simplices, int degree) {
  if (on_simplices)
    return std::make_unique<dealii::FE_SimplexP<dim>>(degree);
  return std::make_unique<dealii::FE_Q<dim>>(degree);
}

template <int dim>
Scalar<dim> pressure_element(bool on_simplices, PressureKind kind) {
  if (kind == PressureKind::continuous)
    return continuous_element<dim>(on_simplices, 1);
  if (on_simplices)
    return std::make_unique<dealii::FE_SimplexDGP<dim>>(1);
  return std::make_unique<dealii::FE_DGP<dim>>(kind == PressureKind::linear ? 1 : 0);
}

} // namespace

template <int dim>
std::unique_ptr<dealii::FESystem<dim>> make_finite_element(const ElementType &element,
                                                           PressureKind pressure) {
  const Scalar<dim> displacement =
      element.displacement == DisplacementKind::quadratic_with_bubbles
          ? std::make_unique<Bubbles<dim>>()
          : continuous_element<dim>(element.is_for_simplices, element.order());
  if (pressure == PressureKind::none)
    return std::make_unique<dealii::FESystem<dim>>(*displacement, dim);
  return std::make_unique<dealii::FESystem<dim>>(
      *displacement, dim, *pressure_element<dim>(element.is_for_simplices, pressure), 1);
}

template std::unique_ptr<dealii::FESystem<2>> make_finite_element(const ElementType &,
                                                                  PressureKind);
template std::unique_ptr<dealii::FESystem<3>> make_finite_element(const ElementType &,
                                                                  PressureKind);

} // namespace suture
