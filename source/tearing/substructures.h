#pragma once

#include "base/context.h"
#include "linear/elimination_tree.h"
#include "tearing/interface.h"
#include "tearing/substructure.h"

#include <functional>

namespace suture {

/// For each subdomain, the symbolic factors of its pattern. Any may be null.
using PatternAnalyses = std::vector<std::shared_ptr<SharedAnalyses>>;

/// For subdomains that will be factorized again and again.
PatternAnalyses lasting_analyses(const DecomposedSystem &system);

/// All substructures of a rank, as a block diagonal operator on torn vectors. Whatever solves is
/// collective, so that no rank waits for one that has failed.
class Substructures {
public:
  /// Without analyses, it shares its own while it is being made.
  Substructures(const DecomposedSystem &system, SubstructureOptions chosen, const Context &context,
                PatternAnalyses lasting = {});

  /// Factorizes the marked subdomains again.
  void renew(const DecomposedSystem &system, const std::vector<bool> &changed,
             const Context &context);

  int size() const { return static_cast<int>(all.size()); }
  const Substructure &operator[](int s) const { return *all[s]; }
  Substructure &operator[](int s) { return *all[s]; }
  const Layout &layout() const { return active; }

  /// Calls work(s) for each. If that throws on any rank, it does on all.
  void for_each(const std::function<void(int s)> &work) const;

  Vector diagonal() const;
  Vectors multiply(const Vectors &x) const;
  Vector multiply(const Vector &x) const { return std::move(multiply(alone(x))[0]); }
  /// For vectors without interior unknowns.
  Vectors multiply_interface(const Vectors &x) const;
  Vector multiply_interface(const Vector &x) const {
    return std::move(multiply_interface(alone(x))[0]);
  }
  Vectors condense(const Vectors &f) const;
  Vectors expand(const Vectors &x, const Vectors &f) const;

private:
  /// A block of vectors in the given layout, of which work(s, k, run) fills the runs.
  Vectors make_block(std::size_t n_vectors, const Layout &torn,
                     const std::function<void(int s, std::size_t k, double *run)> &work) const;

  Communicator comm;
  /// Agreeing on success costs a reduction, which is spared where a solve cannot fail.
  bool may_fail;
  SubstructureOptions options;
  PatternAnalyses analyses;
  std::vector<std::unique_ptr<Substructure>> all;
  Layout active;
  Layout full;
  Layout shared;
};

} // namespace suture
