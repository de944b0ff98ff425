#pragma once

#include <vector>

#include "server/graph/navmesh/mesh_path.h"
#include "server/graph/view.h"
#include "server/planners/end_points.h"
#include "server/planners/path_query.h"
#include "server/planners/search_result.h"

namespace waypost {

// Sets all of a reply that follows from its result: all but the version, the stats and what it says
// of the cache and the indexes. Gives how much cheaper smoothing made a path on a grid.
// `legs` is as in ShapeMeshPath.
double DescribeResult(const View& view, const PathQuery& query, const EndPoints& ends,
                      const SearchResult& result, PathReply& reply,
                      std::vector<MeshLeg>* legs = nullptr);

}  // namespace waypost
