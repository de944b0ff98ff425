#pragma once

#include <cstdint>
#include <vector>

#include "server/index/visibility/visibility_graph.h"

namespace waypost {

// The corners, from the best hub to the worst. The best lies on the most shortest paths, of a
// sample, that no better one lies on.
//
// Delling, Goldberg, Pajor and Werneck, "Robust Distance Queries on Massive Networks", 2014.
std::vector<uint32_t> OrderHubs(const VisibilityGraph& graph);

}  // namespace waypost
