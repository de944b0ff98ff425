// Detour tiles of one square polygon each, made by Detour's own builder.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "server/graph/types.h"
#include "tests/support/navmesh/baked_tiles.h"

namespace waypost::testing {

struct SquareLink {
  Point from;
  Point to;
  bool two_way = false;
  uint16_t flags = 8;
};

// Tiles are 10 wide, and their agent climbs 1. Each side of the square is on a border.
struct SquareTile {
  int column = 0;
  int row = 0;
  int layer = 0;
  uint16_t height = 0;
  uint16_t flags = 1;
  uint8_t area = 0;
  // Where in the tile the square starts and ends, along x and along z.
  uint16_t min_x = 0;
  uint16_t max_x = 10;
  uint16_t min_z = 0;
  uint16_t max_z = 10;
  std::optional<SquareLink> link = {};
};

TileSet SquareTiles(const std::vector<SquareTile>& squares);

}  // namespace waypost::testing
