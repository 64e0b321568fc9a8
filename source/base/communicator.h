#pragma once

#include <mpi.h>

#include <cstdint>
#include <cstring>
#include <functional>
#include <map>
#include <string>
#include <type_traits>
#include <vector>

namespace suture {

/// The collective operations that Suture needs, on plain data. A light handle: copy it freely.
class Communicator {
public:
  explicit Communicator(MPI_Comm comm = MPI_COMM_WORLD);

  MPI_Comm get() const { return comm; }
  int rank() const { return my_rank; }
  int size() const { return n_ranks; }
  bool is_root() const { return my_rank == 0; }

  double sum(double value) const;
  std::int64_t sum(std::int64_t value) const;
  void sum_in_place(std::vector<double> &values) const;
  double max(double value) const;
  double min(double value) const { return -max(-value); }
  bool any(bool value) const { return max(value ? 1 : 0) > 0; }
  /// The sum over all lower ranks.
  std::int64_t offset(std::int64_t value) const;

  /// Runs work that does not communicate. If it throws InputError or RunError on any rank, all
  /// ranks throw the error of the lowest such rank.
  void collectively(const std::function<void()> &work) const;

  /// Sends each vector to the rank that is its key; returns what arrived, by sender.
  template <typename T>
  std::map<int, std::vector<T>> exchange(const std::map<int, std::vector<T>> &outgoing) const {
    static_assert(std::is_trivially_copyable_v<T>);
    std::vector<Message> messages;
    messages.reserve(outgoing.size());
    for (const auto &[destination, values] : outgoing)
      messages.push_back({destination, values.data(), values.size()});
    std::map<int, std::vector<T>> incoming;
    exchange_items(messages, sizeof(T), [&](int source, std::size_t n_items) -> void * {
      incoming[source].resize(n_items);
      return incoming[source].data();
    });
    return incoming;
  }

  /// The vectors of all ranks, joined in rank order on the root; empty elsewhere.
  template <typename T>
  std::vector<T> gather(const std::vector<T> &values) const {
    std::vector<T> joined;
    for (const auto &[source, part] : exchange<T>({{0, values}}))
      joined.insert(joined.end(), part.begin(), part.end());
    return joined;
  }

  template <typename T>
  std::vector<T> all_gather(const std::vector<T> &values) const {
    std::vector<T> joined = gather(values);
    broadcast(joined);
    return joined;
  }

  /// For a std::string, or a std::vector of plain data.
  template <typename Container>
  void broadcast(Container &values, int root = 0) const {
    static_assert(std::is_trivially_copyable_v<typename Container::value_type>);
    std::uint64_t n_items = values.size();
    broadcast_bytes(&n_items, sizeof(n_items), root);
    values.resize(n_items);
    broadcast_bytes(values.data(), n_items * sizeof(typename Container::value_type), root);
  }

private:
  struct Message {
    int destination;
    const void *items;
    std::size_t n_items;
  };
  void exchange_items(const std::vector<Message> &messages, std::size_t item_size,
                      const std::function<void *(int, std::size_t)> &make_room) const;
  void broadcast_bytes(void *bytes, std::size_t n_bytes, int root) const;

  MPI_Comm comm;
  int my_rank = 0;
  int n_ranks = 1;
};

} // namespace suture
