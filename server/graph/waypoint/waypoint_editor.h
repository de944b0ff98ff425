#pragma once

#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "server/graph/edit.h"
#include "server/graph/waypoint/waypoint_graph.h"

namespace waypost {

// Makes a new version of a waypoint graph. After an error it is to be dropped.
class WaypointEditor {
 public:
  static constexpr const char* kKind = "has waypoints; change its nodes or edges";

  WaypointEditor(WaypointGraph graph, const GraphLimits& limits)
      : graph_(std::move(graph)), limits_(limits) {}

  absl::Status Apply(const AddNode& add);
  absl::Status Apply(const RemoveNode& remove);
  absl::Status Apply(const AddEdge& add);
  absl::Status Apply(const RemoveEdge& remove);
  absl::Status Apply(const ChangeEdge& change);

  // An infinite factor removes them.
  void ScaleEdgesInto(NodeId node, double factor);

  // What doors need of each kind of graph.
  Doors& doors() { return graph_.doors_; }
  absl::Status CheckPlaces(const DoorPlaces& places) const;
  static void ForEachPlace(const DoorPlaces& places, absl::FunctionRef<void(IdPair)> visit);
  void SetShut(IdPair place, bool shut);

  WaypointGraph Finish() &&;

 private:
  using Patch = WaypointGraph::Patch;
  // A patch that only this editor has seen, and so may change in place.
  struct Draft {
    Patch* patch = nullptr;
    // No edge before this one is removed.
    EdgeId first_gap = 0;
  };

  absl::StatusOr<NodeId> Find(uint64_t id) const;
  void FindEdges(NodeId from, NodeId to, std::vector<EdgePlace>& found) const;
  absl::StatusOr<std::vector<EdgePlace>> ChosenEdges(uint64_t from, uint64_t to,
                                                     bool two_way) const;
  Draft& DraftOf(NodeId node);
  Edge& Writable(EdgePlace place) { return DraftOf(place.from).patch->out[place.edge]; }
  void Insert(Edge edge);
  void Erase(EdgePlace place);
  void NoteUse(const Edge& edge);
  void SettleRecentNodes();

  WaypointGraph graph_;
  GraphLimits limits_;
  absl::flat_hash_map<NodeId, Draft> drafts_;
};

}  // namespace waypost
