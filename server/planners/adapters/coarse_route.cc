#include "server/planners/adapters/coarse_route.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_set.h"

namespace waypost {

bool CoarseRoute::EndsLeg(size_t hop) const {
  const Partition& partition = map_->partition();
  return hop + 1 == hops_.size() ||
         (hops_[hop].level == 0 &&
          partition.LevelBetween(hops_[hop - 1].node, hops_[hop].node) > 0);
}

void CoarseRoute::TakeHop(std::vector<NodeId>& nodes) {
  const Hop& hop = hops_[++at_];
  if (hop.level == 0) return nodes.push_back(hop.node);
  map_->Unpack(nodes.back(), hop.node, hop.level, nodes);
}

SearchResult CoarseRoute::RefineAll(const QueryGraph& query_graph) {
  std::vector<NodeId> nodes = {query_graph.start()};
  while (at_ + 1 < hops_.size()) TakeHop(nodes);
  SearchResult result = query_graph.ResultAlong(nodes);
  result.planner = PlannerKind::kHpa;
  return result;
}

SearchResult CoarseRoute::RefineLeg(const QueryGraph& query_graph, const View& view) {
  std::vector<NodeId> nodes = {query_graph.start()};
  for (const size_t first = at_; at_ + 1 < hops_.size() && (at_ == first || !EndsLeg(at_));) {
    TakeHop(nodes);
  }
  SearchResult result = query_graph.ResultAlong(nodes);
  result.planner = PlannerKind::kHpa;
  if (result.outcome == Outcome::kFound) return result;

  auto detail = std::make_shared<ResultDetail>();
  detail->remaining_cost = remaining_cost();
  for (size_t hop = at_ + 1; hop < hops_.size(); ++hop) {
    if (!EndsLeg(hop)) continue;
    std::visit(
        [&, node = hops_[hop].node](const auto& kind) {
          PathPoint& point = detail->coarse_points.emplace_back();
          point.position = kind.graph().position(node);
          if (kind.graph().kTraits.names_nodes) point.node = kind.graph().id(node);
        },
        view);
  }
  result.partial_reason = Outcome::kFound;
  result.detail = std::move(detail);
  return result;
}

bool CoarseRoute::Crosses(std::span<const NodeId> nodes) const {
  const Partition& partition = map_->partition();
  absl::flat_hash_set<uint32_t> clusters;
  for (const Hop& hop : std::span(hops_).subspan(at_)) {
    clusters.insert(partition.ClusterOf(hop.node, std::max(hop.level, 1U)));
  }
  return std::ranges::any_of(nodes, [&](NodeId node) {
    for (uint32_t level = 1; level <= partition.levels(); ++level) {
      if (clusters.contains(partition.ClusterOf(node, level))) return true;
    }
    return false;
  });
}

}  // namespace waypost
