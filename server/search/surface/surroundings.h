#pragma once

// Small questions about what is round a place.

#include <optional>
#include <span>
#include <vector>

#include "server/search/surface/surface.h"

namespace waypost {

struct WallFinding {
  // To the nearest wall, as seen from above, or else the range.
  double distance = 0;
  std::optional<NearWall> wall = {};
};

// Gives nothing if it would have to look too far.
template <typename Surface>
std::optional<WallFinding> FindNearestWall(const Surface& surface, const SurfacePlace& from,
                                           double range) {
  WallFinding found{range};
  const bool whole =
      surface.ForEachWall(from.node, from.spot.at, found.distance, [&](const NearWall& wall) {
        found.distance = Distance(wall.at, from.spot.at);
        found.wall = wall;
      });
  return whole ? std::optional(found) : std::nullopt;
}

// That of the ground at the wall which is nearest `from`.
template <typename Surface>
NodeId NodeAtWall(const Surface& surface, const SurfacePlace& from, const NearWall& wall) {
  if (wall.node != kNoNode) return wall.node;
  return surface.On(0, {Between(from.spot.at, wall.at, 1 - 1e-6)}, 0).value_or(from).node;
}

// Of the places straight above and below, the nearest.
template <typename Surface>
std::optional<SurfacePlace> FindNearestFloor(const Surface& surface, const Spot& spot) {
  std::optional<SurfacePlace> nearest;
  const auto rank = [&](const SurfacePlace& place) {
    return std::pair(std::abs(place.spot.height - spot.height), surface.id(place.node));
  };
  surface.ForEachFloor(spot.at, [&](const SurfacePlace& place) {
    if (!nearest || rank(place) < rank(*nearest)) nearest = place;
  });
  return nearest;
}

// One for each floor, from the lowest up.
std::vector<SurfacePlace> FindFloors(const View& view, Flat at);

struct Neighbourhood {
  // Callers' ids, the nearest first.
  std::vector<uint64_t> nodes;
  std::vector<std::pair<Spot, Spot>> walls;
};
// Each gives nothing if the disc holds too many polygons, or the kind has none.
std::optional<Neighbourhood> FindNeighbourhood(const MeshSurface& surface, const SurfacePlace& from,
                                               double radius);
inline std::optional<Neighbourhood> FindNeighbourhood(const GridSurface& /*surface*/,
                                                      const SurfacePlace& /*from*/,
                                                      double /*radius*/) {
  return std::nullopt;
}

// For each pursuer a place in rings round the target, from which that is a straight walk. The inner
// rings fill first, and no two pursuers would be nearer if they swapped. One for whom there is no
// room gets a place without a node.
std::vector<SurfacePlace> FindPlacesRound(const View& view, const SurfacePlace& target,
                                          std::span<const Flat> pursuers, double distance,
                                          double spacing);

}  // namespace waypost
