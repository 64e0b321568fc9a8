#include "output/deformed_skin.h"

#include "output/facets.h"
#include "physics/discrete_body.h"

namespace suture {
namespace {

/// As places among the cell's nodes.
std::vector<Surface::Triangle> outward_facets(const DiscreteBody &body, int face) {
  const std::vector<Point> &points = body.nodes.unit_points;
  std::vector<Point> vertices;
  for (const int k : body.mesh.face_vertices[face])
    vertices.push_back(points[k]);
  Facets facets = facets_of(vertices, body.element.order(), points);
  const bool is_plane = body.dimension() == 2;
  if (is_plane)
    for (const auto &[from, to] : facets.outline)
      facets.triangles.push_back({from, to, to});

  const Point inside{0.25, 0.25, 0.25};
  for (auto &[a, b, c] : facets.triangles) {
    const Point normal =
        cross(points[b] - points[a], is_plane ? unit_vector(2) : points[c] - points[a]);
    if (dot(normal, points[a] - inside) < 0)
      std::swap(a, b);
    if (is_plane)
      c = b;
  }
  return facets.triangles;
}

} // namespace

DeformedSkin deformed_skin(const DiscreteBody &body, const std::vector<Point> &displacements,
                           const std::vector<double> &contact_pressures) {
  const Nodes &nodes = body.nodes;
  DeformedSkin skin;
  for (int face = 0; face < body.mesh.n_faces(); ++face)
    for (const Surface::Triangle &corners : outward_facets(body, face))
      for (int cell = 0; cell < body.mesh.n_cells(); ++cell) {
        if (!body.mesh.is_outer(cell, face))
          continue;
        SkinFacet &facet = skin.emplace_back();
        for (int k = 0; k < 3; ++k) {
          const int node = nodes.of_cell(cell)[corners[k]];
          facet[k] = {nodes.dofs[node], nodes.points[node],
                      nodes.points[node] + displacements[node],
                      contact_pressures.empty() ? 0 : contact_pressures[node]};
        }
      }
  return body.comm.gather(skin);
}

} // namespace suture
