#pragma once

// Turning a taut line over a navmesh's polygons into the points that a caller asked for.

#include <optional>
#include <span>
#include <vector>

#include "server/graph/navmesh/mesh_view.h"
#include "server/graph/route.h"

namespace waypost {

// The fields mean what those of the same name in proto/waypost/v1/path.proto mean.
struct MeshPathOptions {
  bool every_side = false;
  double surface_step = 0;
  double corner_distance = 0;
  // The path ends where it first comes within `goal_range` of `goal`, or has cost `max_cost`.
  double goal_range = 0;
  Spot goal = {};
  double max_cost = kInfinity;
};

struct MeshPath {
  // Their nodes may be pieces; see NameUploadedPolygons.
  std::vector<PathPoint> points;
  double cost = 0;
  // As asked for, or wider if that would give too many points.
  double surface_step = 0;
};

// The part of a path that is on one polygon, or a link that leads to one.
struct MeshLeg {
  PolygonId polygon = kNoNode;
  Flat end;
  // The link that it takes, or kNoEdge.
  uint32_t link = kNoEdge;
};

// The turns have the path's ends, both ends of each link, and each place where the cost of the
// ground changes. `legs` may be null.
MeshPath ShapeMeshPath(const MeshView& view, const Route& route,
                       std::span<const TurningPoint> turns, double start_height, double end_height,
                       const MeshPathOptions& options, std::vector<MeshLeg>* legs = nullptr);

// Gives points the ids that callers know.
inline void NameUploadedPolygons(const MeshView& view, std::span<PathPoint> points) {
  if (view.mesh().plain()) return;
  for (PathPoint& point : points) point.node = view.graph().id(static_cast<NodeId>(point.node));
}

// Whether a path cannot go straight through a step's side as if the polygons were one floor: the
// cost changes there, or the path may have to turn back.
inline bool IsBorder(const MeshView& view, const Route& route, size_t step) {
  const PatchedMesh::Flags side = view.mesh().flags(route[step].edge);
  if (side.forks) [[unlikely]] {
    const Step before = route[step - 1];
    if (side.folds || (!IsLink(before) && view.mesh().flags(before.edge).forks)) return true;
  }
  return !view.unit_costs().uniform() &&
         view.UnitCost(route[step - 1].node) != view.UnitCost(route[step].node);
}

}  // namespace waypost
