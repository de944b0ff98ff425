#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "server/index/build_control.h"
#include "server/index/cch_shape.h"
#include "server/nav/view.h"

namespace waypost {

// Whether an arc is travelled from its lower end to its higher one, or back.
inline constexpr size_t kUpward = 0;
inline constexpr size_t kDownward = 1;

// The arcs of a CchShape that one view's cheapest paths travel in one direction.
struct CchArcs {
  struct Arc {
    double cost;
    uint32_t high;
    uint32_t low;
  };
  // A shortcut is a downward arc and then an upward one. A single move has `down` kNoEdge, and in
  // `up` the node that it leads to.
  struct Halves {
    uint32_t down;
    uint32_t up;
  };

  std::vector<uint32_t> first{0};  // By the rank of the lower end.
  std::vector<Arc> arcs;
  std::vector<Halves> halves;
};

using CchWeights = std::array<CchArcs, 2>;

// Gives each arc of `shape` its cost in `view`, and drops those that are no cheapest path.
absl::StatusOr<CchWeights> Customize(const CchShape& shape, const View& view,
                                     const BuildControl& control);

}  // namespace waypost
