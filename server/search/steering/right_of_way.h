#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "server/search/steering/body.h"

namespace waypost {

// The bodies, from the last in right of way to the first. First are those that cannot move, then
// the higher priorities, then those that are not nearly there.
//
// The rest is decided by where their goals lie along a curve that fills the plane. That order lasts
// from step to step with no memory, and those who go the same way through a door mostly have
// goals in one region, so the door serves one direction for a long time.
std::vector<uint32_t> RankByRightOfWay(std::span<const Body> bodies);

}  // namespace waypost
