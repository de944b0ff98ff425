#pragma once

#include <cstdint>
#include <vector>

#include "server/graph/navmesh/polygon_state.h"

namespace waypost {

// What is left of a polygon after cuts, as convex pieces. It knows nothing of the neighbours.
struct Division {
  // Anticlockwise round its piece. It ends where the next starts.
  struct Side {
    Flat start;
    // The side that faces it from another piece, or kNoNode.
    uint32_t twin = kNoNode;
    // Which side of the polygon's outline it lies on, or kNoNode, and between which shares of that.
    uint32_t along = kNoNode;
    double from = 0;
    double to = 1;
  };
  struct Piece {
    uint32_t first_side = 0;
    uint32_t end_side = 0;
    PolygonState state;
  };

  void Clear() {
    whole = false;
    sides.clear();
    pieces.clear();
  }

  // The cuts left the polygon as it was. It is then the one piece.
  bool whole = false;
  std::vector<Side> sides;
  std::vector<Piece> pieces;
};

}  // namespace waypost
