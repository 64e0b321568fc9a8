#include "physics/materials.h"

#include "input/law_settings.h"
#include "mesh/movement.h"
#include "physics/finite_strain_law.h"
#include "physics/region_names.h"
#include "physics/sites.h"
#include <suture/errors.h>

#include <fmt/format.h>

#include <tuple>

namespace suture {
namespace {

constexpr int no_material = -1;

/// Gives a material's number to the cells that it selects, and returns whether there are any.
bool assign(const Settings &settings, int number, const MeshOutline &outline,
            const MeshDescription &coarse, const std::vector<MeshCell> &cells,
            std::vector<int> &numbers) {
  const MaterialSettings &material = settings.materials[number];
  std::vector<bool> members(coarse.n_cells(), material.regions.empty());
  for (const int region :
       find_regions(outline, material.regions, RegionUse::material, material.origin))
    for (const int cell : coarse.regions[region].cells)
      members[cell] = true;

  bool selects_any = false;
  for (std::size_t cell = 0; cell < cells.size(); ++cell)
    if (members[cells[cell].coarse_cell] &&
        (!material.where || holds_at(*material.where, cell_site(cells[cell].centre)))) {
      numbers[cell] = number;
      selects_any = true;
    }
  return selects_any;
}

std::vector<int> checked_numbers(const LocalMesh &mesh, const Settings &settings) {
  std::vector<int> numbers(mesh.n_cells(), no_material);
  for (int number = 0; number < static_cast<int>(settings.materials.size()); ++number) {
    const MaterialSettings &material = settings.materials[number];
    bool selects_any = false;
    mesh.comm.collectively([&] {
      selects_any = assign(settings, number, mesh.outline, mesh.coarse, mesh.cells, numbers);
    });
    if (!mesh.comm.any(selects_any))
      throw InputError(fmt::format("{}: it selects no cell, since Where holds at the centre of "
                                   "none{}.",
                                   material.origin,
                                   material.regions.empty() ? "" : " of the cells of its Regions"));
  }
  mesh.comm.collectively([&] {
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      if (numbers[cell] == no_material)
        throw InputError(fmt::format("{}: {} has no material at {}. Add one, or widen the Regions "
                                     "or Where of another.",
                                     settings.file,
                                     cell_text(mesh.coarse, mesh.cells[cell].coarse_cell),
                                     point_text(mesh.cells[cell].centre, mesh.dimension())));
  });
  return numbers;
}

/// Without its laws.
CellMaterial material_at(const Point &centre, int number, const Settings &settings,
                         const ElementType &usual) {
  const MaterialSettings &material = settings.materials[number];
  const ElementType &element =
      material.element == Element::automatic ? usual : ElementType::of(material.element);
  const LameParameters lame = material.lame_parameters(centre);
  if (settings.geometry == Geometry::plane_stress)
    return {number, lame.mu, lame.lambda, PressureKind::none, {}, {}, true};
  if (element.pressure == PressureKind::none && std::isinf(lame.lambda))
    throw InputError(fmt::format(
        "{}: {} is incompressible, and the Element {} has no pressure. Use {}.", material.origin,
        settings.model == Model::stokes ? "Stokes flow"
                                        : "at a Poisson's ratio of 0.5 the material",
        name_of(element.name),
        name_of(element.is_for_simplices ? Element::p2b_p1disc : Element::q2_p1disc)));
  // Uzawa's iteration needs M / lambda to be positive.
  const bool drops_pressure = element.pressure == PressureKind::continuous && lame.lambda <= 0;
  return {number, lame.mu, lame.lambda, drops_pressure ? PressureKind::none : element.pressure,
          {},     {}};
}

bool is_same(const CellMaterial &a, const CellMaterial &b) {
  return std::tie(a.number, a.mu, a.lambda) == std::tie(b.number, b.mu, b.lambda);
}

} // namespace

std::vector<int> select_materials(const Settings &settings, const MeshOutline &outline,
                                  const MeshDescription &coarse,
                                  const std::vector<MeshCell> &cells) {
  std::vector<int> numbers(cells.size(), no_material);
  for (int number = 0; number < static_cast<int>(settings.materials.size()); ++number)
    assign(settings, number, outline, coarse, cells, numbers);
  return numbers;
}

std::vector<CellMaterial> evaluate_materials(const LocalMesh &mesh, const Settings &settings,
                                             const ElementType &element) {
  const std::vector<int> numbers = checked_numbers(mesh, settings);
  std::vector<CellMaterial> materials(mesh.n_cells());
  mesh.comm.collectively([&] {
    for (int cell = 0; cell < mesh.n_cells(); ++cell) {
      CellMaterial &material = materials[cell];
      material = material_at(mesh.cells[cell].centre, numbers[cell], settings, element);
      const MaterialSettings &given = settings.materials[material.number];
      const bool is_unique = given.law && given.law->varies_by_direction();
      if (cell > 0 && !is_unique && is_same(material, materials[cell - 1])) {
        material = materials[cell - 1];
      } else {
        material.law = settings.finite_strain
                           ? finite_strain_law(given, material, mesh.cells[cell].centre)
                           : physical_law(material);
        material.assembled_law = is_laplacian(settings) ? laplacian_law(material) : material.law;
      }
    }
  });
  return materials;
}

} // namespace suture
