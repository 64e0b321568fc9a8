#include "mesh/mesh_source.h"

#include "mesh/files/read_mesh.h"
#include "mesh/mesh_parts.h"
#include "mesh/movement.h"
#include "mesh/subdivision.h"
#include <suture/errors.h>

#include <fmt/format.h>

namespace suture {

MeshSource::MeshSource(const MeshSettings &mesh_settings, int n_dimensions,
                       const Communicator &communicator)
    : settings(mesh_settings), dimension(n_dimensions), comm(communicator),
      box(SubdividedBox::parse(settings.generator, settings.arguments, dimension)) {
  if (box) {
    if (!box->is_valid())
      throw InputError(fmt::format(
          "{}: the generator {} cannot use the Arguments '{}'. It needs a whole, positive number "
          "of cells along each axis, and corners that differ in every coordinate.",
          settings.origin, settings.generator, settings.arguments));
    mesh_outline.shape = dimension == 2 ? CellShape::quadrilateral : CellShape::hexahedron;
    return;
  }
  if (settings.file.empty())
    generator = GeneratedMesh::make(settings, dimension, comm);
  comm.collectively([&] {
    if (comm.is_root())
      description = generator ? generator->describe(0, 1) : read_mesh(settings.file, dimension);
  });
  if (generator && !generator->is_curved())
    generator.reset();
  mesh_outline = MeshOutline(description);
  broadcast(mesh_outline, comm);
}

bool MeshSource::splits() const { return settings.simplices && !is_simplex(mesh_outline.shape); }

bool MeshSource::is_curved() const {
  return generator || mesh_outline.order > 1 || was_made_curved || !settings.transform.empty();
}

CellShape MeshSource::shape() const {
  if (!splits())
    return mesh_outline.shape;
  return dimension == 2 ? CellShape::triangle : CellShape::tetrahedron;
}

double MeshSource::n_cells() const {
  const double n_leaves = (box ? box->n_cells() : mesh_outline.n_cells) *
                          std::pow(1 << dimension, settings.refinements);
  return splits() ? n_leaves * (dimension == 2 ? 2 : 5) : n_leaves;
}

void MeshSource::check_size() const {
  if (settings.refinements > max_refinement_level(dimension))
    throw InputError(fmt::format("{}: Refinements can be at most {} in {} dimensions.",
                                 settings.origin, max_refinement_level(dimension), dimension));
  const bool is_made_on_root = is_simplex(shape()) || settings.distortion > 0;
  if ((box && box->n_cells() > max_cells_on_a_rank) ||
      n_cells() > max_cells_on_a_rank * (is_made_on_root ? 1 : comm.size()))
    throw InputError(fmt::format("{}: no rank can hold more than 100 million cells. Use a coarser "
                                 "mesh of quadrilaterals or hexahedra with more Refinements, and "
                                 "more ranks.",
                                 settings.origin));
  if (settings.adaptive_cycles > 0 && is_simplex(shape()))
    throw InputError(fmt::format("{}: Adaptive cycles refine only quadrilaterals and hexahedra, "
                                 "and the mesh has {}. Mesh more finely where the field "
                                 "error_estimate is large.",
                                 settings.origin, plural_name(shape())));
}

void MeshSource::describe() {
  check_size();
  if (!settings.file.empty())
    return;
  comm.collectively([&] {
    if (!comm.is_root())
      return;
    if (box)
      description = box->describe();
    description.source = settings.generator;
    mesh_outline = MeshOutline(description);
    // Manifolds may fail on a mesh that makes no sense.
    if (!box)
      CellInspector(description.shape, 1, settings).check_all(description);
  });
  broadcast(mesh_outline, comm);
}

void MeshSource::reshape(const std::function<void(MeshDescription &)> &change) {
  comm.collectively([&] {
    if (!comm.is_root())
      return;
    change(description);
    mesh_outline.notes = description.notes;
    mesh_outline.warnings = description.warnings;
  });
  was_made_curved = comm.any(comm.is_root() && description.order > mesh_outline.order);
  broadcast(mesh_outline, comm);
}

FineMesh MeshSource::take_fine_mesh(int order) {
  FineMesh fine;
  comm.collectively([&] {
    if (!comm.is_root())
      return;
    MeshDescription &mesh = fine.description;
    const bool is_reshaped = generator || splits() || settings.refinements > 0 ||
                             order != description.order || settings.distortion > 0 ||
                             !settings.transform.empty();
    mesh = generator ? generator->describe(settings.refinements, order)
                     : refine_uniformly(take_coarse_mesh(), settings.refinements, order);
    mesh.source = mesh_outline.source;
    if (splits())
      mesh = split_into_simplices(mesh, order);
    fine.unmoved_nodes = mesh.nodes;
    if (settings.distortion > 0)
      distort(mesh, settings.distortion);
    transform(mesh.nodes, settings.transform);
    if (is_reshaped)
      CellInspector(mesh.shape, order, settings).check_all(mesh);
  });
  return fine;
}

} // namespace suture
