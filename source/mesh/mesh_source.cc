#include "mesh/mesh_source.h"

#include "mesh/files/read_mesh.h"
#include "mesh/forest.h"
#include "mesh/movement.h"
#include "mesh/subdivision.h"
#include <suture/errors.h>

#include <fmt/format.h>

namespace suture {

MeshSource::MeshSource(const MeshSettings &mesh_settings, int dimension,
                       const Communicator &communicator)
    : settings(mesh_settings), comm(communicator),
      box(SubdividedBox::parse(settings.generator, settings.arguments, dimension)) {
  if (!settings.file.empty()) {
    comm.collectively([&] {
      if (comm.is_root())
        description = read_mesh(settings.file, dimension);
    });
    broadcast_description(description, comm);
  } else if (box) {
    if (!box->is_valid())
      throw InputError(fmt::format(
          "{}: the generator {} cannot use the Arguments '{}'. It needs a whole, positive number "
          "of cells along each axis, and corners that differ in every coordinate.",
          settings.origin, settings.generator, settings.arguments));
    description.shape = dimension == 2 ? CellShape::quadrilateral : CellShape::hexahedron;
  } else {
    auto generator = GeneratedMesh::make(settings, dimension, comm);
    description = generator->describe();
    if (generator->is_curved())
      curved_generator = std::move(generator);
  }
}

CellShape MeshSource::shape() const {
  if (!splits())
    return description.shape;
  return coarse_cell().dimension == 2 ? CellShape::triangle : CellShape::tetrahedron;
}

double MeshSource::n_cells() const {
  const int dimension = coarse_cell().dimension;
  const double n_leaves = (box ? box->n_cells() : description.n_cells()) *
                          std::pow(1 << dimension, settings.refinements);
  return splits() ? n_leaves * (dimension == 2 ? 2 : 5) : n_leaves;
}

void MeshSource::check_size() const {
  // Each level halves labels once for each dimension, and so does a quadratic element. Splitting
  // takes two more halvings.
  const int max_levels = (n_label_halvings - 2) / coarse_cell().dimension - 1;
  if (settings.refinements > max_levels)
    throw InputError(fmt::format("{}: Refinements can be at most {} in {} dimensions.",
                                 settings.origin, max_levels, coarse_cell().dimension));
  constexpr double max_cells = 1e8; // their nodes and faces are counted in ints
  if ((box && box->n_cells() > max_cells) || n_cells() > max_cells * comm.size())
    throw InputError(fmt::format("{}: no rank can hold more than 100 million cells. Use a coarser "
                                 "mesh with more Refinements, and more ranks.",
                                 settings.origin));
}

Mesh MeshSource::make_leaves(const CoarseMesh &coarse, int order) const {
  const Basis &geometry = Basis::of_order(coarse.reference().shape, order);
  if (curved_generator)
    return curved_generator->refine(coarse, settings.refinements, geometry, comm);
  if (coarse.reference().is_simplex || settings.refinements == 0)
    return refine_red(coarse, settings.refinements, order, comm);
  return refine_forest(coarse, settings.refinements, geometry, comm);
}

RefinedMesh MeshSource::refine(int order) {
  check_size();
  if (box)
    description = box->describe();
  if (settings.file.empty())
    description.source = settings.generator;
  const bool is_curved = curved_generator || description.order > 1 || !settings.transform.empty();
  if (!is_curved)
    order = 1;

  const bool is_split = splits();
  CoarseMesh coarse(std::move(description));
  if (curved_generator) // its manifolds may fail on a mesh that makes no sense
    check_cells(refine_red(coarse, 0, 1, comm), coarse, settings, comm);
  Mesh mesh = make_leaves(coarse, order);
  if (is_split)
    mesh = split_into_simplices(mesh, coarse, settings.refinements, order);

  std::vector<Point> unmoved_points = mesh.points;
  if (settings.distortion > 0)
    distort(mesh, coarse, settings.distortion, comm);
  if (!settings.transform.empty())
    transform(mesh, settings.transform, comm);
  check_cells(mesh, coarse, settings, comm);

  const std::int64_t n_fine_cells = comm.sum(std::int64_t{mesh.n_cells()});
  auto lattice = curved_generator ? std::nullopt : find_lattice(coarse, settings.refinements);
  return {std::move(coarse), std::move(mesh),           n_fine_cells,      settings.refinements,
          is_curved,         std::move(unmoved_points), std::move(lattice)};
}

} // namespace suture
