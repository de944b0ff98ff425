#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "server/nav/cell.h"
#include "server/nav/types.h"

namespace waypost {

// A contraction hierarchy over corners, which are numbered by rank. Each edge is kept at its lower
// end, and goes both ways.
struct UpwardGraph {
  struct Edge {
    double length;
    uint32_t high;
    uint32_t low;
    // A shortcut's edges from its middle to each of its ends; otherwise kNoEdge.
    uint32_t to_low;
    uint32_t to_high;
  };

  std::vector<uint32_t> ranks;  // By a corner's number in the CornerMap.
  std::vector<Cell> cells;
  std::vector<uint32_t> first{0};
  std::vector<Edge> edges;

  uint32_t count() const { return static_cast<uint32_t>(cells.size()); }
  std::span<const Edge> EdgesOf(uint32_t rank) const {
    return {edges.data() + first[rank], edges.data() + first[rank + 1]};
  }
  uint32_t IdOf(const Edge& edge) const { return static_cast<uint32_t>(&edge - edges.data()); }
  size_t bytes() const { return HeapBytes(ranks, cells, first, edges); }
};

}  // namespace waypost
