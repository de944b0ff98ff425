#pragma once

#include <array>

#include "server/base/metric.h"
#include "server/graph/types.h"

namespace waypost {

// What distance proves about cost for one agent, in the coordinates of its view.
struct CostFloor {
  // No move costs less than `cost_per_length` times its length in `metric`, but for shortcuts.
  Metric metric = Metric::kEuclidean;
  double cost_per_length = 0;
  // By what factor each metric can overestimate a cost when used in place of `metric`.
  std::array<double, kMetricCount> overestimate{1, 1, 1};

  // Shortcuts are links that cost less than that, such as teleports.
  Box shortcut_entries;
  Box shortcut_exits;
  double cheapest_shortcut = kInfinity;
};

}  // namespace waypost
