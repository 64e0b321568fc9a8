#include "output/part_surface.h"

#include "output/facets.h"
#include "output/material_faces.h"
#include "output/report/number_text.h"
#include "output/report/surface_gathering.h"

#include <bitset>

namespace suture {
namespace {

/// The name of each component of a field that the view offers.
std::vector<std::string> component_names(const NodalFields &fields, const Field &field,
                                         int dimension) {
  std::vector<std::string> names;
  if (field.n_components == 1)
    return {field.name};
  if (field.n_components == 6)
    for (int k = 0; k < n_tensor_components(dimension); ++k)
      names.push_back(field.name + ' ' + tensor_component_names[k]);
  else if (&field == fields.at_points.data())
    for (int axis = 0; axis < dimension; ++axis)
      names.push_back(field.name + ' ' + "xyz"[axis]);
  else
    for (int k = 0; k < field.n_components; ++k)
      names.push_back(field.name + ' ' + std::to_string(k + 1));
  return names;
}

/// One rank's piece of the surface.
class SurfacePiece {
public:
  /// Collective.
  SurfacePiece(const DiscreteBody &discrete_body, const NodalFields &nodal_fields,
               std::size_t max_triangles)
      : body(discrete_body), fields(nodal_fields), numbers(fields.nodes.size(), -1) {
    for (const MaterialSettings &material : body.settings.materials)
      surface.material_names.push_back(material.name);
    if (body.dimension() == 3)
      choose_faces();
    choose_facets(max_triangles);
    for (int cell = 0; cell < body.mesh.n_cells(); ++cell)
      add_cell(cell);
    for (std::size_t boundary = 0; boundary < body.boundaries.size(); ++boundary)
      add_mark(boundary);
    add_fields();
  }

  Surface surface;

private:
  void choose_faces() {
    shown_faces = material_faces(body);
    for (const BoundarySelection &boundary : body.boundaries)
      for (const SelectedFace &face : boundary.faces)
        shown_faces[face.cell] |= 1U << face.face;
  }

  /// A fine mesh is shown by its vertices alone.
  void choose_facets(std::size_t max_triangles) {
    std::int64_t n_shown = body.dimension() == 2 ? body.mesh.n_cells() : 0;
    for (const std::uint8_t faces : shown_faces)
      n_shown += static_cast<std::int64_t>(std::bitset<8>(faces).count());
    const int order = body.element.order();
    const std::size_t n_triangles =
        body.comm.sum(n_shown) * order * order * (is_simplex(body.mesh.shape) ? 1 : 2);
    surface.is_simplified = order > 1 && n_triangles > max_triangles;

    const int n_steps = surface.is_simplified ? 1 : order;
    const std::vector<Point> cell_points = unit_nodes(body.mesh.shape, order);
    for (const std::vector<int> &face : body.mesh.face_vertices) {
      std::vector<Point> vertices(face.size());
      for (std::size_t k = 0; k < face.size(); ++k)
        vertices[k] = body.nodes.unit_points[face[k]];
      face_facets.push_back(facets_of(vertices, n_steps, cell_points));
    }
    if (body.dimension() == 2)
      cell_facets = facets_of(unit_nodes(body.mesh.shape, 1), n_steps, cell_points);
  }

  void add_cell(int cell) {
    first_triangles.push_back(static_cast<int>(surface.triangles.size()));
    if (body.dimension() == 2)
      add_facets(cell, cell_facets);
    else
      for (int face = 0; face < body.mesh.n_faces(); ++face)
        if (((shown_faces[cell] >> face) & 1) != 0)
          add_facets(cell, face_facets[face]);
  }

  void add_facets(int cell, const Facets &facets) {
    for (const Surface::Triangle &corners : facets.triangles) {
      surface.triangles.push_back(in_surface(cell, corners));
      triangle_cells.push_back(cell);
    }
    for (const Surface::Segment &ends : facets.outline)
      surface.mesh_lines.push_back(in_surface(cell, ends));
  }

  void add_mark(std::size_t boundary) {
    Surface::Mark &mark = surface.marks.emplace_back();
    mark.name = body.settings.boundaries[boundary].name;
    const BoundarySelection &selection = body.boundaries[boundary];
    for (const SelectedFace &face : selection.faces) {
      const Facets &facets = face_facets[face.face];
      if (body.dimension() == 2) {
        for (const Surface::Segment &ends : facets.outline)
          mark.segments.push_back(in_surface(face.cell, ends));
        continue;
      }
      const std::bitset<8> earlier_faces(shown_faces[face.cell] & ((1U << face.face) - 1));
      const std::size_t n = facets.triangles.size();
      for (std::size_t k = 0; k < n; ++k)
        mark.triangles.push_back(first_triangles[face.cell] +
                                 static_cast<int>(earlier_faces.count() * n + k));
    }
    std::vector<bool> is_selected(body.nodes.size());
    for (const int node : selection.nodes)
      is_selected[node] = true;
    for (std::size_t point = 0; point < fields.nodes.size(); ++point)
      if (is_selected[fields.nodes[point]])
        mark.points.push_back(in_surface(point));
  }

  void add_fields() {
    for (const Field &field : fields.at_points) {
      const std::vector<std::string> names = component_names(fields, field, body.dimension());
      for (std::size_t k = 0; k < names.size(); ++k)
        surface.point_fields.push_back(picked(names[k], sources, [&](std::size_t point) {
          return field.values[point * field.n_components + k];
        }));
    }
    for (const Field &field : fields.in_cells)
      surface.triangle_fields.push_back(
          picked(field.name, triangle_cells, [&](std::size_t cell) { return field.values[cell]; }));
    surface.triangle_fields.push_back(picked("subdomain", triangle_cells, [&](std::size_t cell) {
      return fields.cell_subdomains[cell];
    }));
  }

  template <typename Function>
  static Surface::Field picked(const std::string &name, const std::vector<std::size_t> &items,
                               const Function &value_of) {
    Surface::Field field{name, std::vector<float>(items.size())};
    for (std::size_t i = 0; i < items.size(); ++i)
      field.values[i] = static_cast<float>(value_of(items[i]));
    return field;
  }

  /// The number in the surface of a point of the fields, which joins it if it is new.
  int in_surface(std::size_t point) {
    if (numbers[point] < 0) {
      numbers[point] = static_cast<int>(sources.size());
      sources.push_back(point);
      surface.points.push_back(
          {body.nodes.dofs[fields.nodes[point]], fields.materials[point], fields.position(point)});
    }
    return numbers[point];
  }

  template <std::size_t n>
  std::array<int, n> in_surface(std::size_t cell, std::array<int, n> places) {
    for (int &place : places)
      place = in_surface(fields.cell_points[cell * fields.points_per_cell + place]);
    return places;
  }

  const DiscreteBody &body;
  const NodalFields &fields;
  /// In 3D, a bit for each face of each cell.
  std::vector<std::uint8_t> shown_faces;
  std::vector<Facets> face_facets;
  Facets cell_facets;
  /// From the points of the fields to those of the surface or -1, and back.
  std::vector<int> numbers;
  std::vector<std::size_t> sources;
  /// From cells to triangles, and back.
  std::vector<int> first_triangles;
  std::vector<std::size_t> triangle_cells;
};

} // namespace

std::shared_ptr<const Surface> part_surface(const DiscreteBody &body, const NodalFields &fields) {
  const std::size_t max_triangles = max_view_triangles(body.settings.load_cases.size());
  Surface piece = std::move(SurfacePiece(body, fields, max_triangles).surface);
  Surface whole = gathered(std::move(piece), max_triangles, body.comm);
  return body.comm.is_root() ? std::make_shared<const Surface>(std::move(whole)) : nullptr;
}

} // namespace suture
