#pragma once

// How ranks that have the same node or face find each other, with no global table: each sends a
// record to a rank that the label's hash picks, and gets back what all have sent for that label.

#include "base/communicator.h"
#include "mesh/labels.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>
#include <vector>

namespace suture {

/// Consecutive items of an array that somebody else owns.
template <typename T>
struct Slice {
  const T *first = nullptr;
  const T *last = nullptr;

  const T *begin() const { return first; }
  const T *end() const { return last; }
  int size() const { return static_cast<int>(last - first); }
  bool empty() const { return first == last; }
  const T &operator[](int i) const { return first[i]; }
};

/// Records with a member `label`, grouped by it. A group keeps the order of the senders' ranks.
template <typename Record>
class LabelGroups {
public:
  explicit LabelGroups(const std::map<int, std::vector<Record>> &by_sender) {
    std::vector<int> groups;
    for (const auto &[sender, part] : by_sender)
      for (const Record &record : part)
        groups.push_back(index.insert(record.label));
    starts.resize(index.size() + 1);
    for (const int group : groups)
      ++starts[group + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());

    records.resize(groups.size());
    std::vector<int> next = starts;
    auto group = groups.begin();
    for (const auto &[sender, part] : by_sender)
      for (const Record &record : part)
        records[next[*group++]++] = record;
  }

  int size() const { return index.size(); }
  int find(NodeLabel label) const { return index.find(label); }
  Slice<Record> group(int number) const {
    return {records.data() + starts[number], records.data() + starts[number + 1]};
  }
  /// Empty if no record has this label.
  Slice<Record> operator[](NodeLabel label) const {
    const int number = find(label);
    return number == LabelIndex::absent ? Slice<Record>{} : group(number);
  }

private:
  LabelIndex index;
  std::vector<int> starts;
  std::vector<Record> records;
};

inline int meeting_rank(NodeLabel label, const Communicator &comm) {
  return static_cast<int>(((hash_of(label) >> 32) * comm.size()) >> 32);
}

/// The first half of a rendezvous: each label's records arrive at one rank. Collective.
template <typename Record>
std::map<int, std::vector<Record>> send_to_meeting(const std::vector<Record> &records,
                                                   const Communicator &comm) {
  std::map<int, std::vector<Record>> outgoing;
  for (const Record &record : records)
    outgoing[meeting_rank(record.label, comm)].push_back(record);
  return comm.exchange(outgoing);
}

/// The records of all ranks for the labels of this rank's records, and for those in `asked`.
/// Collective.
template <typename Record>
LabelGroups<Record> rendezvous(const std::vector<Record> &records, const Communicator &comm,
                               const std::vector<NodeLabel> &asked = {}) {
  std::map<int, std::vector<NodeLabel>> questions;
  for (const NodeLabel label : asked)
    questions[meeting_rank(label, comm)].push_back(label);
  questions = comm.exchange(questions);

  std::map<int, std::vector<Record>> answers;
  {
    const auto arrived = send_to_meeting(records, comm);
    const LabelGroups<Record> met(arrived);
    for (const auto &[sender, part] : arrived) {
      std::vector<NodeLabel> &labels = questions[sender];
      for (const Record &record : part)
        labels.push_back(record.label);
    }
    std::vector<int> last_receivers(met.size(), -1);
    for (const auto &[sender, labels] : questions) {
      std::vector<Record> &answer = answers[sender];
      for (const NodeLabel label : labels) {
        const int number = met.find(label);
        if (number != LabelIndex::absent && std::exchange(last_receivers[number], sender) != sender)
          answer.insert(answer.end(), met.group(number).begin(), met.group(number).end());
      }
    }
  }
  answers = comm.exchange(answers);
  return LabelGroups<Record>(answers);
}

} // namespace suture
