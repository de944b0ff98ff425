// Ways across a uniform grid that nothing is in the way of.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>

#include "server/graph/grid/grid_view.h"

namespace waypost {

// Lengths are whole numbers, so that equal paths tie exactly. The ratio of these two orders any two
// paths as the square root of 2 does, up to a million diagonal moves.
inline constexpr int64_t kStraightLength = 1136689;
inline constexpr int64_t kDiagonalLength = 1607521;

inline int64_t OpenLength(Cell span, bool diagonals) {
  const int dx = std::abs(span.x);
  const int dy = std::abs(span.y);
  if (!diagonals) return kStraightLength * (dx + dy);
  return kStraightLength * std::abs(dx - dy) + kDiagonalLength * std::min(dx, dy);
}

// Whether the path through Bend(from, to) is open, and cuts no corner.
inline bool IsClear(const GridView& view, Cell from, Cell to) {
  const auto straight = [&](Cell a, Cell b) {
    if (a.y == b.y) return view.open().AllSet(std::min(a.x, b.x), std::max(a.x, b.x), a.y);
    return view.open_transposed().AllSet(std::min(a.y, b.y), std::max(a.y, b.y), a.x);
  };
  const Cell bend = Bend(from, to, view.diagonals());
  if (!straight(bend, to)) return false;
  if (!view.diagonals()) return straight(from, bend);
  const Cell step = Heading(bend - from);
  for (Cell cell = from; cell != bend; cell = cell + step) {
    if (!view.IsOpen(cell + step) || !view.IsOpen(cell + Cell{step.x, 0}) ||
        !view.IsOpen(cell + Cell{0, step.y})) {
      return false;
    }
  }
  return true;
}

}  // namespace waypost
