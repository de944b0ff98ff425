#pragma once

#include <algorithm>
#include <cstdint>
#include <set>
#include <utility>

#include "waypost/v1/graph.pb.h"

namespace waypost::sdk {

// Tells which edges of a downloaded waypoint graph lie under a shut door.
class ShutEdges {
 public:
  explicit ShutEdges(const v1::Graph& graph) {
    for (const v1::Door& door : graph.doors()) {
      if (!door.shut()) continue;
      for (const v1::NodePair& pair : door.edges())
        pairs_.insert(Key(pair.source(), pair.target()));
    }
  }

  bool Contains(const v1::Edge& edge) const {
    return pairs_.contains(Key(edge.source(), edge.target()));
  }

 private:
  using Pair = std::pair<uint64_t, uint64_t>;

  static Pair Key(uint64_t one, uint64_t other) { return std::minmax(one, other); }

  std::set<Pair> pairs_;
};

}  // namespace waypost::sdk
