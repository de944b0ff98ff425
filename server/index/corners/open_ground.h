// Ways across a uniform grid that nothing is in the way of.
#pragma once

#include <algorithm>
#include <bit>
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

// A set of kDirections.
using MoveSet = uint8_t;

// Those with which a path of the least length across a span can start.
inline MoveSet FirstMoves(Cell span, bool diagonals) {
  const Cell bend = Bend({}, span, diagonals);
  MoveSet moves = 0;
  for (size_t i = 0; i < kDirections.size(); ++i) {
    if (kDirections[i] == Heading(bend) || kDirections[i] == Heading(span - bend)) {
      moves |= static_cast<MoveSet>(1U << i);
    }
  }
  return moves;
}

// The moves out of `corner` that make so sharp a turn with one of `moves` that no cheapest path
// takes both.
inline MoveSet SharpTurns(const GridView& view, Cell corner, MoveSet moves) {
  if (!view.diagonals()) return moves;
  MoveSet sharp = 0;
  for (unsigned rest = moves; rest != 0; rest &= rest - 1) {
    const Cell a = kDirections[static_cast<size_t>(std::countr_zero(rest))];
    for (size_t i = 0; i < kDirections.size(); ++i) {
      const Cell b = kDirections[i];
      const int agreement = a.x * b.x + a.y * b.y;
      if (agreement > 0 || (agreement == 0 && (i >= 4 || view.IsOpen(corner + a + b)))) {
        sharp |= static_cast<MoveSet>(1U << i);
      }
    }
  }
  return sharp;
}

}  // namespace waypost
