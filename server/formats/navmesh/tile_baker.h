#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "server/formats/navmesh/bake_plan.h"
#include "server/formats/navmesh/level.h"

namespace waypost::formats {

// Runs Recast on one tile of a plan. Gives the bytes of a Detour tile whose polygons have area 0
// and flags 1, or none if nothing there is walkable.
absl::StatusOr<std::string> BakeTile(const Level& level, const BakePlan& plan,
                                     const BakePlan::Tile& tile);

}  // namespace waypost::formats
