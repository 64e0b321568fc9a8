#pragma once

#include "base/communicator.h"
#include "linear/krylov.h"
#include "linear/trilinos/import.h"
#include "tearing/subdomain_system.h"

#include <algorithm>
#include <cstddef>
#include <vector>

namespace suture {

/// A torn vector holds one run of values for each of the rank's subdomains. The last values of a
/// run are those on the interface; before them come all interior ones, or none.
struct Layout {
  std::vector<std::size_t> starts{0};

  void append(int size) { starts.push_back(starts.back() + size); }
  std::size_t size() const { return starts.back(); }
  int length(int s) const { return static_cast<int>(starts[s + 1] - starts[s]); }
  double *run(Vector &x, int s) const { return x.data() + starts[s]; }
  const double *run(const Vector &x, int s) const { return x.data() + starts[s]; }
  /// A copy of the run in each vector of a block, and the way back.
  Vectors copy_runs(const Vectors &block, int s) const;
  void set_runs(Vectors &block, int s, const Vectors &values) const;
};

enum class GlobKind { vertex, edge, face };

/// Connected interface nodes with the same sharers. All sharers list them in the same order.
struct Glob {
  GlobKind kind = GlobKind::face;
  std::vector<int> sharers;
  /// The place in `sharers` of this subdomain, and of the one that decides for all.
  int own_place = 0;
  int owner_place = 0;
  /// Counted from the subdomain's first interface node and first interface unknown.
  std::vector<int> nodes;
  std::vector<int> unknowns;

  int size() const { return static_cast<int>(unknowns.size()); }
  int n_sharers() const { return static_cast<int>(sharers.size()); }
  bool is_owned() const { return own_place == owner_place; }
  int place_of(int sharer) const {
    return static_cast<int>(std::lower_bound(sharers.begin(), sharers.end(), sharer) -
                            sharers.begin());
  }
};

/// How this rank's subdomains touch others, and all traffic between them. Subdomains are counted
/// from the rank's first, except as sharers.
///
/// A dual vector holds a value for each shared unknown of a subdomain and each other sharer: the
/// fully redundant multipliers, once on either side, with opposite signs.
class Interface {
public:
  /// A subdomain's tie to one neighbour: their common globs, and its run of a dual vector.
  struct Link {
    int neighbour = 0;
    std::vector<int> globs;
    std::size_t offset = 0;
    int size = 0;
  };

  /// The interface of the displacement. Nodes on the outer boundary may form globs of their own.
  Interface(const DecomposedSystem &system, const Communicator &comm, bool separate_boundary);
  /// The interface of a continuous pressure.
  static Interface of_pressure(const DecomposedSystem &system, const Communicator &comm);

  const Communicator &comm() const { return communicator; }
  int n_subdomains() const { return static_cast<int>(sides.size()); }
  int number_of(int s) const { return first_subdomains[communicator.rank()] + s; }
  int rank_of(int subdomain) const;
  int n_unknowns(int s) const { return sides[s].n_unknowns; }
  const std::vector<Glob> &globs(int s) const { return sides[s].globs; }
  /// By ascending neighbour.
  const std::vector<Link> &links(int s) const { return sides[s].links; }
  const Link &link_to(int s, int neighbour) const;
  /// The layout without interior unknowns.
  const Layout &layout() const { return interface_layout; }
  /// Where the subdomain's interface values begin in a torn vector.
  std::size_t start(const Layout &torn, int s) const { return torn.starts[s + 1] - n_unknowns(s); }

  /// Replaces each interface value with the sum over its sharers, rounded alike on all of them.
  void sum(const Layout &torn, Vector &x) const;
  /// B u.
  Vector jump(const Layout &torn, const Vector &u) const;
  /// f += factor * B^T lambda.
  void add_forces(double factor, const Vector &lambda, const Layout &torn, Vector &f) const;
  /// The dual vector that holds the subdomain's own value for each of its neighbours.
  Vector spread(const Layout &torn, const Vector &x) const;
  /// Exchanges the two sides of a dual vector.
  Vector swap(const Vector &dual) const;
  /// Calls visit(glob, offset) for each run of a subdomain's part of a dual vector.
  template <typename Visitor>
  void for_each_dual_run(int s, const Visitor &visit) const {
    for (const Link &link : sides[s].links) {
      std::size_t offset = link.offset;
      for (const int g : link.globs) {
        visit(g, offset);
        offset += sides[s].globs[g].size();
      }
    }
  }
  std::size_t dual_size() const { return dual_unknowns.size(); }

  /// For torn vectors with equal values on all sharers, and for dual vectors.
  InnerProduct primal_product(const Layout &torn) const;
  InnerProduct dual_product() const { return {communicator, Vector(dual_size(), 0.5)}; }

  /// What swap() sends from this rank.
  int n_neighbour_ranks() const { return n_ranks_touched; }
  std::size_t n_values_sent() const { return import.size(); }

private:
  struct Side {
    int n_unknowns = 0;
    std::vector<Glob> globs;
    std::vector<Link> links;
  };
  struct Run {
    std::size_t offset;
    int size;
  };

  Interface(const DecomposedSystem &system, const Communicator &comm);
  void connect();
  void plan_swap();
  void split_globs(const DecomposedSystem &system);

  Communicator communicator;
  std::vector<int> first_subdomains;
  std::vector<Side> sides;
  Layout interface_layout;
  /// For each entry of a dual vector, its unknown among those of the subdomain's interface.
  std::vector<int> dual_unknowns;
  /// Runs of this rank that face each other.
  std::vector<std::pair<Run, std::size_t>> local_swaps;
  /// Those that face another rank, and the import of their opposites.
  std::vector<Run> remote_runs;
  Import import;
  int n_ranks_touched = 0;
};

/// Something for each glob of each subdomain of the rank.
template <typename T>
using PerGlob = std::vector<std::vector<T>>;

template <typename T>
PerGlob<T> make_per_glob(const Interface &interface, const T &value = {}) {
  PerGlob<T> table;
  for (int s = 0; s < interface.n_subdomains(); ++s)
    table.emplace_back(interface.globs(s).size(), value);
  return table;
}

} // namespace suture
