#include "mesh/mesher.h"

#include "base/timed.h"
#include "mesh/distribution.h"
#include "mesh/hinges.h"
#include "mesh/refinable_mesh.h"
#include <suture/errors.h>

#include <fmt/format.h>

namespace suture {
namespace {

/// p4est needs its coarse mesh on every rank. A file with more cells is refined on the root, unless
/// adaptive cycles need p4est.
constexpr int max_file_cells_on_each_rank = 100'000;

/// Where a hinge lies between two ranks, p4est 2.2 loses it or hangs. Throws InputError if there is
/// no other way to refine the mesh. Collective.
bool suits_p4est(MeshSource &source, const MeshSettings &settings, const Communicator &comm) {
  if (settings.file.empty() || comm.size() == 1)
    return true;
  bool has_hinge = false;
  source.reshape([&](const MeshDescription &mesh) {
    const std::optional<int> node = find_hinge(mesh);
    has_hinge = node.has_value();
    if (node && settings.adaptive_cycles > 0)
      throw InputError(fmt::format("{}: cells touch by only a vertex or an edge at {}. Adaptive "
                                   "cycles can refine such a mesh only on one rank.",
                                   settings.origin, point_text(mesh.nodes[*node], mesh.dimension)));
  });
  return !comm.any(has_hinge);
}

} // namespace

template <int dim>
Mesher<dim>::Mesher(MeshSource &mesh_source, const MeshSettings &mesh_settings, int order,
                    PartitionRequest partition_request, const Context &run_context)
    : source(mesh_source), settings(mesh_settings), request(std::move(partition_request)),
      context(run_context) {
  common.comm = context.comm;
  common.outline = source.outline();
  common.shape = source.shape();
  common.is_curved = source.is_curved();
  common.order = common.is_curved ? order : 1;
  const bool is_large_file = !settings.file.empty() && context.comm.size() > 1 &&
                             source.outline().n_cells > max_file_cells_on_each_rank &&
                             source.n_cells() <= MeshSource::max_cells_on_a_rank;
  const bool refines = settings.adaptive_cycles > 0 ||
                       (settings.refinements > 0 && settings.distortion == 0 && !is_large_file);
  if (refines && !is_simplex(common.shape) && suits_p4est(source, settings, context.comm)) {
    const Timings::Scope scope(context.timings, "mesh");
    refinable = std::make_unique<RefinableMesh<dim>>(source, settings, common);
  }
}

template <int dim>
Mesher<dim>::~Mesher() = default;

template <int dim>
std::unique_ptr<Mesh<dim>> Mesher<dim>::make_mesh() {
  Timings &timings = context.timings;
  const Communicator &comm = context.comm;
  if (refinable) {
    timed(timings, "mesh", [&] { refinable->shape_leaves(request); });
    const LeafPartition partition =
        partitioning(timings, [&] { return refinable->partition(request); });
    const Timings::Scope scope(timings, "mesh");
    auto mesh = refinable->distribute(partition);
    if (settings.adaptive_cycles == 0)
      refinable.reset();
    return mesh;
  }

  FineMesh fine = timed(timings, "mesh", [&] { return source.take_fine_mesh(common.order); });
  if (comm.is_root() && common.shape == CellShape::quadrilateral)
    timed(timings, "mesh", [&] { orient_edges<2>(fine.description); });
  DistributedPart own = distribute(std::move(fine), request, context);
  common.partition_method = own.method;
  const Timings::Scope scope(timings, "mesh");
  return mesh_of_parts<dim>(std::move(own.part), common);
}

template <int dim>
void Mesher<dim>::refine(const std::vector<double> &squared_errors) {
  const Timings::Scope scope(context.timings, "mesh");
  refinable->refine(squared_errors);
}

template class Mesher<2>;
template class Mesher<3>;

} // namespace suture
