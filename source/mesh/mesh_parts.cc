#include "mesh/mesh_parts.h"

#include "mesh/files/face_table.h"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace suture {
namespace {

/// Writes values to bytes, or reads them back in the same order.
class Archive {
public:
  Archive() = default;
  explicit Archive(std::vector<char> written) : bytes(std::move(written)), is_reading(true) {}

  template <typename... Values>
  void operator()(Values &...values) {
    (transfer(values), ...);
  }

  std::vector<char> bytes;

private:
  void transfer_bytes(void *data, std::size_t size) {
    char *first = static_cast<char *>(data);
    if (is_reading)
      std::copy_n(bytes.data() + position, size, first);
    else
      bytes.insert(bytes.end(), first, first + size);
    position += size;
  }

  /// Plain data, a string or a vector.
  template <typename Value>
  void transfer(Value &value) {
    if constexpr (std::is_trivially_copyable_v<Value>) {
      transfer_bytes(&value, sizeof(value));
    } else {
      std::size_t size = value.size();
      transfer(size);
      value.resize(size);
      if constexpr (std::is_trivially_copyable_v<typename Value::value_type>)
        transfer_bytes(value.data(), size * sizeof(value[0]));
      else
        for (auto &item : value)
          transfer(item);
    }
  }

  void transfer(Region &r) { (*this)(r.name, r.number, r.cells, r.faces, r.edges, r.vertices); }
  void transfer(RegionOutline &r) {
    (*this)(r.name, r.number, r.n_cells, r.n_faces, r.n_edges, r.n_vertices);
  }
  void transfer(MeshOutline &m) {
    (*this)(m.source, m.shape, m.order, m.n_cells, m.stated_geometry, m.notes, m.warnings,
            m.regions);
  }
  void transfer(MeshDescription &m) {
    (*this)(m.source, m.dimension, m.shape, m.order, m.nodes_per_cell, m.nodes, m.cell_nodes,
            m.cell_numbers, m.regions);
  }
  void transfer(MeshPart &p) { (*this)(p.description, p.ids, p.subdomains, p.ranks); }

  bool is_reading = false;
  std::size_t position = 0;
};

template <typename Value>
void broadcast_archived(Value &value, const Communicator &comm) {
  Archive archive;
  if (comm.is_root() && comm.size() > 1)
    archive(value);
  comm.broadcast(archive.bytes);
  if (!comm.is_root())
    Archive(std::move(archive.bytes))(value);
}

/// Gives each rank what make(rank) returns on the root.
template <typename Make>
auto scatter_archived(const Communicator &comm, const Make &make) {
  std::map<int, std::vector<char>> outgoing;
  for (int rank = 0; comm.is_root() && rank < comm.size(); ++rank) {
    auto value = make(rank);
    Archive archive;
    archive(value);
    outgoing[rank] = std::move(archive.bytes);
  }
  decltype(make(0)) own;
  Archive(std::move(comm.exchange(outgoing).at(0)))(own);
  return own;
}

constexpr int absent = -1;

/// The region's members among the cells and nodes that have new numbers.
Region renumbered(const Region &whole, const std::vector<int> &cells,
                  const std::vector<int> &nodes) {
  Region region{whole.name, whole.number, {}, {}, {}, {}};
  for (const int cell : whole.cells)
    if (cells[cell] != absent)
      region.cells.push_back(cells[cell]);
  for (mesh_files::FaceKey face : whole.faces) {
    const auto n_vertices = static_cast<int>(4 - std::count(face.begin(), face.end(), -1));
    for (int k = 0; k < n_vertices; ++k)
      face[k] = nodes[face[k]];
    if (std::count(face.begin(), face.begin() + n_vertices, absent) == 0)
      region.faces.push_back(mesh_files::make_face_key(face, n_vertices));
  }
  for (const auto &[first, second] : whole.edges)
    if (nodes[first] != absent && nodes[second] != absent)
      region.edges.push_back({nodes[first], nodes[second]});
  for (const int vertex : whole.vertices)
    if (nodes[vertex] != absent)
      region.vertices.push_back(nodes[vertex]);
  return region;
}

/// For each rank, the cells that have a vertex of one of its own.
std::vector<std::vector<int>> relevant_cells(const MeshDescription &mesh,
                                             const std::vector<int> &ranks, int n_ranks) {
  const std::vector<int> &vertices = mesh_files::layout_of(mesh).vertices;
  std::vector<std::vector<int>> ranks_at(mesh.nodes.size());
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (const int vertex : vertices) {
      std::vector<int> &list = ranks_at[mesh_files::nodes_of(mesh, cell)[vertex]];
      if (std::count(list.begin(), list.end(), ranks[cell]) == 0)
        list.push_back(ranks[cell]);
    }
  std::vector<std::vector<int>> cells(n_ranks);
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    for (const int vertex : vertices)
      for (const int rank : ranks_at[mesh_files::nodes_of(mesh, cell)[vertex]])
        if (cells[rank].empty() || cells[rank].back() != cell)
          cells[rank].push_back(cell);
  return cells;
}

MeshPart make_part(const MeshDescription &mesh, std::vector<int> cells, int rank,
                   const std::vector<int> &subdomains, const std::vector<int> &ranks) {
  // An empty triangulation would get a placeholder cell of the wrong shape.
  if (cells.empty())
    cells.push_back(0);
  std::stable_sort(cells.begin(), cells.end(), [&](int a, int b) {
    return std::pair(ranks[a] != rank, subdomains[a]) < std::pair(ranks[b] != rank, subdomains[b]);
  });
  MeshPart part{extract(mesh, cells), cells, {}, {}};
  for (const int cell : cells) {
    part.subdomains.push_back(subdomains[cell]);
    part.ranks.push_back(ranks[cell]);
  }
  return part;
}

} // namespace

MeshDescription extract(const MeshDescription &whole, const std::vector<int> &members) {
  MeshDescription part;
  part.source = whole.source;
  part.dimension = whole.dimension;
  part.shape = whole.shape;
  part.order = whole.order;
  part.nodes_per_cell = whole.nodes_per_cell;
  std::vector<int> cells(whole.n_cells(), absent);
  std::vector<int> nodes(whole.nodes.size(), absent);
  for (const int cell : members) {
    cells[cell] = part.n_cells();
    part.cell_numbers.push_back(whole.cell_numbers[cell]);
    for (int k = 0; k < whole.nodes_per_cell; ++k) {
      const int node = mesh_files::nodes_of(whole, cell)[k];
      if (nodes[node] == absent) {
        nodes[node] = static_cast<int>(part.nodes.size());
        part.nodes.push_back(whole.nodes[node]);
      }
      part.cell_nodes.push_back(nodes[node]);
    }
  }
  for (const Region &region : whole.regions)
    part.regions.push_back(renumbered(region, cells, nodes));
  return part;
}

void sort_by_subdomain(MeshPart &part, int rank) {
  std::vector<int> cells(part.ids.size());
  std::iota(cells.begin(), cells.end(), 0);
  MeshPart sorted = make_part(part.description, cells, rank, part.subdomains, part.ranks);
  for (int &id : sorted.ids)
    id = part.ids[id];
  part = std::move(sorted);
}

MeshPart scatter(const MeshDescription &mesh, const std::vector<int> &subdomains_of_cells,
                 const std::vector<int> &ranks_of_subdomains, const Communicator &comm) {
  std::vector<int> ranks;
  std::vector<std::vector<int>> cells;
  if (comm.is_root()) {
    ranks.reserve(subdomains_of_cells.size());
    for (const int subdomain : subdomains_of_cells)
      ranks.push_back(ranks_of_subdomains[subdomain]);
    cells = relevant_cells(mesh, ranks, comm.size());
  }
  return scatter_archived(comm, [&](int rank) {
    return make_part(mesh, std::move(cells[rank]), rank, subdomains_of_cells, ranks);
  });
}

MeshDescription scatter(const MeshDescription &mesh, const std::vector<std::vector<int>> &members,
                        const Communicator &comm) {
  return scatter_archived(comm, [&](int rank) { return extract(mesh, members[rank]); });
}

void broadcast(MeshDescription &mesh, const Communicator &comm) { broadcast_archived(mesh, comm); }
void broadcast(MeshOutline &outline, const Communicator &comm) {
  broadcast_archived(outline, comm);
}

} // namespace suture
