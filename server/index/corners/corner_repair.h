#pragma once

// Keeps a contraction hierarchy over corners exact as cells open and close, in the order that it
// has. Arcs that a new wall crosses are removed, and the corners in sight of the change get their
// new edges. Then, from the bottom up, a corner is contracted again for each pair of its arcs that
// is new, or whose witness may have gone. Arcs that an opening has made needless stay, since they
// are still paths.
//
// Geisberger, Sanders, Schultes and Vetter, "Exact Routing in Large Road Networks Using Contraction
// Hierarchies", 2012.

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "server/base/shared_map.h"
#include "server/graph/delta.h"
#include "server/index/corners/corner_graph.h"
#include "server/index/corners/corner_map.h"

namespace waypost {

// The numbers that a CornerGraph has for cells. Copies share their memory.
class CornerNumbers {
 public:
  explicit CornerNumbers(std::vector<uint32_t> ranks)
      : ranks_(std::make_shared<const std::vector<uint32_t>>(std::move(ranks))) {}

  size_t bytes() const { return HeapBytes(*ranks_) + added_.bytes(); }
  // Those of the build.
  const std::vector<uint32_t>& ranks() const { return *ranks_; }
  // kNoNode for a cell that has never been a corner.
  uint32_t Find(const CornerMap& corners, Cell cell) const {
    if (corners.IsNumbered(cell)) return (*ranks_)[corners.Number(cell)];
    const uint32_t* added = added_.Find({cell.x, cell.y});
    return added == nullptr ? kNoNode : *added;
  }
  void Add(Cell cell, uint32_t corner) { added_.Set({cell.x, cell.y}, corner); }

 private:
  std::shared_ptr<const std::vector<uint32_t>> ranks_;
  SharedMap<std::pair<int, int>, uint32_t> added_;
};

// `corners` is of the view that `delta` leads to. Gives the corners whose arcs have changed, or
// nothing once the graph is full or `work` has run out.
std::optional<std::vector<uint32_t>> RepairCorners(const CornerMap& corners, const Delta& delta,
                                                   CornerNumbers& numbers, CornerGraph& graph,
                                                   int64_t& work);

}  // namespace waypost
