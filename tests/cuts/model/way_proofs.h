// Two ways to show that a goal can be reached, for replies that say it cannot. Neither has an
// opinion unless the agent has room to spare at both ends, and at those of any link on the way.
#pragma once

#include <span>

#include "tests/cuts/model/cut_oracle.h"

namespace waypost::testing {

// For a level floor at the height of `from`, which `walls` enclose. Two places are parted only by a
// closed chain of walls and solids, each less than a diameter from the next, that crosses the line
// between them an odd number of times. So it tells every gap that is open.
bool NoChainParts(CutOracle& oracle, const Scene& scene, std::span<const Ring> walls,
                  const Spot& from, const Spot& to);

// For any mesh. It steps along a fine lattice, where there is room for the step too. So it misses
// gaps that are less than half a unit wider than the agent.
bool LatticeJoins(CutOracle& oracle, const Scene& scene, const Spot& from, const Spot& to);

}  // namespace waypost::testing
