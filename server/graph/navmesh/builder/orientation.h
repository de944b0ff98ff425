#pragma once

#include <vector>

#include "server/graph/navmesh/builder/mesh_draft.h"

namespace waypost {

// Tells, by polygon, whether its corners must be reversed.
//
// Each polygon starts anticlockwise, and those whose joins then run opposite ways form a cluster.
// Where a join between two clusters runs the same way, the lesser one is turned over: if it holds
// only slivers, or if it is small and the upload had that join running opposite ways. Any other
// such join is a fold. A mesh that has been oriented is left as it is.
std::vector<bool> OrientPolygons(const MeshDraft& draft);

}  // namespace waypost
