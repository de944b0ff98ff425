#include "server/graph/waypoint/waypoint_graph.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/base/group_by.h"

namespace waypost {

size_t WaypointGraph::bytes() const {
  // A patch, with the edges of an ordinary node.
  constexpr size_t kPatchBytes = sizeof(Patch) + 4 * (sizeof(Edge) + sizeof(EdgePlace));
  const Base& base = *base_;
  return HeapBytes(base.ids, base.edges, base.first_out, base.incoming, base.first_in) +
         base.nodes_by_id.capacity() * (sizeof(std::pair<uint64_t, NodeId>) + 1) +
         (has_positions() ? base.points->bytes() : 0) + patches_.bytes() +
         patches_.size() * kPatchBytes + added_by_id_.bytes() + doors_.bytes() +
         (base.names ? base.names->bytes() : 0);
}

NodeId WaypointGraph::Base::Find(uint64_t id) const {
  if (ids.empty()) return kNoNode;
  if (nodes_by_id.empty()) {
    const uint64_t offset = id - ids.front();
    return offset < ids.size() ? static_cast<NodeId>(offset) : kNoNode;
  }
  const auto found = nodes_by_id.find(id);
  return found == nodes_by_id.end() ? kNoNode : found->second;
}

NodeId WaypointGraph::Find(uint64_t id) const {
  if (const NodeId* added = added_by_id_.Find(id)) return *added;
  const NodeId node = base_->Find(id);
  return node != kNoNode && exists(node) ? node : kNoNode;
}

const WaypointGraph::Patch& WaypointGraph::PatchOf(NodeId node) const {
  return **patches_.Find(node);
}

bool WaypointGraph::IsStillSettled(NodeId index) const {
  const NodeId node = settled_->nodes[index];
  return exists(node) && recent_.Find(node) == nullptr;
}

NodeId WaypointGraph::Nearest(const Point& centre, double range,
                              absl::FunctionRef<bool(NodeId)> accept) const {
  std::pair best{range, kNoNode};
  const auto offer = [&](NodeId node) {
    if (node != kNoNode) best = std::min(best, {Distance(centre, position(node)), node});
  };
  offer(base_->points->Nearest(centre, range,
                               [&](NodeId node) { return exists(node) && accept(node); }));
  if (settled_ != nullptr) {
    const NodeId found = settled_->points.Nearest(centre, best.first, [&](NodeId index) {
      return IsStillSettled(index) && accept(settled_->nodes[index]);
    });
    if (found != kNoNode) offer(settled_->nodes[found]);
  }
  recent_.ForEach([&](NodeId node, const Point& point) {
    if (Distance(centre, point) <= best.first && accept(node)) offer(node);
  });
  return best.second;
}

void WaypointGraph::ForEachWithin(const Point& centre, double range,
                                  absl::FunctionRef<void(NodeId)> visit) const {
  base_->points->ForEachWithin(centre, range, [&](NodeId node) {
    if (exists(node)) visit(node);
  });
  if (settled_ != nullptr) {
    settled_->points.ForEachWithin(centre, range, [&](NodeId index) {
      if (IsStillSettled(index)) visit(settled_->nodes[index]);
    });
  }
  recent_.ForEach([&](NodeId node, const Point& point) {
    if (Distance(centre, point) <= range) visit(node);
  });
}

absl::Status WaypointGraphBuilder::AddNode(uint64_t id, const std::optional<Point>& position) {
  const auto node = static_cast<NodeId>(base_.ids.size());
  RETURN_IF_ERROR(CheckCount("nodes", uint64_t{node} + 1, limits_.max_nodes, "--max-nodes"));
  if (HasNode(id))
    return absl::InvalidArgumentError(
        absl::StrCat("node ", names_.Describe(id), " is given twice"));
  if (node > 0 && position.has_value() == positions_.empty()) {
    return absl::InvalidArgumentError(absl::StrCat(
        "node ", names_.Describe(id), position ? " has a" : " has no", " position, unlike node ",
        names_.Describe(base_.ids[0]), "; give every node a position, or none"));
  }
  if (position) {
    RETURN_IF_ERROR(CheckPoint("position", *position));
    positions_.push_back(*position);
  }
  base_.ids.push_back(id);
  auto& by_id = base_.nodes_by_id;
  if (!by_id.empty() || id != base_.ids[0] + node) {
    for (auto next = static_cast<NodeId>(by_id.size()); next <= node; ++next) {
      by_id.emplace(base_.ids[next], next);
    }
  }
  return absl::OkStatus();
}

absl::Status WaypointGraphBuilder::AddEdge(uint64_t from, uint64_t to, const EdgeTraits& traits) {
  const NodeId tail = base_.Find(from);
  const NodeId head = base_.Find(to);
  if (tail == kNoNode || head == kNoNode) {
    return absl::InvalidArgumentError(absl::StrCat(
        "the edge from ", names_.Describe(from), " to ", names_.Describe(to), " names node ",
        names_.Describe(tail == kNoNode ? from : to), ", which is not in the graph"));
  }
  const double length = positions_.empty() ? 1 : Distance(positions_[tail], positions_[head]);
  return AppendEdges(tail, head, length, traits, limits_.max_edges, base_.edges);
}

absl::StatusOr<WaypointGraph> WaypointGraphBuilder::Build() && {
  WaypointGraph::Base& base = base_;
  if (base.ids.empty()) return absl::InvalidArgumentError("the graph has no nodes");
  base.ids.shrink_to_fit();
  const auto count = static_cast<NodeId>(base.ids.size());

  std::vector<Edge> sorted(base.edges.size());
  base.first_out = GroupBy(
      sorted.size(), count, [&](uint32_t edge) { return base.edges[edge].from; },
      [&](uint32_t edge, uint32_t slot) { sorted[slot] = base.edges[edge]; });
  base.edges = std::move(sorted);
  base.incoming.resize(base.edges.size());
  base.first_in = GroupBy(
      base.edges.size(), count, [&](uint32_t edge) { return base.edges[edge].to; },
      [&](uint32_t edge, uint32_t slot) {
        const NodeId from = base.edges[edge].from;
        base.incoming[slot] = {from, edge - base.first_out[from]};
      });

  WaypointGraph graph;
  graph.base_count_ = graph.node_count_ = graph.live_node_count_ = count;
  graph.edge_count_ = base.edges.size();
  graph.patched_ = SharedArray<uint64_t>(count / 64 + 1, 0);
  for (const Edge& edge : base.edges) {
    graph.areas_used_[edge.area] = true;
    graph.needs_used_ |= edge.needs;
  }
  graph.needs_used_ |= base.area_table.NeedsOf(graph.areas_used_);
  for (const Point& position : positions_) graph.bounds_.Add(position);
  if (!positions_.empty()) base.points = std::make_unique<PointIndex>(std::move(positions_));
  if (!names_.empty()) base.names = std::make_shared<const NodeNames>(std::move(names_));
  graph.base_ = std::make_shared<const WaypointGraph::Base>(std::move(base));
  return graph;
}

}  // namespace waypost
