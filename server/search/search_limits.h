#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>

#include "server/base/clock.h"
#include "server/graph/types.h"

namespace waypost {

struct SearchLimits {
  double max_cost = kInfinity;
  uint64_t max_expansions = std::numeric_limits<uint64_t>::max();

  bool Affords(double cost) const { return cost <= max_cost * (1 + kCostTolerance); }
};

// The most that a search held at once.
struct Footprint {
  uint64_t nodes = 0;
  uint64_t bytes = 0;

  void Raise(uint64_t node_count, uint64_t byte_count) {
    nodes = std::max(nodes, node_count);
    bytes = std::max(bytes, byte_count);
  }
};

// Of one of Abseil's flat hash maps.
template <typename Map>
size_t MapBytes(const Map& map) {
  return map.capacity() * (sizeof(typename Map::value_type) + 1);
}

enum class SearchStatus : uint8_t {
  kFound,
  // Every node that can be reached was looked at.
  kUnreachable,
  // One of the SearchLimits kept the search from nodes that can be reached.
  kOverBudget,
  // The time given ran out, and the search can go on from here.
  kPaused,
};

}  // namespace waypost
