#include "mesh/mesher.h"

#include "base/timed.h"
#include "mesh/distribution.h"
#include "mesh/hinges.h"
#include "mesh/refinable_mesh.h"

#include <limits>

namespace suture {
namespace {

/// Whether all ranks may hold the coarse mesh, as p4est needs in order to share the work. That
/// would fill their memory with a large file. And where a hinge lies between two ranks, p4est 2.2
/// loses it or hangs. Collective.
bool may_copy_coarse_mesh(MeshSource &source, const MeshSettings &settings,
                          const PartitionRequest &request, const Communicator &comm) {
  if (settings.file.empty() || comm.size() == 1)
    return true;
  if (source.outline().n_cells > request.max_file_cells_on_each_rank &&
      source.n_cells() <= MeshSource::max_cells_on_a_rank)
    return false;
  bool is_hinged = false;
  source.reshape([&](const MeshDescription &mesh) { is_hinged = has_hinge(mesh); });
  return !comm.any(is_hinged);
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
  const bool is_adaptive = settings.adaptive_cycles > 0;
  if (is_simplex(common.shape) ||
      !(is_adaptive || (settings.refinements > 0 && settings.distortion == 0)))
    return;
  const bool on_all_ranks = may_copy_coarse_mesh(source, settings, request, context.comm);
  if (!on_all_ranks && !is_adaptive)
    return;
  // A forest on the root has all its leaves there, so the other ranks have none to cut.
  if (!on_all_ranks)
    request.max_cells_on_root = std::numeric_limits<std::int64_t>::max();
  const Timings::Scope scope(context.timings, "mesh");
  refinable = std::make_unique<RefinableMesh<dim>>(
      source, settings, common, on_all_ranks ? Forest::on_all_ranks : Forest::on_root);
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
