#pragma once

// SMA*: A* that makes one successor at a time, and when its memory is full forgets its least
// promising leaf. The leaf's parent remembers how good it looked, and makes it again if all else
// turns out worse.
//
// It never holds more than `max_nodes` nodes, and is optimal whenever a cheapest path has no more
// than that. Choose it where A* almost fits. With far less room it forgets and repeats without end.
//
// Russell, "Efficient Memory-Bounded Search Methods", 1992, after the MA* of Chakrabarti, Ghose,
// Acharya and de Sarkar, 1989.

#include <memory>

#include "server/search/bounded/bounded_search.h"

namespace waypost {

// The search graph must outlive the search.
std::unique_ptr<BoundedSearch> MakeSmaStar(const SearchGraph& graph, NodeId start,
                                           SearchLimits limits, uint64_t max_nodes);

}  // namespace waypost
