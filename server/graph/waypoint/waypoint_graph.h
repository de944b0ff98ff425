#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/base/plane.h"
#include "server/base/shared_array.h"
#include "server/base/shared_map.h"
#include "server/graph/area_table.h"
#include "server/graph/doors.h"
#include "server/graph/edge.h"
#include "server/graph/kind_traits.h"
#include "server/graph/limits.h"
#include "server/graph/types.h"
#include "server/graph/waypoint/node_names.h"
#include "server/graph/waypoint/point_index.h"

namespace waypost {

class WaypointEditor;
class WaypointView;

// Where an edge is kept.
struct EdgePlace {
  NodeId from = 0;
  EdgeId edge = 0;

  bool operator==(const EdgePlace&) const = default;
};

// One version of a set of nodes joined by one-way edges; WaypointView shows it as one agent finds
// it. Nodes are numbered in the order of their upload. It is the upload's arrays, and a patch for
// each node that edits have touched. Immutable, and copied in constant time.
class WaypointGraph {
 public:
  using View = WaypointView;
  using Editor = WaypointEditor;
  static constexpr KindTraits kTraits{.name = "a waypoint graph", .plural = "waypoint graphs"};
  static constexpr const char* kInsteadOfRadius =
      "on a waypoint graph, give narrow edges an ability that wide agents lack";

  static Point InPlane(const Point& at) { return at; }

  // This counts removed nodes too, which have no edges. An added node may take the number of one.
  NodeId node_count() const { return node_count_; }
  bool exists(NodeId node) const { return !IsPatched(node) || !PatchOf(node).removed; }
  NodeId live_node_count() const { return live_node_count_; }
  uint64_t edge_count() const { return edge_count_; }
  size_t bytes() const;

  // Translate between the caller's ids and dense ones. Find gives kNoNode for an unknown id.
  uint64_t id(NodeId node) const {
    if (IsAdded(node)) return PatchOf(node).id;
    return base_->nodes_by_id.empty() ? base_->ids.front() + node : base_->ids[node];
  }
  NodeId Find(uint64_t id) const;
  // Null if no node was uploaded with a name.
  const std::shared_ptr<const NodeNames>& names() const { return base_->names; }
  bool y_down() const { return base_->y_down; }

  bool has_positions() const { return base_->points != nullptr; }
  // The origin, in a graph without positions.
  Point position(NodeId node) const {
    if (IsAdded(node)) return PatchOf(node).position;
    return has_positions() ? base_->points->point(node) : Point{};
  }
  static UpAxis up_axis() { return UpAxis::kZ; }
  // It holds removed nodes too.
  const Box& bounds() const { return bounds_; }

  // The searches by position require has_positions(), and are as PointIndex's.
  NodeId Nearest(const Point& centre, double range, absl::FunctionRef<bool(NodeId)> accept) const;
  void ForEachWithin(const Point& centre, double range,
                     absl::FunctionRef<void(NodeId)> visit) const;

  // Some may be removed().
  std::span<const Edge> EdgesFrom(NodeId node) const {
    return IsPatched(node) ? PatchOf(node).out : base_->EdgesFrom(node);
  }
  std::span<const EdgePlace> EdgesInto(NodeId node) const {
    return IsPatched(node) ? PatchOf(node).in : base_->EdgesInto(node);
  }
  const Edge& edge(EdgePlace place) const { return EdgesFrom(place.from)[place.edge]; }
  const Doors& doors() const { return doors_; }

  // Visits each node that may differ, or whose edges may, in a graph from the same upload. Some may
  // be past the node_count() of either.
  void ForEachTouchedNode(const WaypointGraph& other, absl::FunctionRef<void(NodeId)> visit) const {
    patches_.ForEachDifference(other.patches_, visit);
  }

  const AreaTable& area_table() const { return base_->area_table; }
  // The areas that edges have or once had, and every ability that one of them needs.
  const AreaSet& areas_used() const { return areas_used_; }
  Abilities needs_used() const { return needs_used_; }
  // True only if every edge is in area 0 and needs nothing.
  bool plain() const { return needs_used_ == 0 && areas_used_ == AreaSet(1); }

 private:
  friend class WaypointGraphBuilder;
  friend class WaypointEditor;
  friend class WaypointImage;
  WaypointGraph() = default;

  struct Base {
    NodeId Find(uint64_t id) const;
    std::span<const Edge> EdgesFrom(NodeId node) const {
      return {edges.data() + first_out[node], edges.data() + first_out[node + 1]};
    }
    std::span<const EdgePlace> EdgesInto(NodeId node) const {
      return {incoming.data() + first_in[node], incoming.data() + first_in[node + 1]};
    }

    std::vector<uint64_t> ids;
    absl::flat_hash_map<uint64_t, NodeId> nodes_by_id;  // Empty while the ids are consecutive.
    std::unique_ptr<const PointIndex> points;
    std::vector<Edge> edges;
    std::vector<uint32_t> first_out;
    std::vector<EdgePlace> incoming;
    std::vector<uint32_t> first_in;
    AreaTable area_table;
    std::shared_ptr<const NodeNames> names;
    bool y_down = false;
  };

  struct Patch {
    std::vector<Edge> out;
    std::vector<EdgePlace> in;
    bool removed = false;
    // Only for an added node.
    uint64_t id = 0;
    Point position;
  };

  // Where nodes were when they were added. One may since have been removed, or added again.
  struct Settled {
    Settled(std::vector<NodeId> members, std::vector<Point> positions)
        : nodes(std::move(members)), points(std::move(positions)) {}

    std::vector<NodeId> nodes;
    PointIndex points;
  };

  bool IsAdded(NodeId node) const { return node >= base_count_; }
  bool IsPatched(NodeId node) const {
    return !patches_.empty() && (IsAdded(node) || ((patched_[node / 64] >> (node % 64)) & 1) != 0);
  }
  const Patch& PatchOf(NodeId node) const;
  bool IsStillSettled(NodeId index) const;

  std::shared_ptr<const Base> base_;
  NodeId base_count_ = 0;
  NodeId node_count_ = 0;
  NodeId live_node_count_ = 0;
  uint64_t edge_count_ = 0;
  SharedMap<NodeId, std::shared_ptr<const Patch>> patches_;
  SharedArray<uint64_t> patched_;  // A bit for each uploaded node, which spares most a look-up.
  SharedMap<uint64_t, NodeId> added_by_id_;
  SharedMap<size_t, NodeId> free_nodes_;  // A stack of the added nodes that were removed again.
  // Each added node with a position is in one of these. The recent ones are few.
  std::shared_ptr<const Settled> settled_;
  SharedMap<NodeId, Point> recent_;
  Doors doors_;
  Box bounds_;
  AreaSet areas_used_;
  Abilities needs_used_ = 0;
};

// Checks and collects the content of a waypoint graph. Errors name the field; callers add the line
// or item.
class WaypointGraphBuilder {
 public:
  explicit WaypointGraphBuilder(const GraphLimits& limits = {}) : limits_(limits) {}

  absl::Status AddAreaType(const AreaType& type) { return base_.area_table.Add(type); }

  // Either every node has a position or none has.
  absl::Status AddNode(uint64_t id, const std::optional<Point>& position);
  // Gives the id of the node of this name, which need not have been added yet.
  absl::StatusOr<uint64_t> Name(std::string_view name) { return names_.Add(name); }
  void SetYDown() { base_.y_down = true; }
  bool HasNode(uint64_t id) const { return base_.Find(id) != kNoNode; }

  // Both nodes must have been added.
  absl::Status AddEdge(uint64_t from, uint64_t to, const EdgeTraits& traits);

  // Fails if there is no node.
  absl::StatusOr<WaypointGraph> Build() &&;

 private:
  friend class WaypointImage;

  WaypointGraph::Base base_;
  std::vector<Point> positions_;
  NodeNames names_;
  GraphLimits limits_;
};

}  // namespace waypost
