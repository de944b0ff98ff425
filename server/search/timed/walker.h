#pragma once

// Agents that go at one speed, and can stop anywhere. What they are given must outlive them.

#include <memory>

#include "server/graph/view.h"
#include "server/search/mesh_space.h"
#include "server/search/timed/motion.h"

namespace waypost {

std::unique_ptr<Motion> MakeWalker(const View& view, NodeId start, double speed);
// It has the nodes of the space, and goes straight from stop to stop. At a polygon, a pose's manner
// is which of its arrivals it is.
std::unique_ptr<Motion> MakeWalker(const MeshSpace& space, double speed);

}  // namespace waypost
