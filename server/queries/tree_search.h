#pragma once

#include <memory>
#include <vector>

#include "server/planners/end_points.h"
#include "server/queries/cost_queries.h"
#include "server/search/scratch.h"

namespace waypost {

struct TreeProblem {
  Place root;
  bool toward_root = false;
  double max_cost = kInfinity;
  uint64_t max_nodes = 0;
};

// Grows a tree of cheapest paths, in slices that all use the scratch that it was made with.
class TreeSearch {
 public:
  virtual ~TreeSearch() = default;

  // Appends the nodes that it settles. Gives kOverBudget if there is one beyond the last allowed.
  virtual SearchStatus Continue(Clock::time_point pause_at, std::vector<CostTreeNode>& nodes) = 0;
};

// For the kinds that have a search of their own. The others share one, from node to node.
std::unique_ptr<TreeSearch> MakeTreeSearch(const MeshView& view, const TreeProblem& problem,
                                           Scratch& scratch);

}  // namespace waypost
