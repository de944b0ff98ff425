#pragma once

#include <vector>

#include "server/graph/navmesh/mesh_path.h"
#include "server/graph/view.h"
#include "server/runtime/end_points.h"
#include "server/runtime/plan.h"
#include "server/runtime/query.h"

namespace waypost {

// Sets all of a reply that follows from its plan: all but the version, the stats and what it says
// of the cache and the indexes. Gives how much cheaper smoothing made a path on a grid.
// `legs` is as in ShapeMeshPath.
double DescribePlan(const View& view, const PathQuery& query, const EndPoints& ends,
                    const Plan& plan, PathReply& reply, std::vector<MeshLeg>* legs = nullptr);

}  // namespace waypost
