#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "server/graph/grid/cell.h"
#include "server/graph/types.h"

namespace waypost {

// A contraction hierarchy over corners, which are numbered by rank. Each edge is kept at its lower
// end, and goes both ways.
struct UpwardGraph {
  struct Edge {
    double length;
    uint32_t high;
    uint32_t low;
  };
  // What only the build needs to know of an edge.
  struct Origin {
    // A shortcut's edges from its middle to each of its ends; otherwise kNoEdge.
    uint32_t to_low;
    uint32_t to_high;
    // By which it leaves its lower end; see CornerMap::SideOf.
    uint32_t side;
  };

  std::vector<uint32_t> first{0};
  std::vector<Edge> edges;

  uint32_t count() const { return static_cast<uint32_t>(first.size() - 1); }
  std::span<const Edge> EdgesOf(uint32_t rank) const {
    return {edges.data() + first[rank], edges.data() + first[rank + 1]};
  }
  uint32_t IdOf(const Edge& edge) const { return static_cast<uint32_t>(&edge - edges.data()); }
  size_t bytes() const { return HeapBytes(first, edges); }
};

// What contracting the corners gives.
struct Contraction {
  UpwardGraph graph;
  std::vector<UpwardGraph::Origin> origins;  // By edge.
  std::vector<uint32_t> ranks;               // By a corner's number in the CornerMap.
  std::vector<Cell> cells;                   // By rank.
};

}  // namespace waypost
