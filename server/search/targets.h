#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "absl/container/inlined_vector.h"
#include "server/graph/types.h"

namespace waypost {

// A node where a search may end, and which of the query's goals it stands for.
struct Target {
  NodeId node = kNoNode;
  uint32_t goal = 0;

  auto operator<=>(const Target&) const = default;
};

// A set of targets, ordered by node.
class Targets {
 public:
  void Clear() { targets_.clear(); }
  void Add(Target target) { targets_.push_back(target); }

  // Call once after the last Add. Of the goals that share a node, the first keeps it.
  void Sort() {
    std::ranges::sort(targets_);
    targets_.resize(targets_.size() - std::ranges::unique(targets_, {}, &Target::node).size());
  }

  std::span<const Target> all() const { return targets_; }
  bool empty() const { return targets_.empty(); }
  size_t size() const { return targets_.size(); }

  // Null if the node is no target.
  const Target* Find(NodeId node) const {
    if (empty() || node < targets_.front().node || node > targets_.back().node) return nullptr;
    const Target* found = std::ranges::lower_bound(targets_, node, {}, &Target::node);
    return found->node == node ? found : nullptr;
  }

 private:
  absl::InlinedVector<Target, 1> targets_;
};

}  // namespace waypost
