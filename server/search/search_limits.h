#pragma once

#include <chrono>
#include <cstdint>
#include <limits>

#include "server/nav/types.h"

namespace waypost {

using Clock = std::chrono::steady_clock;

struct SearchLimits {
  double max_cost = kInfinity;
  uint64_t max_expansions = std::numeric_limits<uint64_t>::max();

  bool Affords(double cost) const { return cost <= max_cost * (1 + kCostTolerance); }
};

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
