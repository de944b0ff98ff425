#pragma once

#include "server/index/regions/region_search.h"
#include "server/planners/path_search.h"

namespace waypost {

// Asks the method's index for a way. A stale one still tells it if nothing on it has changed, and
// nothing could better it; otherwise an exact one is asked, if that can be had at once. The status
// is kOverBudget if none can tell.
RegionFinding AskRegions(const MeshView& view, const Problem& problem, const Method& method,
                         const MeshPlace& start, Scratch& scratch);

}  // namespace waypost
