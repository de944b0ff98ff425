#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "server/graph/navmesh/box_tree.h"
#include "server/graph/navmesh/cutting/line_hit.h"
#include "server/graph/navmesh/tiles/tile_source.h"

namespace waypost {

// Finds where lines meet the triangles that a baked navmesh keeps. Each tile gets a tree of them
// when a line first crosses it, so a level that nobody looks through takes no more memory.
// Thread-safe.
class LevelGeometry {
  struct Tile;

 public:
  // The part of a line that is over one tile.
  struct Crossing {
    const Tile* tile = nullptr;
    double first = 0;
    double last = 0;
  };

  explicit LevelGeometry(std::shared_ptr<const TileSource> source);

  // In the line's order.
  std::vector<Crossing> CrossingsOf(Flat from, Flat to) const;
  // The first in that part, with either side of a triangle. One at an end of the line is none, so
  // that a point on a floor can be seen.
  static std::optional<LineHit> FirstHit(const Crossing& crossing, const Spot& from,
                                         const Spot& to);

 private:
  struct Tile {
    const std::string* triangles = nullptr;
    mutable std::once_flag built;
    mutable BoxTree tree;
  };

  std::shared_ptr<const TileSource> source_;
  std::map<std::pair<int32_t, int32_t>, Tile> tiles_;
};

}  // namespace waypost
