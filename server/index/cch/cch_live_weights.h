#pragma once

// The weights of a CCH in the form that edits can change: every arc, with the cost of its cheapest
// path through lower ranks. A changed move can affect only the arcs of its ends' ancestors, and of
// those only the few whose cheapest path it was on or now is.

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "server/base/shared_array.h"
#include "server/graph/delta.h"
#include "server/index/cch/cch_shape.h"

namespace waypost {

// Whether an arc is travelled from its lower end to its higher one, or back.
inline constexpr size_t kUpward = 0;
inline constexpr size_t kDownward = 1;

// A shortcut is a downward arc and then an upward one. A single move has `down` kNoEdge, and in
// `up` the node that it leads to.
struct ArcHalves {
  uint32_t down = kNoEdge;
  uint32_t up = kNoNode;

  bool operator==(const ArcHalves&) const = default;
};

// Copies share their memory. The shape must outlive it.
class CchLiveWeights {
 public:
  // By direction.
  struct Arc {
    std::array<double, 2> costs{kInfinity, kInfinity};
    std::array<ArcHalves, 2> halves;

    bool operator==(const Arc&) const = default;
  };
  static constexpr size_t kBytesPerArc = sizeof(Arc) + sizeof(uint32_t);

  CchLiveWeights(const CchShape& shape, SharedArray<Arc> arcs);

  const Arc& operator[](uint32_t arc) const { return arcs_[arc]; }
  size_t bytes() const { return arcs_.bytes() + HeapBytes(lower_->first, lower_->ranks); }

  // The weights for `after`, which differs by `delta` from the view that these are for. Gives
  // nothing if the shape lacks an arc for a new move, or after visiting `max_triangles`.
  std::optional<CchLiveWeights> Reweighted(const View& after, const Delta& delta,
                                           uint64_t max_triangles) const;

 private:
  class Reweighter;
  // The lower neighbours of each rank, in order.
  struct Lower {
    std::vector<uint32_t> first;
    std::vector<uint32_t> ranks;
  };

  const CchShape* shape_;
  std::shared_ptr<const Lower> lower_;
  SharedArray<Arc> arcs_;
};

}  // namespace waypost
