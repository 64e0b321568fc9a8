#pragma once

// Making labels, and finding things by them.

#include "base/node_label.h"

#include <cstddef>
#include <cstdint>
#include <vector>

namespace suture {

/// A bijection that makes nearby numbers look unrelated.
inline std::uint64_t scrambled(std::uint64_t bits) {
  bits = (bits ^ (bits >> 32)) * 0x9e3779b97f4a7c15;
  bits = (bits ^ (bits >> 29)) * 0xbf58476d1ce4e5b9;
  return bits ^ (bits >> 32);
}

inline std::uint64_t hash_of(NodeLabel label) {
  return scrambled(static_cast<std::uint64_t>(label) +
                   scrambled(static_cast<std::uint64_t>(label >> 64)));
}

/// How often a label of the coarse mesh can be halved without a remainder.
constexpr int n_label_halvings = 40;

/// 82 pseudo-random bits, times 3 for the centres of triangles, times 2^40. Eight labels can be
/// summed without overflow.
inline NodeLabel coarse_label(int vertex) {
  const std::uint64_t low = scrambled(scrambled(static_cast<std::uint64_t>(vertex) + 1));
  const NodeLabel bits = NodeLabel{scrambled(low) >> 46} << 64 | low;
  return (3 * bits) << n_label_halvings;
}

/// Numbers labels in the order in which they are first inserted.
class LabelIndex {
public:
  static constexpr int absent = -1;

  /// It grows beyond the expected size if it must.
  explicit LabelIndex(std::size_t expected_size = 0) {
    std::size_t n_slots = 16;
    while (n_slots < 2 * expected_size)
      n_slots *= 2;
    slots.assign(n_slots, absent);
    keys.reserve(expected_size);
  }

  int size() const { return static_cast<int>(keys.size()); }
  const std::vector<NodeLabel> &labels() const { return keys; }
  int find(NodeLabel label) const { return slots[slot_of(label)]; }

  /// The label's number: the former size() if it is new.
  int insert(NodeLabel label) {
    if (2 * keys.size() >= slots.size())
      grow();
    int &number = slots[slot_of(label)];
    if (number == absent) {
      number = size();
      keys.push_back(label);
    }
    return number;
  }

private:
  std::size_t slot_of(NodeLabel label) const {
    const std::size_t mask = slots.size() - 1;
    std::size_t slot = hash_of(label) & mask;
    while (slots[slot] != absent && keys[slots[slot]] != label)
      slot = (slot + 1) & mask;
    return slot;
  }

  void grow() {
    slots.assign(2 * slots.size(), absent);
    for (int number = 0; number < size(); ++number)
      slots[slot_of(keys[number])] = number;
  }

  std::vector<int> slots;
  std::vector<NodeLabel> keys;
};

/// For each of n items, the other one with the same label_of(item), or LabelIndex::absent. This
/// finds the two sides of each face.
template <typename LabelOf>
std::vector<int> match_pairs(int n_items, const LabelOf &label_of) {
  LabelIndex index(n_items * std::size_t{2} / 3);
  std::vector<int> first_items;
  std::vector<int> partners(n_items, LabelIndex::absent);
  for (int item = 0; item < n_items; ++item) {
    const std::size_t number = index.insert(label_of(item));
    if (number == first_items.size()) {
      first_items.push_back(item);
    } else {
      partners[item] = first_items[number];
      partners[first_items[number]] = item;
    }
  }
  return partners;
}

} // namespace suture
