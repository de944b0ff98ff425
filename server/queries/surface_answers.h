#pragma once

// The spatial questions that a surface answers at once, with no scratch memory.

#include <cstdint>
#include <optional>

#include "server/planners/end_points.h"
#include "server/queries/spatial_query.h"
#include "server/search/surface/surface.h"

namespace waypost {

// Where an agent stands. Unlike Locate, it keeps a position that is inside an open cell. `node` is
// the caller's guess at the id of its polygon. The surface is the view's.
template <typename Surface>
std::optional<SurfacePlace> StandOn(const Surface& surface, const View& view, const Point& position,
                                    std::optional<uint64_t> node,
                                    std::optional<double> snap_distance) {
  const Spot spot = ToSpot(position, surface.up_axis());
  if (auto known = surface.On(node.value_or(UINT64_MAX), spot, snap_distance.value_or(kInfinity)))
    return known;
  const Place place = Locate(view, position, snap_distance);
  if (place.node == kNoNode) return std::nullopt;
  const bool exact = surface.view().graph().kTraits.continuous;
  return SurfacePlace{
      place.node, exact ? ToSpot(place.at, surface.up_axis()) : surface.Clamp(place.node, spot.at)};
}

// The same for a caller that does not need the exact height.
template <typename Surface>
std::optional<SurfacePlace> RoughlyStandOn(const Surface& surface, const View& view,
                                           const Point& position, uint64_t node,
                                           std::optional<double> snap_distance) {
  const auto known = surface.RoughlyOn(node, ToSpot(position, surface.up_axis()),
                                       snap_distance.value_or(kInfinity));
  return known ? known : StandOn(surface, view, position, std::nullopt, snap_distance);
}

// Gives false, and leaves the reply alone, for any other question. The query has been checked.
bool AnswerOnSurface(const View& view, const SpatialQuery& query, SpatialReply& reply);

}  // namespace waypost
