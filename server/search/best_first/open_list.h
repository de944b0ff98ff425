#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <vector>

#include "server/graph/types.h"

namespace waypost {

// The nodes that wait to be expanded, by lowest key. A node may be in it more than once. Keys are
// not negative.
//
// A node whose key equals the last one popped goes on a stack and not into the heap. That is much
// of the traffic on grids, and it breaks ties toward the goal.
class OpenList {
 public:
  void Clear() {
    size_ = 0;
    ties_.clear();
    current_key_ = 0;
  }

  bool empty() const { return size_ == 0 && ties_.empty(); }
  size_t size() const { return size_ + ties_.size(); }
  // Of the node that was last popped.
  double last_key() const { return current_key_; }
  size_t bytes() const { return HeapBytes(heap_, ties_); }

  void Push(NodeId node, double key) {
    if (std::abs(key - current_key_) <= current_key_ * kCostTolerance) {
      ties_.push_back(node);
      return;
    }
    if (size_ + kArity + 1 > heap_.size()) heap_.resize(2 * size_ + 64);
    SiftUp(size_++, {std::bit_cast<uint64_t>(key), node});
  }

  NodeId Pop() {
    if (!ties_.empty()) {
      const NodeId node = ties_.back();
      ties_.pop_back();
      return node;
    }
    const Entry top = heap_[0];
    current_key_ = std::bit_cast<double>(top.key);
    const Entry last = heap_[--size_];
    // With the slots past the end filled, the smallest child is picked without a branch. The hole
    // goes all the way down, as that is where the last entry nearly always belongs.
    for (size_t i = 0; i < kArity; ++i) heap_[size_ + i].key = ~uint64_t{0};
    size_t hole = 0;
    for (size_t child = 1; child < size_; child = hole * kArity + 1) {
      const Entry* group = &heap_[child];
      const auto left = static_cast<size_t>(group[1].key < group[0].key);
      const size_t right = 2 + static_cast<size_t>(group[3].key < group[2].key);
      child += group[right].key < group[left].key ? right : left;
      heap_[hole] = heap_[child];
      hole = child;
    }
    SiftUp(hole, last);
    return top.node;
  }

 private:
  static constexpr size_t kArity = 4;

  struct Entry {
    uint64_t key;  // The bits of a double, which sort as it does.
    NodeId node;
  };

  void SiftUp(size_t hole, Entry entry) {
    while (hole > 0 && entry.key < heap_[(hole - 1) / kArity].key) {
      heap_[hole] = heap_[(hole - 1) / kArity];
      hole = (hole - 1) / kArity;
    }
    heap_[hole] = entry;
  }

  std::vector<Entry> heap_;
  size_t size_ = 0;
  std::vector<NodeId> ties_;
  double current_key_ = 0;
};

}  // namespace waypost
