#pragma once

// Hub labels over a visibility graph: each corner has the lengths to a few hubs, and a shortest
// path between any two corners passes a hub that both have.
//
// Akiba, Iwata and Yoshida, "Fast Exact Shortest-Path Distance Queries on Large Networks by Pruned
// Landmark Labeling", 2013.

#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "server/index/visibility/visibility_graph.h"

namespace waypost {

class VisibilityLabels {
 public:
  // Fails with RESOURCE_EXHAUSTED if they take more than the budget, beside `other_bytes`.
  static absl::StatusOr<VisibilityLabels> Build(const VisibilityGraph& graph, uint64_t other_bytes,
                                                const BuildControl& control);

  // Hubs have numbers of their own, below the count of corners, and come in their order.
  std::span<const uint32_t> hubs(uint32_t corner) const {
    return {hubs_.data() + firsts_[corner], hubs_.data() + firsts_[corner + 1]};
  }
  const double* lengths(uint32_t corner) const { return lengths_.data() + firsts_[corner]; }
  // Appends the corners of the way from one to its hub of this index, with both.
  void AppendWay(uint32_t corner, size_t index, std::vector<uint32_t>& corners) const;

  size_t bytes() const { return HeapBytes(firsts_, hubs_, lengths_, onward_); }

 private:
  // The next corner on the way to a hub, or kNoNode at the hub, and the hub's index in its label.
  struct Onward {
    uint32_t corner = kNoNode;
    uint32_t index = 0;
  };

  std::vector<size_t> firsts_;
  std::vector<uint32_t> hubs_;
  std::vector<double> lengths_;
  std::vector<Onward> onward_;
};

}  // namespace waypost
