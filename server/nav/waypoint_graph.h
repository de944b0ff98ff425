#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "server/nav/area_table.h"
#include "server/nav/edge.h"
#include "server/nav/limits.h"
#include "server/nav/point_index.h"
#include "server/nav/types.h"

namespace waypost {

// Nodes joined by one-way edges, as uploaded; WaypointView shows them as one agent finds them.
// Nodes are numbered in the order of their upload. Immutable.
class WaypointGraph {
 public:
  NodeId node_count() const { return static_cast<NodeId>(ids_.size()); }
  size_t bytes() const;

  // Translate between the caller's ids and dense ones. Find gives kNoNode for an unknown id.
  uint64_t id(NodeId node) const { return ids_[node]; }
  NodeId Find(uint64_t id) const;

  bool has_positions() const { return points_ != nullptr; }
  // The origin, in a graph without positions.
  Point position(NodeId node) const { return has_positions() ? points_->point(node) : Point{}; }
  const Box& bounds() const { return bounds_; }
  // Requires has_positions().
  const PointIndex& points() const { return *points_; }

  // Ordered by the node that they leave.
  std::span<const Edge> edges() const { return edges_; }
  std::span<const Edge> EdgesFrom(NodeId node) const {
    return {edges_.data() + first_out_[node], edges_.data() + first_out_[node + 1]};
  }
  std::span<const EdgeId> EdgesInto(NodeId node) const {
    return {incoming_.data() + first_in_[node], incoming_.data() + first_in_[node + 1]};
  }

  const AreaTable& area_table() const { return area_table_; }
  // The areas of the edges, and every ability that one of them needs.
  const AreaSet& areas_used() const { return areas_used_; }
  Abilities needs_used() const { return needs_used_; }

 private:
  friend class WaypointGraphBuilder;
  WaypointGraph() = default;

  std::vector<uint64_t> ids_;
  absl::flat_hash_map<uint64_t, NodeId> nodes_by_id_;  // Empty while the ids are consecutive.
  std::unique_ptr<const PointIndex> points_;
  Box bounds_;
  std::vector<Edge> edges_;
  std::vector<EdgeId> first_out_;
  std::vector<EdgeId> incoming_;
  std::vector<EdgeId> first_in_;
  AreaTable area_table_;
  AreaSet areas_used_;
  Abilities needs_used_ = 0;
};

// Checks and collects the content of a waypoint graph. Errors name the field; callers add the line
// or item.
class WaypointGraphBuilder {
 public:
  explicit WaypointGraphBuilder(const GraphLimits& limits = {}) : limits_(limits) {}

  absl::Status AddAreaType(AreaType type) { return graph_.area_table_.Add(std::move(type)); }

  // Either every node has a position or none has.
  absl::Status AddNode(uint64_t id, const std::optional<Point>& position);
  bool HasNode(uint64_t id) const { return graph_.Find(id) != kNoNode; }

  // Both nodes must have been added.
  absl::Status AddEdge(uint64_t from, uint64_t to, const EdgeTraits& traits);

  // Fails if there is no node.
  absl::StatusOr<WaypointGraph> Build() &&;

 private:
  WaypointGraph graph_;
  std::vector<Point> positions_;
  GraphLimits limits_;
};

}  // namespace waypost
