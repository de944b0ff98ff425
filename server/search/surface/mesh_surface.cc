#include "server/search/surface/mesh_surface.h"

namespace waypost {

bool MeshSurface::Touches(PolygonId polygon, Flat at) const {
  const double hair = Hair(at);
  bool inside = true;
  for (const SideId side : mesh_.outline(polygon)) {
    const Flat along = Along(side);
    const double turn = Cross(along, at - mesh_.start(side));
    if (turn < -hair * (std::abs(along.x) + std::abs(along.y))) return false;
    inside = inside && turn > 0;
  }
  // A polygon without area has all of a line on its sides.
  return inside || std::ranges::any_of(mesh_.outline(polygon), [&](SideId side) {
           return Distance(NearestOnSide(side, at), at) <= 2 * hair;
         });
}

bool MeshSurface::HasOpenFork(SideId side) const {
  const Flat middle = (mesh_.start(side) + mesh_.end(side)) * 0.5;
  return std::ranges::any_of(mesh_.sides(mesh_.polygon_of(side)), [&](SideId other) {
    return mesh_.flags(other).forks && view_.CanUse(mesh_.neighbour(other)) &&
           Squared(NearestOnSide(other, middle) - middle) <= 1e-6 * Squared(Along(side));
  });
}

NodeId MeshSurface::Walk(NodeId node, Flat from, const Spot& to) const {
  const Flat way = to.at - from;
  if (way == Flat()) return node;
  for (size_t steps = 0; steps < kMostFlooded; ++steps) {
    PolygonId next = kNoNode;
    double least_rise = kInfinity;
    for (const SideId side : mesh_.sides(node)) {
      const Flat start = mesh_.start(side) - from;
      if (Cross(way, start) > 0) continue;
      const Flat end = mesh_.end(side) - from;
      if (Cross(way, end) <= 0) continue;
      if (Turn(start, end, way) >= 0) return node;
      const PolygonId beyond = mesh_.neighbour(side);
      const PatchedMesh::Flags flags = mesh_.flags(side);
      if (!view_.CanUse(beyond) || flags.folds) continue;
      if (!flags.forks) {
        next = beyond;
        break;
      }
      // Of a floor and a ramp that leave one side, the line takes that which is nearer its end.
      const double rise = std::abs(mesh_.Clamp(beyond, to.at).height - to.height);
      if (rise < least_rise) std::tie(least_rise, next) = std::pair(rise, beyond);
    }
    if (next == kNoNode) break;
    node = next;
  }
  return kNoNode;
}

}  // namespace waypost
