#pragma once

// A navmesh as an agent with a radius finds it: the ground that is at least that far from every
// wall, as patches over the polygons. To every search the agent is then a point.
//
// A polygon is eroded when a search first comes to it, and all versions and instances of an upload
// share the result, except round their own edits.

#include "absl/functional/function_ref.h"
#include "server/graph/agent.h"

namespace waypost {

// The result is only to be searched.
Navmesh Erode(const Navmesh& graph, const Agent& agent);
// For the agent of `relative`, which is eroded, and comes from the same upload. The time follows
// what the two do not share.
Navmesh ErodeLike(const Navmesh& graph, const Navmesh& relative);

// Visits the uploaded polygons whose patches differ in two navmeshes that are eroded for one agent.
void ForEachErodedApart(const Navmesh& a, const Navmesh& b,
                        absl::FunctionRef<void(PolygonId)> visit);

// The largest radius that a mesh takes. A larger one would have each polygon look at thousands.
inline double MostRadius(const Mesh& mesh) { return 16 * mesh.mean_side(); }

}  // namespace waypost
