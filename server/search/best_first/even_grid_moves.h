#pragma once

// On a grid where every cell costs the same, a search need not offer a neighbour that the node's
// parent has a move to: the parent's offer was no dearer. That leaves three to five of eight.

#include <array>
#include <bit>
#include <cstdint>
#include <numbers>

#include "server/graph/grid/grid_view.h"

namespace waypost {

// Of `moves`, as GridView::Moves gives them, those that a parent at `back` does not have too.
constexpr uint8_t MovesPastParent(Cell back, uint32_t moves) {
  const auto has = [moves](int x, int y) {
    for (size_t i = 0; i < kDirections.size(); ++i) {
      if (kDirections[i].x == x && kDirections[i].y == y) return ((moves >> i) & 1) != 0;
    }
    return false;
  };
  uint32_t kept = moves;
  for (size_t i = 0; i < kDirections.size() && (back.x != 0 || back.y != 0); ++i) {
    const auto [x, y] = kDirections[i];
    const int gap = (x - back.x) * (x - back.x) + (y - back.y) * (y - back.y);
    // The parent's diagonal passes this cell and the one beside them both.
    if (gap <= 1 || (gap == 2 && has(x + back.x, y + back.y))) kept &= ~(1U << i);
  }
  return static_cast<uint8_t>(kept);
}

// Requires a uniform view without links, and a parent that was expanded or is the node itself.
template <typename Visit>
void ForEachMovePastParent(const GridView& view, NodeId node, NodeId parent, Visit visit) {
  static constexpr auto kKept = [] {
    std::array<std::array<uint8_t, 256>, 9> kept{};
    for (int back = 0; back < 9; ++back) {
      for (uint32_t moves = 0; moves < 256; ++moves) {
        kept[static_cast<size_t>(back)][moves] =
            MovesPastParent({back % 3 - 1, back / 3 - 1}, moves);
      }
    }
    return kept;
  }();
  const Grid& grid = view.graph();
  const Cell cell = grid.cell(node);
  const Cell back = grid.cell(parent) - cell;
  const int slot = 3 * back.y + back.x + 4;
  const double straight = view.cost_floor().cost_per_length;
  const std::array costs{straight, std::numbers::sqrt2 * straight};
  for (uint32_t moves = kKept[static_cast<size_t>(slot)][view.Moves(cell)]; moves != 0;
       moves &= moves - 1) {
    const auto direction = static_cast<size_t>(std::countr_zero(moves));
    visit(node + grid.node(kDirections[direction]), costs[direction / 4]);
  }
}

}  // namespace waypost
