#pragma once

// Collective operations among the sharers of each glob, by which they agree during the set-up.
// Values are of any type that an Archive takes. A callback may throw: all ranks then do.

#include "linear/archive.h"
#include "tearing/interface.h"

#include <map>
#include <type_traits>
#include <utility>
#include <vector>

namespace suture {

/// Calls visit(s, g) for every glob of this rank's subdomains.
template <typename Visitor>
void for_each_glob(const Interface &interface, const Visitor &visit) {
  interface.comm().collectively([&] {
    for (int s = 0; s < interface.n_subdomains(); ++s)
      for (int g = 0; g < static_cast<int>(interface.globs(s).size()); ++g)
        visit(s, g);
  });
}

/// A value for each sharer of each glob.
template <typename T>
PerGlob<std::vector<T>> make_per_sharer(const Interface &interface) {
  PerGlob<std::vector<T>> values(interface.n_subdomains());
  for (int s = 0; s < interface.n_subdomains(); ++s)
    for (const Glob &glob : interface.globs(s))
      values[s].emplace_back(glob.n_sharers());
  return values;
}

/// Each value goes in at the place of its receiver, and comes out at that of its sender.
template <typename T>
void all_to_all_on_globs(const Interface &interface, PerGlob<std::vector<T>> &values) {
  const auto value = [&](int s, int g, int sharer) -> T & {
    return values[s][g][interface.globs(s)[g].place_of(sharer)];
  };
  std::map<int, std::vector<char>> messages;
  for (int s = 0; s < interface.n_subdomains(); ++s)
    for (const Interface::Link &link : interface.links(s)) {
      int sender = interface.number_of(s);
      int receiver = link.neighbour;
      if (const int rank = interface.rank_of(receiver); rank != interface.comm().rank()) {
        Writer write(messages[rank]);
        write(sender, receiver);
        for (const int g : link.globs) {
          T sent = std::exchange(value(s, g, receiver), {});
          write(sent);
        }
      } else if (receiver > sender) {
        const int t = receiver - interface.number_of(0);
        const Interface::Link &back = interface.link_to(t, sender);
        for (std::size_t k = 0; k < link.globs.size(); ++k)
          std::swap(value(s, link.globs[k], receiver), value(t, back.globs[k], sender));
      }
    }
  for (const auto &[rank, message] : interface.comm().exchange(messages))
    for (Reader read(message); !read.is_done();) {
      int sender = 0;
      int receiver = 0;
      read(sender, receiver);
      const int s = receiver - interface.number_of(0);
      for (const int g : interface.link_to(s, sender).globs)
        read(value(s, g, sender));
    }
}

/// Every sharer gets the values of all, in the order of the sharers: accept(s, g, values).
template <typename Contribute, typename Accept>
void all_gather_on_globs(const Interface &interface, const Contribute &contribute,
                         const Accept &accept) {
  auto values = make_per_sharer<std::invoke_result_t<Contribute, int, int>>(interface);
  for_each_glob(interface,
                [&](int s, int g) { values[s][g].assign(values[s][g].size(), contribute(s, g)); });
  all_to_all_on_globs(interface, values);
  for_each_glob(interface, [&](int s, int g) { accept(s, g, std::exchange(values[s][g], {})); });
}

/// On its owner, each glob gets the values of all sharers. Elsewhere they are empty.
template <typename Contribute>
auto gather_on_owners(const Interface &interface, const Contribute &contribute) {
  auto values = make_per_sharer<std::invoke_result_t<Contribute, int, int>>(interface);
  for_each_glob(interface, [&](int s, int g) {
    values[s][g][interface.globs(s)[g].owner_place] = contribute(s, g);
  });
  all_to_all_on_globs(interface, values);
  return values;
}

/// On the owner, decide(s, g) gives a value for each sharer. Returns the one for this subdomain.
template <typename Decide>
auto scatter_from_owners(const Interface &interface, const Decide &decide) {
  using T = typename std::invoke_result_t<Decide, int, int>::value_type;
  auto values = make_per_sharer<T>(interface);
  for_each_glob(interface, [&](int s, int g) {
    if (interface.globs(s)[g].is_owned())
      values[s][g] = decide(s, g);
  });
  all_to_all_on_globs(interface, values);
  PerGlob<T> own(interface.n_subdomains());
  for (int s = 0; s < interface.n_subdomains(); ++s)
    for (std::size_t g = 0; g < values[s].size(); ++g)
      own[s].push_back(std::move(values[s][g][interface.globs(s)[g].owner_place]));
  return own;
}

/// The same with one value for all sharers.
template <typename Decide>
auto broadcast_from_owners(const Interface &interface, const Decide &decide) {
  using T = std::invoke_result_t<Decide, int, int>;
  return scatter_from_owners(interface, [&](int s, int g) {
    return std::vector<T>(interface.globs(s)[g].n_sharers(), decide(s, g));
  });
}

} // namespace suture
