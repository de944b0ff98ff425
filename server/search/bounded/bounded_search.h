#pragma once

// What the searches that keep within a number of nodes have in common.

#include <cstdint>
#include <vector>

#include "server/search/search_graph.h"
#include "server/search/search_limits.h"

namespace waypost {

class BoundedSearch {
 public:
  virtual ~BoundedSearch() = default;
  // Adds to `expanded`.
  virtual SearchStatus Continue(Clock::time_point pause_at, uint64_t& expanded) = 0;

  // After kFound: the nodes from the start to an end, and a cost that no path is under. That is the
  // path's own, unless a longer one might have been cheaper but did not fit.
  const std::vector<NodeId>& path() const { return path_; }
  double floor() const { return floor_; }
  const Footprint& footprint() const { return footprint_; }

 protected:
  static constexpr uint64_t kStepsPerClock = 128;

  std::vector<NodeId> path_;
  double floor_ = kInfinity;
  Footprint footprint_;
};

}  // namespace waypost
