#include "server/nav/waypoint_graph.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "server/nav/group_by.h"
#include "server/nav/status_macros.h"

namespace waypost {

size_t WaypointGraph::bytes() const {
  return HeapBytes(ids_, edges_, first_out_, incoming_, first_in_) +
         nodes_by_id_.capacity() * (sizeof(std::pair<uint64_t, NodeId>) + 1) +
         (has_positions() ? points_->bytes() : 0);
}

NodeId WaypointGraph::Find(uint64_t id) const {
  if (ids_.empty()) return kNoNode;
  if (nodes_by_id_.empty()) {
    const uint64_t offset = id - ids_.front();
    return offset < ids_.size() ? static_cast<NodeId>(offset) : kNoNode;
  }
  const auto found = nodes_by_id_.find(id);
  return found == nodes_by_id_.end() ? kNoNode : found->second;
}

absl::Status WaypointGraphBuilder::AddNode(uint64_t id, const std::optional<Point>& position) {
  const NodeId node = graph_.node_count();
  RETURN_IF_ERROR(CheckCount("nodes", uint64_t{node} + 1, limits_.max_nodes, "--max-nodes"));
  if (HasNode(id)) return absl::InvalidArgumentError(absl::StrCat("node ", id, " is given twice"));
  if (node > 0 && position.has_value() == positions_.empty()) {
    return absl::InvalidArgumentError(absl::StrCat("node ", id, position ? " has a" : " has no",
                                                   " position, unlike node ", graph_.id(0),
                                                   "; give every node a position, or none"));
  }
  if (position) {
    RETURN_IF_ERROR(CheckPoint("position", *position));
    positions_.push_back(*position);
    graph_.bounds_.Add(*position);
  }
  graph_.ids_.push_back(id);
  auto& by_id = graph_.nodes_by_id_;
  if (!by_id.empty() || id != graph_.id(0) + node) {
    for (auto next = static_cast<NodeId>(by_id.size()); next <= node; ++next) {
      by_id.emplace(graph_.id(next), next);
    }
  }
  return absl::OkStatus();
}

absl::Status WaypointGraphBuilder::AddEdge(uint64_t from, uint64_t to, const EdgeTraits& traits) {
  const NodeId tail = graph_.Find(from);
  const NodeId head = graph_.Find(to);
  if (tail == kNoNode || head == kNoNode) {
    return absl::InvalidArgumentError(absl::StrCat("the edge from ", from, " to ", to,
                                                   " names node ", tail == kNoNode ? from : to,
                                                   ", which is not in the graph"));
  }
  const double length = positions_.empty() ? 1 : Distance(positions_[tail], positions_[head]);
  return AppendEdges(tail, head, length, traits, limits_.max_edges, graph_.edges_);
}

absl::StatusOr<WaypointGraph> WaypointGraphBuilder::Build() && {
  WaypointGraph& graph = graph_;
  if (graph.ids_.empty()) return absl::InvalidArgumentError("the graph has no nodes");
  graph.ids_.shrink_to_fit();

  std::vector<Edge> sorted(graph.edges_.size());
  graph.first_out_ = GroupBy(
      sorted.size(), graph.node_count(), [&](EdgeId edge) { return graph.edges_[edge].from; },
      [&](EdgeId edge, EdgeId slot) { sorted[slot] = graph.edges_[edge]; });
  graph.edges_ = std::move(sorted);
  graph.incoming_.resize(graph.edges_.size());
  graph.first_in_ = GroupBy(
      graph.edges_.size(), graph.node_count(), [&](EdgeId edge) { return graph.edges_[edge].to; },
      [&](EdgeId edge, EdgeId slot) { graph.incoming_[slot] = edge; });

  for (const Edge& edge : graph.edges_) {
    graph.areas_used_[edge.area] = true;
    graph.needs_used_ |= edge.needs;
  }
  graph.needs_used_ |= graph.area_table_.NeedsOf(graph.areas_used_);
  if (!positions_.empty()) graph.points_ = std::make_unique<PointIndex>(std::move(positions_));
  return std::move(graph);
}

}  // namespace waypost
