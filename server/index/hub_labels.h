#pragma once

// For each corner, the higher corners that its cheapest paths climb to, and how far they are. The
// cheapest path between two corners goes through a hub of both, so a query reads two lists and
// searches nothing.
//
// Abraham, Delling, Goldberg and Werneck, "Hierarchical Hub Labelings for Shortest Paths", 2012.

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "server/index/build_control.h"
#include "server/index/upward_graph.h"

namespace waypost {

// Immutable.
class HubLabels {
 public:
  // Fails with RESOURCE_EXHAUSTED as soon as the labels pass the budget.
  static absl::StatusOr<HubLabels> Build(const UpwardGraph& graph, const BuildControl& control);

  // Calls `visit(hub, length)` for each hub of a corner, itself included, from the lowest up.
  template <typename Visit>
  void ForEachHub(uint32_t rank, Visit visit) const {
    const uint32_t end = ends_[rank];
    for (uint32_t i = ends_[rank + 1]; i < end; ++i) visit(hubs_[i], Length(i));
  }

  // Which of a corner's edges starts the climb to one of its hubs.
  uint32_t FirstEdge(uint32_t rank, uint32_t hub) const;

  size_t bytes() const { return HeapBytes(ends_, hubs_, climbs_); }

 private:
  static constexpr int kEdgeBits = 12;

  double Length(uint32_t entry) const {
    return static_cast<double>(static_cast<int64_t>(climbs_[entry] >> kEdgeBits));
  }

  // Labels are made, and so stored, from the highest rank down.
  std::vector<uint32_t> ends_;
  std::vector<uint32_t> hubs_;
  std::vector<uint64_t> climbs_;  // A length, then the first edge in the lowest bits.
};

}  // namespace waypost
