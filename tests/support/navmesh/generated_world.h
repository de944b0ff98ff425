// A seeded landscape for what real worlds do to a navmesh: hills and cliffs, lakes, swamps, roads
// with bridges, trees, rocks, and houses of several floors.
#pragma once

#include <cstdint>

#include "tests/support/navmesh/baked_tiles.h"
#include "tests/support/worlds.h"

namespace waypost::testing {

// Beside kWater, which needs swimming, and kRoad. Other ground has area 0.
inline constexpr AreaId kSwamp = 3;

// A square with y up, baked by Recast in tiles of 64 units. The flags are those of Recast's demo.
// `size` is a multiple of 64, and the time grows with its square: about a second for 512.
TileSet GenerateWorld(uint64_t seed, int size);

}  // namespace waypost::testing
