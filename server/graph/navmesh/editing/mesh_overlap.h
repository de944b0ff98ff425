#pragma once

// Which polygons of a navmesh reach into a region, given in the mesh's own axes. Touching a
// polygon's sides is not enough.

#include <span>

#include "server/graph/navmesh/mesh.h"
#include "server/graph/shape.h"

namespace waypost {

bool ReachesInto(const Mesh& mesh, PolygonId polygon, const Box& volume);
// The outline is as seen from above, and need not be convex.
bool ReachesInto(const Mesh& mesh, PolygonId polygon, std::span<const Point> outline);

// For the rest, the shape makes a Solid.
void ForEachPolygonIn(const Mesh& mesh, const Shape& shape,
                      absl::FunctionRef<void(PolygonId)> visit);
// Those that it holds whole, or that it cuts.
uint64_t CountPolygonsIn(const Mesh& mesh, const Shape& shape, bool cut);
bool ReachesAny(const Mesh& mesh, const Shape& shape, bool cut);

}  // namespace waypost
