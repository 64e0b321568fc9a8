#include "physics/element.h"

#include "mesh/cell_shape.h"
#include <suture/errors.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace suture {
namespace {

using Kind = DisplacementKind;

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

std::string names_for(CellShape shape) {
  std::vector<std::string> names;
  for (const ElementType &type : element_types)
    if (type.is_for_simplices == is_simplex(shape))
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
  const Element mixed = is_simplex(shape) ? Element::p2b_p1disc : Element::q2_p1disc;
  const Element plain = is_simplex(shape) ? Element::p2 : Element::q2;
  const Element usual = settings.geometry == Geometry::plane_stress ? plain : mixed;
  const ElementType &type = of(settings.element == Element::automatic ? usual : settings.element);
  if (type.is_for_simplices != is_simplex(shape))
    throw InputError(fmt::format("{}: the Element {} does not fit the mesh, which has {}. Choose "
                                 "one of {}{}.",
                                 settings.file, name_of(type.name), plural_name(shape),
                                 names_for(shape),
                                 is_simplex(shape) ? "" : ", or set Mesh/Simplices = true"));
  for (const MaterialSettings &material : settings.materials)
    if (material.element != Element::automatic && !can_mix(type, of(material.element)))
      throw InputError(fmt::format("{}: its Element {} cannot be mixed with {}. Materials can "
                                   "differ only among Q2, Q2-P0 and Q2-P1disc.",
                                   material.origin, name_of(material.element), name_of(type.name)));
  return type;
}

int ElementType::nodes_per_cell(int dimension) const {
  const CellShape box = dimension == 2 ? CellShape::quadrilateral : CellShape::hexahedron;
  const CellShape simplex = dimension == 2 ? CellShape::triangle : CellShape::tetrahedron;
  const int n_bubbles = dimension == 2 ? 1 : 5;
  return mesh_files::layout_of(is_for_simplices ? simplex : box, order()).n_nodes() +
         (displacement == Kind::quadratic_with_bubbles ? n_bubbles : 0);
}

int ElementType::stiffness_degree(int dimension, int geometry_order) const {
  if (!is_for_simplices)
    return 2 * order() + 1;
  if (displacement == Kind::quadratic_with_bubbles)
    return 2 * dimension;
  if (displacement == Kind::linear)
    return 1;
  return geometry_order == 1 ? 2 : dimension + 2;
}

PressureKind richest_pressure(const Settings &settings, const ElementType &element) {
  if (settings.geometry == Geometry::plane_stress)
    return PressureKind::none;
  PressureKind kind = element.pressure;
  for (const MaterialSettings &material : settings.materials)
    if (material.element != Element::automatic)
      kind = std::max(kind, ElementType::of(material.element).pressure);
  return kind;
}

std::string element_names(const Settings &settings, const ElementType &element) {
  std::vector<std::string> names{name_of(element.name)};
  for (const MaterialSettings &material : settings.materials)
    if (material.element != Element::automatic &&
        std::count(names.begin(), names.end(), name_of(material.element)) == 0)
      names.push_back(name_of(material.element));
  return fmt::format("{}", fmt::join(names, " and "));
}

} // namespace suture
