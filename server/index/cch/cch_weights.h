#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "server/graph/view.h"
#include "server/index/build_control.h"
#include "server/index/cch/cch_live_weights.h"
#include "server/index/cch/cch_shape.h"
#include "server/index/unpacker.h"

namespace waypost {

// The arcs of a CchShape that one view's cheapest paths travel in one direction.
struct CchArcs {
  struct Arc {
    double cost;
    uint32_t high;
    uint32_t low;
  };

  struct Range {
    uint32_t first = 0;
    uint32_t end = 0;
  };

  std::vector<Range> ranges;  // By the rank of the lower end.
  std::vector<Arc> arcs;
  // The arcs from this one on belong to labels; see cch_labels.h.
  uint32_t first_label = kNoEdge;
};

// An arc's number among those of both directions.
inline uint32_t Tagged(uint32_t arc, size_t way) { return 2 * arc + static_cast<uint32_t>(way); }

struct CchWeights {
  size_t bytes() const {
    size_t total = unpacker.bytes() + (live ? live->bytes() : 0);
    for (const CchArcs& way : ways) total += HeapBytes(way.ranges, way.arcs);
    return total;
  }

  std::array<CchArcs, 2> ways;
  // By tagged arc. On a grid, its steps have only their nodes.
  Unpacker<Step> unpacker;
  // Whether a way through a higher rank displaces one that is only as cheap, which spares a grid
  // most of its arcs. Not where a move is free, or nearly: that way could be the same with a loop.
  bool breaks_ties = false;
  // Absent where the budget has no room for them.
  std::optional<CchLiveWeights> live;
};

// Gives each arc of `shape`, which covers `view`, its cost, and drops those that are no cheapest
// path.
absl::StatusOr<CchWeights> Customize(const CchShape& shape, const View& view,
                                     const BuildControl& control);

}  // namespace waypost
