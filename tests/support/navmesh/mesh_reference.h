#pragma once

#include "tests/support/navmesh/mesh_oracle.h"

namespace waypost::testing {

// The cheapest way over evenly spaced points on every side, ends included, with lengths as seen
// from above. They are at most `spacing` apart, but a side has no more than 257. The cost is never
// below the best, and infinite if there is no way.
double ReferenceCost(const MeshOracle& oracle, const MeshPoint& start, const MeshPoint& goal,
                     double spacing = 0.5);

}  // namespace waypost::testing
