#include "physics/element.h"

#include <suture/errors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace suture {
namespace {

using Kind = Basis::Kind;

constexpr std::array<ElementType, 9> element_types{{
    {Element::q1, false, Kind::linear, PressureKind::none},
    {Element::q2, false, Kind::quadratic, PressureKind::none},
    {Element::q2_p0, false, Kind::quadratic, PressureKind::constant},
    {Element::q2_p1disc, false, Kind::quadratic, PressureKind::linear},
    {Element::q2_q1, false, Kind::quadratic, PressureKind::continuous},
    {Element::p1, true, Kind::linear, PressureKind::none},
    {Element::p2, true, Kind::quadratic, PressureKind::none},
    {Element::p2b_p1disc, true, Kind::quadratic_with_bubbles, PressureKind::linear},
    {Element::p2_p1, true, Kind::quadratic, PressureKind::continuous},
}};

std::string names_for(const ReferenceCell &cell) {
  std::vector<std::string> names;
  for (const ElementType &type : element_types)
    if (type.is_for_simplices == cell.is_simplex)
      names.push_back(name_of(type.name));
  return fmt::format("{}", fmt::join(names, ", "));
}

/// Elements can meet in one mesh if they have the same displacements, and pressures of their own.
bool can_mix(const ElementType &a, const ElementType &b) {
  return a.name == b.name ||
         (a.is_for_simplices == b.is_for_simplices && a.displacement == b.displacement &&
          a.pressure != PressureKind::continuous && b.pressure != PressureKind::continuous);
}

} // namespace

const ElementType &ElementType::of(Element name) {
  return *std::find_if(element_types.begin(), element_types.end(),
                       [&](const ElementType &type) { return type.name == name; });
}

const ElementType &ElementType::choose(const Settings &settings, CellShape shape) {
  const ReferenceCell &cell = ReferenceCell::of(shape);
  const Element usual = cell.is_simplex ? Element::p2b_p1disc : Element::q2_p1disc;
  const ElementType &type = of(settings.element == Element::automatic ? usual : settings.element);
  if (type.is_for_simplices != cell.is_simplex)
    throw InputError(fmt::format("{}: the Element {} does not fit the mesh, which has {}. Choose "
                                 "one of {}{}.",
                                 settings.file, name_of(type.name), cell.plural_name,
                                 names_for(cell),
                                 cell.is_simplex ? "" : ", or set Mesh/Simplices = true"));
  for (const MaterialSettings &material : settings.materials)
    if (material.element != Element::automatic && !can_mix(type, of(material.element)))
      throw InputError(fmt::format("{}: its Element {} cannot be mixed with {}. Materials can "
                                   "differ only among Q2, Q2-P0 and Q2-P1disc.",
                                   material.origin, name_of(material.element), name_of(type.name)));
  return type;
}

QuadratureRule stiffness_rule(const Basis &displacement, const Basis &geometry) {
  const ReferenceCell &cell = displacement.cell;
  const bool is_linear = displacement.kind == Kind::linear;
  if (!cell.is_simplex)
    return QuadratureRule::on_cell(cell, is_linear ? 3 : 5);
  if (displacement.kind == Kind::quadratic_with_bubbles)
    return QuadratureRule::on_cell(cell, 2 * cell.dimension);
  if (is_linear)
    return QuadratureRule::on_cell(cell, 1);
  return QuadratureRule::on_cell(cell, geometry.kind == Kind::linear ? 2 : cell.dimension + 2);
}

} // namespace suture
