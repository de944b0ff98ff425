#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "server/index/build_control.h"
#include "server/index/cch_live_weights.h"
#include "server/index/cch_shape.h"
#include "server/nav/view.h"

namespace waypost {

// The arcs of a CchShape that one view's cheapest paths travel in one direction.
struct CchArcs {
  struct Arc {
    double cost;
    uint32_t high;
    uint32_t low;
  };

  std::vector<uint32_t> first{0};  // By the rank of the lower end.
  std::vector<Arc> arcs;
  std::vector<ArcHalves> halves;
};

struct CchWeights {
  std::array<CchArcs, 2> ways;
  // Absent where the budget has no room for them.
  std::optional<CchLiveWeights> live;
};

// Gives each arc of `shape`, which covers `view`, its cost, and drops those that are no cheapest
// path.
absl::StatusOr<CchWeights> Customize(const CchShape& shape, const View& view,
                                     const BuildControl& control);

}  // namespace waypost
