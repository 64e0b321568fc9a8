#include "solver/rank_pool.h"

#include "linear/archive.h"

#include <algorithm>
#include <cassert>

namespace suture {

namespace {
IndexLists coupled_pairs(const IndexLists &neighbours) {
  IndexLists pairs;
  for (int node = 0; node < neighbours.size(); ++node)
    for (const int other : neighbours[node]) {
      pairs.indices.insert(pairs.indices.end(), {other, node});
      pairs.close();
    }
  return pairs;
}

template <typename Direction>
void transfer(Archive<Direction> &archive, SparseMatrix &matrix) {
  std::vector<int> node_starts = matrix.node_starts();
  IndexLists neighbours = matrix.neighbours();
  archive(node_starts, neighbours.starts, neighbours.indices);
  if (matrix.n_nodes() == 0)
    matrix = SparseMatrix(std::move(node_starts), coupled_pairs(neighbours));
  archive.array(matrix.panel(0), matrix.n_stored());
}

template <typename Direction>
void transfer(Archive<Direction> &archive, SubdomainSystem &subdomain) {
  assert(subdomain.n_pressures == 0);
  transfer(archive, subdomain.stiffness);
  std::size_t n_shared = subdomain.shared_nodes.size();
  archive(subdomain.modes, subdomain.restrained_modes, subdomain.elastic_restraints, subdomain.flux,
          subdomain.min_modulus, subdomain.max_modulus, subdomain.min_lambda_over_mu,
          subdomain.max_lambda_over_mu, subdomain.max_aspect_ratio, n_shared);
  subdomain.shared_nodes.resize(n_shared);
  for (SharedNode &node : subdomain.shared_nodes)
    archive(node.label, node.sharers, node.boundary_sides, node.modulus);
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

  std::vector<char> sent;
  Writer writer(sent);
  if (!members.is_root()) {
    for (SubdomainSystem &subdomain : system.subdomains)
      transfer(writer, subdomain);
    system.subdomains.clear();
  }
  const std::vector<char> bytes = members.gather(sent);
  for (Reader reader(bytes); !reader.is_done();)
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
