#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "server/base/shared_array.h"
#include "server/base/shared_lists.h"
#include "server/graph/grid/cell.h"
#include "server/graph/types.h"
#include "server/index/corners/open_ground.h"

namespace waypost {

// A contraction hierarchy over corners. Each arc is kept at its lower end, and goes both ways. The
// corners of the build are numbered by rank. Those that edits add come after them, and each is
// lower than all before it. A corner that an edit has spoilt keeps its number. Copies share their
// memory.
class CornerGraph {
 public:
  struct Arc {
    uint64_t length : 48;
    // The moves that it can start with, at its lower end and at its higher.
    uint64_t near_moves : 8;
    uint64_t far_moves : 8;
    uint32_t high : 29;
    // By which it leaves its lower end; see CornerMap::SideOf.
    uint32_t side : 2;
    // A shorter arc has the same ends. This one is kept only because shortcuts are made of it.
    uint32_t shadowed : 1;
    uint32_t id;
  };
  static constexpr uint64_t kLengthBits = (uint64_t{1} << 48) - 1;
  static constexpr uint32_t kCornerBits = (1U << 29) - 1;

  // What an arc stands for.
  struct Origin {
    static Origin OfEdge(uint32_t low, uint32_t high) { return {low | kEdge, high}; }
    bool is_edge() const { return (to_low & kEdge) != 0; }
    uint32_t low() const { return to_low & ~kEdge; }
    bool operator==(const Origin&) const = default;

    static constexpr uint32_t kEdge = 1U << 31;
    // A shortcut's arcs from its middle to each of its ends, or the ends of an edge.
    uint32_t to_low = 0;
    uint32_t to_high = 0;
  };

  static Arc MakeArc(int64_t length, uint32_t high, MoveSet near_moves, MoveSet far_moves,
                     uint32_t side) {
    return {static_cast<uint64_t>(length) & kLengthBits,
            near_moves,
            far_moves,
            high & kCornerBits,
            side & 3,
            0,
            0};
  }

  // For a build with this many, and with room for what edits add.
  CornerGraph(uint32_t corners, uint32_t arcs)
      : built_corners_(corners),
        built_arcs_(arcs),
        cells_(MostCorners(), {}),
        arcs_(MostCorners()),
        origins_(MostArcs(), {}) {}

  uint32_t count() const { return count_; }
  uint32_t arc_count() const { return arc_count_; }
  uint32_t built_corners() const { return built_corners_; }
  uint32_t built_arcs() const { return built_arcs_; }
  size_t MostCorners() const { return 2 * size_t{built_corners_} + 4096; }
  size_t MostArcs() const { return 3 * size_t{built_arcs_} + 65536; }
  size_t bytes() const { return cells_.bytes() + arcs_.bytes() + origins_.bytes(); }
  size_t added_bytes() const {
    return arcs_.added_bytes() + (arc_count_ - built_arcs_) * sizeof(Origin);
  }

  int64_t Rank(uint32_t corner) const {
    return corner < built_corners_ ? int64_t{corner} : -int64_t{corner} - 1;
  }
  // The corner with this many higher than it.
  uint32_t FromTop(uint32_t place) const {
    return place < built_corners_ ? built_corners_ - 1 - place : place;
  }
  Cell cell(uint32_t corner) const { return cells_[corner]; }
  std::span<const Arc> ArcsOf(uint32_t corner) const { return arcs_[corner].items(); }
  // No arc of the corner has more moves.
  int reach(uint32_t corner) const { return arcs_[corner].extra; }
  Origin origin(uint32_t arc) const { return origins_[arc]; }

  // Both give the new number, and require room.
  uint32_t AddCorner(Cell cell) {
    cells_.Set(count_, cell);
    return count_++;
  }
  uint32_t AddOrigin(Origin origin) {
    origins_.Set(arc_count_, origin);
    return arc_count_++;
  }
  void SetArcs(uint32_t corner, std::span<const Arc> arcs) {
    uint64_t longest = 0;
    for (const Arc& arc : arcs) longest = std::max<uint64_t>(longest, arc.length);
    arcs_.Set(corner, arcs, static_cast<int>(longest / kStraightLength));
  }
  // Call after the last change, before it is copied.
  void Finish() { arcs_.Pack(count_); }

 private:
  uint32_t built_corners_;
  uint32_t built_arcs_;
  uint32_t count_ = 0;
  uint32_t arc_count_ = 0;
  SharedArray<Cell> cells_;
  SharedLists<Arc, int> arcs_;
  SharedArray<Origin> origins_;
};

// What contracting the corners gives.
struct Contraction {
  CornerGraph graph;
  std::vector<uint32_t> ranks;  // By a corner's number in the CornerMap.
};

}  // namespace waypost
