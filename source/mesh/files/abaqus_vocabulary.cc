#include "mesh/files/abaqus_vocabulary.h"

#include "mesh/files/scanner.h"

#include <algorithm>

namespace suture::mesh_files {
namespace {

bool is_listed(const std::string &word, std::string_view list) {
  return !word.empty() && list.find(' ' + word + ' ') != std::string_view::npos;
}

} // namespace

ElementKind abaqus_element_kind(const Keyword &keyword) {
  using Kind = ElementKind;
  static constexpr std::array<std::pair<Kind, std::string_view>, 12> types{{
      {Kind::line2, " T2D2 T3D2 B21 B31 "},
      {Kind::line3, " T2D3 T3D3 B22 B32 "},
      {Kind::triangle3, " CPE3 CPS3 DC2D3 S3 STRI3 M3D3 SFM3D3 "},
      {Kind::triangle6, " CPE6 CPS6 DC2D6 S6 STRI65 M3D6 SFM3D6 "},
      {Kind::quadrilateral4, " CPE4 CPS4 DC2D4 S4 S4R5 M3D4 SFM3D4 "},
      {Kind::quadrilateral8, " CPE8 CPS8 DC2D8 S8 S8R5 M3D8 SFM3D8 "},
      {Kind::quadrilateral9, " CPE9 CPS9 S9R5 M3D9 "},
      {Kind::tetrahedron4, " C3D4 DC3D4 "},
      {Kind::tetrahedron10, " C3D10 DC3D10 "},
      {Kind::hexahedron8, " C3D8 DC3D8 "},
      {Kind::hexahedron20, " C3D20 DC3D20 "},
      {Kind::hexahedron27, " C3D27 "},
  }};
  const std::string type = upper_case(keyword.required("TYPE"));
  // Letters at the end (hybrid, reduced, incompatible, modified...) leave the geometry as it is.
  const std::string stem = type.substr(0, type.find_last_not_of("HRIMSTPE") + 1);
  for (const auto &[kind, names] : types)
    if (is_listed(stem, names))
      return kind;
  if (starts_with(type, "CAX"))
    keyword.place.fail("element type " + excerpt(type) +
                       " is axisymmetric, which is not supported. Revolve the mesh into a solid.");
  const bool is_prism = is_listed(stem, " C3D6 C3D15 ");
  keyword.place.fail(
      unsupported_element("element type " + excerpt(type) + (is_prism ? " (a prism)" : "")));
}

bool is_analysis_keyword(const Keyword &keyword, bool in_step) {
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
  return in_step ? !is_listed(keyword.name, changes_in_step) : is_listed(keyword.name, model_data);
}

} // namespace suture::mesh_files
