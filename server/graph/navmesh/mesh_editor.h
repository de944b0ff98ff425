#pragma once

#include <utility>

#include "server/graph/edit.h"
#include "server/graph/navmesh/navmesh.h"

namespace waypost {

// Makes a new version of a navmesh. After an error it is to be dropped.
class MeshEditor {
 public:
  static constexpr const char* kKind = "is a navmesh; paint its polygons";

  MeshEditor(Navmesh graph, const GraphLimits& limits)
      : graph_(std::move(graph)), mesh_(graph_.mesh()), limits_(limits) {}

  absl::Status Apply(const PaintPolygons& paint);

  // An infinite factor blocks it.
  void ScaleCost(PolygonId polygon, double factor);

  // What doors need of each kind of graph.
  Doors& doors() { return graph_.doors_; }
  absl::Status CheckPlaces(const DoorPlaces& places) const;
  void ForEachPlace(const DoorPlaces& places, absl::FunctionRef<void(IdPair)> visit) const;
  void SetShut(IdPair place, bool shut);

  Navmesh Finish() && { return std::move(graph_); }

 private:
  Navmesh graph_;
  const Mesh& mesh_;
  GraphLimits limits_;

  uint64_t painted_ = 0;
};

}  // namespace waypost
