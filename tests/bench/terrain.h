#pragma once

#include <cstddef>
#include <vector>

#include "server/graph/graph.h"
#include "tests/bench/race.h"

namespace waypost::bench {

// A square of seeded country, alike at any size: lakes and ridges some tens of cells across block
// about a quarter of it. With `varied_costs` the rest is in patches that cost from 1 to 8.
Grid MakeCountry(int side, bool varied_costs);

// Open ground whose cost rises and falls smoothly, from 1 to 8, in slanting bands about a hundred
// cells wide.
Grid MakeBands(int side);

// From some seeded random starts to `goals_each` goals that they reach, with the oracle's costs.
std::vector<Trip> RandomTrips(const Graph& graph, size_t starts, size_t goals_each);

}  // namespace waypost::bench
