#pragma once

#include <cstdint>
#include <vector>

#include "server/formats/navmesh/baking/level.h"
#include "server/graph/types.h"

namespace waypost::testing {

// The geometry of a generated world, before it is baked.
struct Landscape {
  formats::Level level;
  std::vector<AreaId> areas;  // By triangle.
};

Landscape MakeLandscape(uint64_t seed, int size);

}  // namespace waypost::testing
