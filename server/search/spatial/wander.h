#pragma once

// A random point within a radius. A flood from the origin finds what the agent can reach without
// going far outside the radius, and the seed chooses among it: every node alike or, on a navmesh,
// evenly by area as seen from above. The origin itself may be chosen.

#include <cstdint>
#include <memory>

#include "server/graph/view.h"
#include "server/search/spatial/probe.h"

namespace waypost {

// The way to the point stays within this many radii of the origin.
inline constexpr double kWanderLeeway = 1.5;

// The graph has positions.
std::unique_ptr<Probe> MakeWander(const View& view, const Footing& origin, double radius,
                                  uint64_t seed, const Allowance& allowance);

}  // namespace waypost
