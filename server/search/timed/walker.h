#pragma once

// Agents that go at one speed, and can stop anywhere. What they are given must outlive them.

#include <memory>

#include "server/graph/view.h"
#include "server/search/timed/motion.h"

namespace waypost {

std::unique_ptr<Motion> MakeWalker(const GridView& view, NodeId start, double speed);
std::unique_ptr<Motion> MakeWalker(const WaypointView& view, NodeId start, double speed);

}  // namespace waypost
