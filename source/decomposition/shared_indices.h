#pragma once

// Ranks that hold one degree of freedom find each other through its owner.

#include "base/communicator.h"
#include <suture/space_description.h>

#include <algorithm>

namespace suture::decomposition {

using detail::GlobalDof;

/// Spreads numbers evenly, and gives no two the same result. It is SplitMix64's last step.
inline std::uint64_t scrambled(std::uint64_t number) {
  number += 0x9e3779b97f4a7c15;
  number = (number ^ (number >> 30)) * 0xbf58476d1ce4e5b9;
  number = (number ^ (number >> 27)) * 0x94d049bb133111eb;
  return number ^ (number >> 31);
}

/// A pseudo-random value between -1 and 1 that is the same on all ranks.
inline double random_value(std::uint64_t number) {
  return static_cast<double>(scrambled(number)) * 0x1p-63 - 1;
}

/// The degrees of freedom that this rank knows, by their places in SpaceDescription::dofs.
class SharedIndices {
public:
  SharedIndices(std::vector<GlobalDof> all, std::vector<int> owners, const Communicator &comm)
      : dofs(std::move(all)), ghost_owners(std::move(owners)), communicator(comm) {}

  const Communicator &comm() const { return communicator; }
  int size() const { return static_cast<int>(dofs.size()); }
  int n_owned() const { return size() - static_cast<int>(ghost_owners.size()); }
  GlobalDof global(int dof) const { return dofs[dof]; }
  int owner(int dof) const {
    return dof < n_owned() ? communicator.rank() : ghost_owners[dof - n_owned()];
  }
  /// The place of one that this rank owns.
  int find_owned(GlobalDof dof) const {
    return static_cast<int>(std::lower_bound(dofs.begin(), dofs.begin() + n_owned(), dof) -
                            dofs.begin());
  }

  /// For each degree of freedom that is asked for, what answer(place) gives on its owner.
  /// Collective.
  template <typename Function>
  auto ask_owners(const std::vector<int> &asked, const Function &answer) const {
    using Answer = decltype(answer(0));
    std::map<int, std::vector<GlobalDof>> questions;
    for (const int dof : asked)
      questions[owner(dof)].push_back(global(dof));
    std::map<int, std::vector<Answer>> answers;
    for (const auto &[rank, list] : communicator.exchange(questions))
      for (const GlobalDof dof : list)
        answers[rank].push_back(answer(find_owned(dof)));
    answers = communicator.exchange(answers);

    std::vector<Answer> in_order;
    in_order.reserve(asked.size());
    std::map<int, std::size_t> n_read;
    for (const int dof : asked)
      in_order.push_back(answers[owner(dof)][n_read[owner(dof)]++]);
    return in_order;
  }

private:
  std::vector<GlobalDof> dofs;
  std::vector<int> ghost_owners;
  Communicator communicator;
};

} // namespace suture::decomposition
