#pragma once

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "server/graph/delta.h"
#include "server/search/search_limits.h"

namespace waypost {

// What real-time agents have learned of the cost from nodes to goals.
class LearnedCosts {
 public:
  // Null if nothing was learned.
  const double* Find(NodeId node, NodeId goal) const {
    const auto found = values_.find(std::pair(node, goal));
    return found == values_.end() ? nullptr : &found->second;
  }
  void Set(NodeId node, NodeId goal, double value) { values_[{node, goal}] = value; }
  void Raise(NodeId node, NodeId goal, double value) {
    double& known = values_[{node, goal}];
    known = std::max(known, value);
  }
  // Calls `visit(node, value)`.
  template <typename Visit>
  void ForEachAbout(NodeId goal, Visit visit) const {
    for (const auto& [ends, value] : values_) {
      if (ends.second == goal) visit(ends.first, value);
    }
  }
  void Clear() { values_.clear(); }
  size_t size() const { return values_.size(); }
  size_t bytes() const { return sizeof(*this) + MapBytes(values_); }

  // Keeps values that were no more than the true costs so. A path is as dear as it was unless it
  // takes a new or cheaper move, so each value sinks to the least that such a path can cost.
  void Notice(const Delta& delta, const View& after) {
    // Past this much work it is quicker to learn again.
    constexpr size_t kMostWork = 200'000;
    if (delta.nodes_changed && TraitsOf(after).continuous) return Clear();
    if (!delta.lowered) return;
    if (size() * (delta.regions.size() + delta.links.size()) > kMostWork) return Clear();
    for (auto& [ends, value] : values_) {
      Box goal;
      goal.Add(std::visit([id = ends.second](auto& kind) { return kind.coordinates(id); }, after));
      value = std::min(value, CheapestNewPath(delta, after, ends.first, goal));
    }
  }

 private:
  absl::flat_hash_map<std::pair<NodeId, NodeId>, double> values_;
};

}  // namespace waypost
