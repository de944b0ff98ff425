#pragma once

// IDA*: depth-first searches under a rising threshold on cost plus estimate. It holds its current
// path, and in the room that is left a table of nodes met, so as not to search them again.
//
// With real costs a threshold that rose to the next value would admit one node a round. So it
// rises by what doubles the work, and the last round goes on until its best path is proven.
//
// It is optimal whenever a cheapest path has at most `max_nodes` nodes. Choose it where memory is
// scarce and few paths meet again, as in puzzles. On a map, a small table makes it very slow.
//
// Korf, "Depth-First Iterative-Deepening", 1985; Reinefeld and Marsland, "Enhanced
// Iterative-Deepening Search", 1994; Sarkar and others, "Reducing Reexpansions in
// Iterative-Deepening Search by Controlling Cutoff Bounds", 1991.

#include <memory>

#include "server/search/bounded/bounded_search.h"

namespace waypost {

// The search graph must outlive the search.
std::unique_ptr<BoundedSearch> MakeIdaStar(const SearchGraph& graph, NodeId start,
                                           SearchLimits limits, uint64_t max_nodes);

}  // namespace waypost
