#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "server/index/clusters/cluster_map.h"
#include "server/planners/query_graph.h"

namespace waypost {

// A coarse route, which is refined as a whole or leg by leg. A leg ends where the route enters
// another cluster.
class CoarseRoute {
 public:
  struct Hop {
    NodeId node = kNoNode;
    // Of the cluster that is crossed to get here; 0 for a single move.
    uint32_t level = 0;
    // From the start.
    double cost = 0;
  };

  CoarseRoute(std::shared_ptr<const ClusterMap> map, std::vector<Hop> hops)
      : map_(std::move(map)), hops_(std::move(hops)) {}

  // Refining starts where the last leg ended, which must be where the query graph starts. The view
  // must have none of the changes for which Crosses is true.
  SearchResult RefineAll(const QueryGraph& query_graph);
  SearchResult RefineLeg(const QueryGraph& query_graph, const View& view);

  double remaining_cost() const { return hops_.back().cost - hops_[at_].cost; }
  // Whether one of the nodes is in a cluster that is still to come.
  bool Crosses(std::span<const NodeId> nodes) const;

 private:
  bool EndsLeg(size_t hop) const;

  void TakeHop(std::vector<NodeId>& nodes);

  std::shared_ptr<const ClusterMap> map_;
  std::vector<Hop> hops_;
  size_t at_ = 0;
};

}  // namespace waypost
