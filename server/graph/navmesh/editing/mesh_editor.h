#pragma once

#include <memory>
#include <string>
#include <utility>

#include "server/graph/edit.h"
#include "server/graph/navmesh/editing/mesh_placer.h"

namespace waypost {

inline constexpr uint64_t kMaxObstacles = 1 << 18;
inline constexpr uint64_t kMaxNamedLinks = 1 << 16;
inline constexpr uint64_t kMaxPaints = 1 << 18;
// That one obstacle, paint or zone cuts.
inline constexpr uint64_t kMaxPolygonsCut = 1 << 16;

// Makes a new version of a navmesh. After an error it is to be dropped.
class MeshEditor {
 public:
  static constexpr const char* kKind = "is a navmesh; paint its polygons";

  MeshEditor(Navmesh graph, const GraphLimits& limits)
      : graph_(std::move(graph)), mesh_(graph_.mesh()), limits_(limits) {}
  MeshEditor(const MeshEditor&) = delete;
  MeshEditor& operator=(const MeshEditor&) = delete;
  ~MeshEditor() = default;

  absl::Status Apply(const PaintPolygons& paint);
  absl::Status Apply(const PutObstacle& put);
  absl::Status Apply(const RemoveObstacle& remove);
  absl::Status Apply(const AddLink& add);
  absl::Status Apply(const RemoveLink& remove);
  absl::Status Apply(const ChangeLink& change);

  MeshPlacer& placer() { return placer_; }
  // Fails, naming the field, unless the mesh can be cut by the shape. Gives about how many polygons
  // it would cut.
  absl::StatusOr<uint64_t> CheckCut(const Shape& shape) const;

  // What doors need of each kind of graph.
  Doors& doors() { return graph_.doors_; }
  absl::Status CheckPlaces(const DoorPlaces& places, bool may_be_detached) const;
  void ForEachPlace(const DoorPlaces& places, absl::FunctionRef<void(IdPair)> visit) const;
  void SetShut(IdPair place, bool shut);
  // Covers what is no whole polygon. Gives the number of polygons that this cuts.
  size_t CoverParts(const std::string& door, const DoorPlaces& places, bool shut) {
    return placer_.CoverWithDoor(door, places, shut);
  }

  // Cuts the polygons, which Finish requires.
  absl::Status Settle() { return placer_.Settle(); }
  Navmesh Finish() && { return std::move(graph_); }

 private:
  absl::Status CountPolygons(uint64_t count);
  absl::StatusOr<std::shared_ptr<const MeshLink>> FindLink(const std::string& name) const;

  Navmesh graph_;
  const Mesh& mesh_;
  GraphLimits limits_;
  MeshPlacer placer_{graph_};

  uint64_t painted_ = 0;
};

}  // namespace waypost
