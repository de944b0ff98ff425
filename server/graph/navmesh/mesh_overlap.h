#pragma once

// Which polygons of a navmesh reach into a region, given in the mesh's own axes. Touching a
// polygon's sides is not enough.

#include <span>

#include "server/graph/navmesh/mesh.h"

namespace waypost {

bool ReachesInto(const Mesh& mesh, PolygonId polygon, const Box& volume);
// The outline is as seen from above, and need not be convex.
bool ReachesInto(const Mesh& mesh, PolygonId polygon, std::span<const Point> outline);

void ForEachPolygonIn(const Mesh& mesh, const Box& volume,
                      absl::FunctionRef<void(PolygonId)> visit);

}  // namespace waypost
