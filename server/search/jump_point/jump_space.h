#pragma once

// Jump point search, for grids where every open cell costs the same. Of the many equal paths
// between two cells it follows only the one that goes diagonally first, and such a path turns only
// beside a wall. So instead of expanding each cell it scans for the next wall corner, 56 cells at a
// time, on the bit rows and their transpose. It is optimal and needs no preprocessing. Without
// diagonals, moves along a column take their part.
//
// Harabor and Grastien, "Online Graph Pruning for Pathfinding on Grid Maps", 2011, and "Improving
// Jump Point Search", 2014.

#include "absl/functional/function_ref.h"
#include "server/graph/grid/cell_set.h"
#include "server/graph/grid/grid_view.h"
#include "server/search/best_first/node_table.h"
#include "server/search/targets.h"

namespace waypost {

// The SearchSpace of jump points. Requires view.uniform().
class JumpSpace {
 public:
  static constexpr uint64_t kClockInterval = 16;

  JumpSpace(const GridView& view, const Targets& targets);

  void Expand(NodeId node, NodeId parent, absl::FunctionRef<void(NodeId, double)> visit) const;
  void AppendStep(NodeId node, const NodeTable& nodes, Route& route) const;

 private:
  const GridView& view_;
  CellSet targets_;
  CellBox stops_;  // Round the targets and the ends of links.
};

}  // namespace waypost
