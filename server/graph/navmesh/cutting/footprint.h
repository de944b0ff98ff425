#pragma once

// Figures of the plane as convex areas.

#include <vector>

#include "absl/status/statusor.h"
#include "server/graph/navmesh/cutting/convex_area.h"

namespace waypost {

ConvexArea AreaOfBox(const FlatBox& box);
// It reaches at most 0.9% of the radius past the circle, and not at all along the axes.
ConvexArea AreaRoundCircle(Flat centre, double radius);
// The outline goes either way round. Sets `width` to a measure of how thin it is. Fails with
// INVALID_ARGUMENT if it has no area, or crosses or touches itself.
absl::StatusOr<std::vector<ConvexArea>> AreasOfOutline(std::vector<Flat> outline, double& width);

// Adds the sides that keep an area within `margin` of the convex hull of some places.
void ConfineToHull(std::vector<Flat> places, double margin, ConvexArea& area);

}  // namespace waypost
