#pragma once

#include "base/communicator.h"

#include <algorithm>
#include <cstdint>
#include <vector>

namespace suture {

/// The number of a degree of freedom in deal.II's DoFHandler.
using DofIndex = std::uint64_t;

/// Sends records along the paths of deal.II's ghost values: to the rank that owns a degree of
/// freedom, and from there to all that have it as a ghost. A vector could only sum numbers.
struct DofExchange {
  Communicator comm{MPI_COMM_SELF};
  /// For each rank its first degree of freedom, then the total.
  std::vector<DofIndex> first_dofs;
  /// This rank's own that other ranks have as ghosts, with those ranks, ascending.
  std::vector<std::pair<DofIndex, int>> ghost_copies;

  int owner_of(DofIndex dof) const {
    const auto next = std::upper_bound(first_dofs.begin(), first_dofs.end(), dof);
    return static_cast<int>(next - first_dofs.begin()) - 1;
  }
  bool is_owned(DofIndex dof) const {
    return dof >= first_dofs[comm.rank()] && dof < first_dofs[comm.rank() + 1];
  }
  bool is_on_other_ranks(DofIndex dof) const {
    const auto copy = first_copy_of(dof);
    return !is_owned(dof) || (copy != ghost_copies.end() && copy->first == dof);
  }

  /// Takes records with a member `dof`. Returns those of all ranks for this rank's own and ghost
  /// degrees of freedom, sorted by these and then by the ranks that gave them. Collective.
  template <typename Record>
  std::vector<Record> share(const std::vector<Record> &records) const {
    std::map<int, std::vector<Record>> to_owners;
    for (const Record &record : records)
      to_owners[owner_of(record.dof)].push_back(record);
    std::vector<Record> result;
    std::map<int, std::vector<Record>> to_ghosts;
    for (const auto &[sender, part] : comm.exchange(to_owners))
      for (const Record &record : part) {
        result.push_back(record);
        for (auto copy = first_copy_of(record.dof);
             copy != ghost_copies.end() && copy->first == record.dof; ++copy)
          to_ghosts[copy->second].push_back(record);
      }
    for (const auto &[owner, part] : comm.exchange(to_ghosts))
      result.insert(result.end(), part.begin(), part.end());
    std::stable_sort(result.begin(), result.end(),
                     [](const Record &a, const Record &b) { return a.dof < b.dof; });
    return result;
  }

private:
  std::vector<std::pair<DofIndex, int>>::const_iterator first_copy_of(DofIndex dof) const {
    return std::lower_bound(ghost_copies.begin(), ghost_copies.end(), std::pair(dof, 0));
  }
};

/// Calls visit(records) for each run of records with the same `dof`.
template <typename Record, typename Visitor>
void for_each_dof(const std::vector<Record> &records, const Visitor &visit) {
  for (auto first = records.begin(); first != records.end();) {
    const auto last =
        std::find_if(first, records.end(), [&](const Record &r) { return r.dof != first->dof; });
    visit(std::vector<Record>(first, last));
    first = last;
  }
}

} // namespace suture
