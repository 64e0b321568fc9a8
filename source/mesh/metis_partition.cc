// Cells are sorted into batches, by chunk and perhaps by material. Each batch travels to one rank,
// which cuts it into its share of the parts.

#include "mesh/partition.h"

#include "mesh/graph_partition.h"

#include <map>
#include <numeric>

namespace suture {
namespace {

/// A batch's number is its chunk times this, plus its material.
constexpr std::int64_t batches_per_chunk = 1 << 16;

/// For each cell its chunk: a connected set of coarse cells, or part of a large coarse cell.
std::vector<int> chunks_of(const RefinedMesh &refined, int n_parts, std::int64_t chunk_size) {
  const CoarseMesh &coarse = refined.coarse;
  const std::vector<MeshCell> &cells = refined.mesh.cells;
  std::vector<int> chunks(cells.size());
  std::int64_t family_size = refined.n_cells / coarse.n_cells();
  if (refined.n_cells <= chunk_size || family_size == 1)
    return chunks;

  if (8 * family_size <= chunk_size) {
    std::vector<int> opposite_sides(coarse.n_sides());
    for (int side = 0; side < coarse.n_sides(); ++side)
      opposite_sides[side] = coarse.opposite(side);
    const auto n_chunks = std::min<std::int64_t>(n_parts, (refined.n_cells - 1) / chunk_size + 1);
    const std::vector<int> parts =
        partition_graph(opposite_sides, coarse.reference().n_faces(), static_cast<int>(n_chunks));
    for (std::size_t i = 0; i < cells.size(); ++i)
      chunks[i] = parts[cells[i].coarse_cell];
    return chunks;
  }
  for (int level = 0; level < refined.n_levels && family_size > chunk_size; ++level)
    family_size >>= coarse.reference().dimension;
  const std::int64_t n_families = refined.n_cells / family_size;
  const std::int64_t n_chunks = std::min<std::int64_t>(n_parts, n_families);
  for (std::size_t i = 0; i < cells.size(); ++i)
    chunks[i] = static_cast<int>(cells[i].id / family_size * n_chunks / n_families);
  return chunks;
}

struct Batch {
  int rank = 0;
  int first_part = 0;
  int n_parts = 0;
};

std::map<std::int64_t, Batch> plan_batches(const std::vector<std::int64_t> &cell_batches,
                                           int n_parts, const Communicator &comm) {
  std::map<std::int64_t, std::int64_t> counts;
  for (const std::int64_t batch : cell_batches)
    ++counts[batch];
  std::vector<std::array<std::int64_t, 2>> local;
  local.reserve(counts.size());
  for (const auto &[batch, count] : counts)
    local.push_back({batch, count});
  counts.clear();
  for (const auto &[batch, count] : comm.all_gather(local))
    counts[batch] += count;

  std::vector<std::int64_t> sizes;
  sizes.reserve(counts.size());
  for (const auto &[batch, count] : counts)
    sizes.push_back(count);
  const std::vector<int> shares = apportion(n_parts, sizes);
  std::map<std::int64_t, Batch> batches;
  int first_part = 0;
  for (const auto &[batch, count] : counts) {
    const std::size_t i = batches.size();
    batches[batch] = {static_cast<int>(i * comm.size() / counts.size()), first_part, shares[i]};
    first_part += shares[i];
  }
  return batches;
}

struct GraphCell {
  std::int64_t batch;
  std::int64_t id;
  /// Its place on the rank that sent it.
  int place;
  int part;
  /// Hashes are half the size of labels, and a clash could only bend a cut.
  std::array<std::uint64_t, ReferenceCell::max_faces> faces;
  std::array<int, ReferenceCell::max_faces> couplings;
};

void cut_batch(std::vector<GraphCell *> &cells, const Batch &batch, int n_faces) {
  std::sort(cells.begin(), cells.end(), [](auto *a, auto *b) { return a->id < b->id; });
  const auto label_of = [&](int side) { return cells[side / n_faces]->faces[side % n_faces]; };
  std::vector<int> couplings;
  for (const GraphCell *cell : cells)
    couplings.insert(couplings.end(), cell->couplings.begin(), cell->couplings.begin() + n_faces);
  const std::vector<int> parts =
      partition_graph(match_pairs(static_cast<int>(cells.size()) * n_faces, label_of), n_faces,
                      batch.n_parts, couplings);
  for (std::size_t i = 0; i < cells.size(); ++i)
    cells[i]->part = batch.first_part + parts[i];
}

} // namespace

std::vector<std::int64_t> partition_with_metis(const RefinedMesh &refined, int n_parts,
                                               bool by_material, const Communicator &comm,
                                               std::int64_t chunk_size) {
  const Mesh &mesh = refined.mesh;
  const int n_faces = mesh.reference().n_faces();
  std::vector<int> chunks;
  comm.collectively([&] { chunks = chunks_of(refined, n_parts, chunk_size); });
  std::vector<std::int64_t> keys(mesh.n_cells());
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    keys[cell] = chunks[cell] * batches_per_chunk + (by_material ? mesh.cells[cell].material : 0);
  const std::map<std::int64_t, Batch> batches = plan_batches(keys, n_parts, comm);

  std::map<int, std::vector<GraphCell>> cells;
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    GraphCell record{keys[cell], mesh.cells[cell].id, cell, 0, {}, face_couplings(mesh, cell)};
    for (int face = 0; face < n_faces; ++face)
      record.faces[face] = hash_of(mesh.face_label(cell, face));
    cells[batches.at(keys[cell]).rank].push_back(record);
  }
  cells = comm.exchange(cells);

  comm.collectively([&] {
    std::map<std::int64_t, std::vector<GraphCell *>> members;
    for (auto &[sender, records] : cells)
      for (GraphCell &record : records)
        members[record.batch].push_back(&record);
    for (auto &[batch, records] : members)
      cut_batch(records, batches.at(batch), n_faces);
  });

  for (const auto &[sender, records] : comm.exchange(cells))
    for (const GraphCell &record : records)
      keys[record.place] = record.part;
  return keys;
}

} // namespace suture
