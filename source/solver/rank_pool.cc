#include "solver/rank_pool.h"

#include <algorithm>
#include <cassert>

namespace suture {

namespace {
struct Writer {
  template <typename T>
  void items(const T *first, std::size_t count) {
    const auto *start = reinterpret_cast<const char *>(first);
    bytes.insert(bytes.end(), start, start + count * sizeof(T));
  }
  std::vector<char> bytes;
};

struct Reader {
  template <typename T>
  void items(T *first, std::size_t count) {
    std::copy_n(next, count * sizeof(T), reinterpret_cast<char *>(first));
    next += count * sizeof(T);
  }
  const char *next;
};

// Each transfer() serves both directions, so the two cannot disagree.
template <typename Archive, typename T>
void transfer(Archive &archive, T &value) {
  static_assert(std::is_arithmetic_v<T> || std::is_same_v<T, NodeLabel>);
  archive.items(&value, 1);
}

template <typename Archive, typename T>
void transfer_size(Archive &archive, std::vector<T> &values) {
  std::size_t size = values.size();
  transfer(archive, size);
  values.resize(size);
}

template <typename Archive, typename T>
void transfer(Archive &archive, std::vector<T> &values) {
  static_assert(std::is_arithmetic_v<T>);
  transfer_size(archive, values);
  archive.items(values.data(), values.size());
}

template <typename Archive>
void transfer(Archive &archive, Matrix &matrix) {
  int n_rows = matrix.n_rows();
  int n_columns = matrix.n_columns();
  transfer(archive, n_rows);
  transfer(archive, n_columns);
  if (matrix.empty())
    matrix = Matrix(n_rows, n_columns);
  archive.items(matrix.data(), matrix.size());
}

IndexLists coupled_pairs(const IndexLists &neighbours) {
  IndexLists pairs;
  for (int node = 0; node < neighbours.size(); ++node)
    for (const int other : neighbours[node]) {
      pairs.indices.insert(pairs.indices.end(), {other, node});
      pairs.close();
    }
  return pairs;
}

template <typename Archive>
void transfer(Archive &archive, SparseMatrix &matrix) {
  std::vector<int> node_starts = matrix.node_starts();
  IndexLists neighbours = matrix.neighbours();
  transfer(archive, node_starts);
  transfer(archive, neighbours.starts);
  transfer(archive, neighbours.indices);
  if (matrix.n_nodes() == 0)
    matrix = SparseMatrix(std::move(node_starts), coupled_pairs(neighbours));
  archive.items(matrix.panel(0), matrix.n_stored());
}

template <typename Archive>
void transfer(Archive &archive, SubdomainSystem &subdomain) {
  assert(subdomain.n_pressures == 0);
  const auto all = [&archive](auto &...members) { (transfer(archive, members), ...); };
  all(subdomain.stiffness, subdomain.modes, subdomain.restrained_modes,
      subdomain.elastic_restraints, subdomain.flux, subdomain.min_modulus, subdomain.max_modulus,
      subdomain.min_lambda_over_mu, subdomain.max_lambda_over_mu, subdomain.max_aspect_ratio);
  transfer_size(archive, subdomain.shared_nodes);
  for (SharedNode &node : subdomain.shared_nodes)
    all(node.label, node.sharers, node.boundary_sides, node.modulus);
}

/// For each rank, the first of its pool.
std::vector<int> choose_hosts(const std::vector<int> &first_subdomains, int share) {
  std::vector<int> hosts(first_subdomains.size() - 1);
  for (int rank = 0, host = 0; rank < static_cast<int>(hosts.size()); ++rank) {
    const bool host_is_empty = first_subdomains[rank] == first_subdomains[host];
    if (host_is_empty || first_subdomains[rank + 1] - first_subdomains[host] > share)
      host = rank;
    hosts[rank] = host;
  }
  return hosts;
}
} // namespace

RankPool::RankPool(DecomposedSystem &system, const Communicator &all_ranks, int share) {
  const std::vector<int> hosts = choose_hosts(system.first_subdomains, share);
  MPI_Comm pool = MPI_COMM_NULL;
  MPI_Comm_split(all_ranks.get(), hosts[all_ranks.rank()], all_ranks.rank(), &pool);
  members = Communicator(pool);

  Writer writer;
  if (!members.is_root()) {
    for (SubdomainSystem &subdomain : system.subdomains)
      transfer(writer, subdomain);
    system.subdomains.clear();
  }
  const std::vector<char> bytes = members.gather(writer.bytes);
  for (Reader reader{bytes.data()}; reader.next != bytes.data() + bytes.size();)
    transfer(reader, system.subdomains.emplace_back());

  std::vector<int> &firsts = system.first_subdomains;
  for (int rank = all_ranks.size() - 1; rank > 0; --rank)
    if (hosts[rank] != rank) {
      moved = moved || firsts[rank] != firsts[rank + 1];
      firsts[rank] = firsts[rank + 1];
    }
}

RankPool::~RankPool() {
  MPI_Comm pool = members.get();
  MPI_Comm_free(&pool);
}

} // namespace suture
