#include "physics/materials.h"

#include "physics/region_names.h"
#include <suture/errors.h>

#include <fmt/format.h>

namespace suture {
namespace {

constexpr std::uint16_t no_material = std::numeric_limits<std::uint16_t>::max();

std::vector<bool> coarse_cells_of(const MaterialSettings &material, const MeshDescription &mesh) {
  std::vector<bool> members(mesh.n_cells(), material.regions.empty());
  for (const int region :
       find_regions(mesh, material.regions, RegionUse::material, material.origin))
    for (const int cell : mesh.regions[region].cells)
      members[cell] = true;
  return members;
}

/// Returns whether the material selects any cell on this rank.
bool assign(const MaterialSettings &material, std::uint16_t number, Mesh &mesh,
            const MeshDescription &description) {
  const std::vector<bool> members = coarse_cells_of(material, description);
  bool selects_any = false;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    if (members[mesh.cells[cell].coarse_cell] &&
        (!material.where || (*material.where)(mesh.vertex_mean(cell)) != 0)) {
      mesh.cells[cell].material = number;
      selects_any = true;
    }
  return selects_any;
}

CellMaterial material_at(const Point &centre, const MaterialSettings &material,
                         const ElementType &usual, Model model) {
  const ElementType &element =
      material.element == Element::automatic ? usual : ElementType::of(material.element);
  const LameParameters lame = material.lame_parameters(centre);
  if (element.pressure == PressureKind::none && std::isinf(lame.lambda))
    throw InputError(fmt::format(
        "{}: {} is incompressible, and the Element {} has no pressure. Use {}.", material.origin,
        model == Model::stokes ? "Stokes flow" : "at a Poisson's ratio of 0.5 the material",
        name_of(element.name),
        name_of(element.is_for_simplices ? Element::p2b_p1disc : Element::q2_p1disc)));
  // Uzawa's iteration needs M / lambda to be positive.
  const bool drops_pressure = element.pressure == PressureKind::continuous && lame.lambda <= 0;
  return {lame.mu, lame.lambda, drops_pressure ? PressureKind::none : element.pressure};
}

} // namespace

void assign_materials(Mesh &mesh, const CoarseMesh &coarse, const Settings &settings,
                      const Communicator &comm) {
  if (settings.materials.size() >= no_material)
    throw InputError(
        fmt::format("{}: there can be at most {} materials.", settings.file, no_material - 1));
  for (MeshCell &cell : mesh.cells)
    cell.material = no_material;
  std::uint16_t number = 0;
  for (const MaterialSettings &material : settings.materials) {
    bool selects_any = false;
    comm.collectively([&] { selects_any = assign(material, number, mesh, coarse.description()); });
    if (!comm.any(selects_any))
      throw InputError(fmt::format("{}: it selects no cell, since Where holds at the centre of "
                                   "none{}.",
                                   material.origin,
                                   material.regions.empty() ? "" : " of the cells of its Regions"));
    ++number;
  }
  comm.collectively([&] {
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      if (mesh.cells[cell].material == no_material)
        throw InputError(fmt::format("{}: {} has no material at {}. Add one, or widen the Regions "
                                     "or Where of another.",
                                     settings.file, coarse.cell_text(mesh.cells[cell].coarse_cell),
                                     point_text(mesh.vertex_mean(cell), mesh.dimension())));
  });
}

std::vector<CellMaterial> evaluate_materials(const Mesh &mesh, const Settings &settings,
                                             const ElementType &element, const Communicator &comm) {
  std::vector<CellMaterial> materials(mesh.n_cells());
  comm.collectively([&] {
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      materials[cell] =
          material_at(mesh.vertex_mean(cell), settings.materials[mesh.cells[cell].material],
                      element, settings.model);
  });
  return materials;
}

} // namespace suture
