#include "server/search/surface/slide.h"

namespace waypost {

std::optional<SlideEnd> Slide(const MeshSurface& surface, const SurfacePlace& from, Flat to,
                              double /*radius*/) {
  const PatchedMesh& mesh = surface.view().mesh();
  surface.PrefetchDetail(mesh.origin(from.node));
  if (const NodeId end = surface.Walk(from.node, from.spot.at, {to, from.spot.height});
      end != kNoNode && surface.Holds(end, to)) {
    return SlideEnd{{end, {to, mesh.Height(end, to)}}};
  }
  const double hair = 100 * Hair(to);
  const Flat middle = (from.spot.at + to) * 0.5;
  const double reach = Distance(from.spot.at, to) * (0.5 + 1e-3) + hair;
  PolygonId reached = kNoNode;
  // Joined sides may have a crack between them, so any side may have the nearest place.
  double least = kInfinity;
  SideId nearest = kNoSide;
  bool at_wall = false;
  const auto key_of = [&](SideId side) {
    const double squared = Squared(surface.NearestOnSide(side, to) - to);
    const bool outside = Squared(surface.NearestOnSide(side, middle) - middle) > reach * reach;
    if (outside && (squared > least || surface.view().CanUse(mesh.neighbour(side))))
      return kInfinity;
    if (squared < least) std::tie(least, nearest, at_wall) = std::tuple(squared, side, false);
    return squared;
  };
  const auto meet = [&](SideId side) {
    if (Squared(surface.NearestOnSide(side, to) - to) <= least)
      std::tie(nearest, at_wall) = std::pair(side, true);
  };
  const auto enter = [&](PolygonId polygon, double /*key*/) {
    if (surface.Holds(polygon, to)) reached = polygon;
    return reached == kNoNode;
  };
  if (!surface.Flood(from.node, key_of, meet, enter)) return std::nullopt;
  if (reached != kNoNode) return SlideEnd{{reached, {to, mesh.Height(reached, to)}}};
  if (nearest == kNoSide) return SlideEnd{from, true};

  const PolygonId polygon = mesh.polygon_of(nearest);
  Flat end = surface.NearestOnSide(nearest, to);
  const bool blocked = at_wall && least > hair * hair;
  // A wall may have no thickness, and the next step must not start on its far side.
  if (blocked) end = end + Unit(mesh.Centre(polygon) - end) * (10 * hair);
  return SlideEnd{{polygon, {end, mesh.Height(polygon, end)}},
                  blocked,
                  blocked ? Unit(LeftOf(surface.Along(nearest))) : Flat()};
}

}  // namespace waypost
