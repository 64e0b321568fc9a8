#include "mesh/files/abaqus_vocabulary.h"

#include "mesh/files/scanner.h"

#include <algorithm>

namespace suture::mesh_files {
namespace {

bool is_listed(const std::string &word, std::string_view list) {
  return !word.empty() && list.find(' ' + word + ' ') != std::string_view::npos;
}

StatedGeometry geometry_of(const std::string &type) {
  if (starts_with(type, "CAX") || starts_with(type, "DCAX"))
    return StatedGeometry::axisymmetric;
  if (starts_with(type, "CPS"))
    return StatedGeometry::plane_stress;
  return starts_with(type, "CPE") ? StatedGeometry::plane_strain : StatedGeometry::none;
}

/// Whether a keyword is known to make nodes or elements, or to give or change stiffness.
bool changes_the_model(const std::string &name) {
  constexpr std::string_view keywords =
      " ADJUST CLEARANCE COUPLING DASHPOT DISTRIBUTING DISTRIBUTINGCOUPLING ELCOPY ELGEN"
      " EMBEDDEDELEMENT EQUATION FASTENER FOUNDATION GAP IMPERFECTION IMPORT JOINT KINEMATIC"
      " KINEMATICCOUPLING MODELCHANGE MPC NCOPY NFILL NGEN NMAP REBAR REBARLAYER RELEASE RIGIDBODY"
      " RIGIDSURFACE SHELLTOSOLIDCOUPLING SPRING SUBMODEL TIE USERELEMENT ";
  for (const char *part : {"SECTION", "CONTACT", "CONNECTOR", "MATRIX", "SYMMETR", "SUBSTRUCTURE"})
    if (name.find(part) != std::string::npos)
      return true;
  return is_listed(name, keywords);
}

} // namespace

AbaqusElementType abaqus_element_type(const Keyword &keyword) {
  using Kind = ElementKind;
  static constexpr std::array<std::pair<Kind, std::string_view>, 16> types{{
      {Kind::line2, " T2D2 T3D2 B21 B31 R2D2 RB2D2 RB3D2 "},
      {Kind::line3, " T2D3 T3D3 B22 B32 B33 "},
      {Kind::triangle3, " CPE3 CPS3 CAX3 DC2D3 DCAX3 S3 STRI3 M3D3 SFM3D3 R3D3 "},
      {Kind::triangle6, " CPE6 CPS6 CAX6 DC2D6 DCAX6 S6 STRI65 M3D6 SFM3D6 "},
      {Kind::quadrilateral4, " CPE4 CPS4 CAX4 DC2D4 DCAX4 S4 S4R5 M3D4 SFM3D4 R3D4 "},
      {Kind::quadrilateral8, " CPE8 CPS8 CAX8 DC2D8 DCAX8 S8 S8R5 M3D8 SFM3D8 "},
      {Kind::quadrilateral9, " CPE9 CPS9 CAX9 S9R5 M3D9 "},
      {Kind::tetrahedron4, " C3D4 DC3D4 "},
      {Kind::tetrahedron10, " C3D10 DC3D10 "},
      {Kind::hexahedron8, " C3D8 DC3D8 "},
      {Kind::hexahedron20, " C3D20 DC3D20 "},
      {Kind::hexahedron27, " C3D27 "},
      {Kind::prism6, " C3D6 DC3D6 "},
      {Kind::prism15, " C3D15 DC3D15 "},
      {Kind::pyramid5, " C3D5 DC3D5 "},
      {Kind::pyramid13, " C3D13 "},
  }};
  const std::string type = upper_case(keyword.required("TYPE"));
  // Letters at the end (hybrid, reduced, incompatible, modified...) leave the geometry as it is.
  const std::string stem = type.substr(0, type.find_last_not_of("HRIMSTPEW") + 1);
  for (const auto &[kind, names] : types)
    if (is_listed(stem, names))
      return {kind, geometry_of(type), kind == Kind::line3 && stem != "B33"};
  if (starts_with(type, "CPEG"))
    keyword.place.fail("element type " + excerpt(type) +
                       " is of generalized plane strain, which is not supported. For plane strain, "
                       "write CPE in place of CPEG.");
  if (starts_with(type, "CGAX") || starts_with(type, "CAXA"))
    keyword.place.fail("element type " + excerpt(type) +
                       " lets an axisymmetric body twist or bend, which is not supported. Use CAX "
                       "elements, or revolve the mesh into a solid.");
  keyword.place.fail(unsupported_element("element type " + excerpt(type)));
}

bool is_analysis_keyword(const Keyword &keyword, KeywordContext context) {
  constexpr std::string_view model_data =
      " AMPLITUDE BIAXIALTESTDATA BOUNDARY CLOAD CONDUCTIVITY CREEP CYCLICHARDENING DAMAGEEVOLUTION"
      " DAMAGEINITIATION DAMPING DEFORMATIONPLASTICITY DENSITY DEPVAR DLOAD DRUCKERPRAGER"
      " DRUCKERPRAGERHARDENING DSLOAD ELASTIC EXPANSION FRICTION HOURGLASSSTIFFNESS HYPERELASTIC"
      " HYPERFOAM HYSTERESIS INITIALCONDITIONS MATERIAL MOHRCOULOMB MOHRCOULOMBHARDENING"
      " MULLINSEFFECT ORIENTATION PARAMETER PHYSICALCONSTANTS PLANARTESTDATA PLASTIC PREPRINT"
      " RATEDEPENDENT RESTART SECTIONCONTROLS SOLIDSECTION SPECIFICHEAT STEP SURFACEBEHAVIOR"
      " SURFACEINTERACTION TIMEPOINTS TRANSFORM UNIAXIALTESTDATA USERDEFINEDFIELD USERMATERIAL"
      " USEROUTPUTVARIABLES VISCOELASTIC VISCOSITY VOLUMETRICTESTDATA "
      // Requests for output, which fragments of a model may hold without a step.
      " ELEMENTOUTPUT ELFILE ELPRINT NODEFILE NODEOUTPUT NODEPRINT OUTPUT ";
  constexpr std::string_view changes_in_step =
      " CONTACT CONTACTPAIR CONTACTINCLUSIONS COUPLING EQUATION MODELCHANGE MPC RIGIDBODY TIE ";
  if (context == KeywordContext::step)
    return !is_listed(keyword.name, changes_in_step);
  return is_listed(keyword.name, model_data) ||
         (context == KeywordContext::material && !changes_the_model(keyword.name));
}

} // namespace suture::mesh_files
