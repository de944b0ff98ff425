#pragma once

#include <utility>

#include "server/graph/waypoint/waypoint_editor.h"

namespace waypost {

// Makes a new version of a navmesh. After an error it is to be dropped.
class MeshEditor {
 public:
  static constexpr const char* kKind = "is a navmesh; paint its polygons";

  MeshEditor(const WaypointGraph& graph, const GraphLimits& limits)
      : mesh_(*graph.mesh()), limits_(limits), edges_(graph, limits) {}

  absl::Status Apply(const PaintPolygons& paint);

  // An infinite factor blocks it.
  void ScaleCost(PolygonId polygon, double factor);

  // What doors need of each kind of graph.
  Doors& doors() { return edges_.doors(); }
  absl::Status CheckPlaces(const DoorPlaces& places) const;
  void ForEachPlace(const DoorPlaces& places, absl::FunctionRef<void(IdPair)> visit) const;
  void SetShut(IdPair place, bool shut);

  WaypointGraph Finish() && { return std::move(edges_).Finish(); }

 private:
  Edge StateOf(PolygonId polygon) const { return edges_.graph().edge({polygon, 0}); }
  // Gives the state to every edge that crosses its polygon.
  void Spread(const Edge& state);

  const Mesh& mesh_;
  GraphLimits limits_;
  WaypointEditor edges_;
  uint64_t painted_ = 0;
};

}  // namespace waypost
