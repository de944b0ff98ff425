#pragma once

#include <algorithm>
#include <array>
#include <cstdlib>

namespace waypost {

// A cell of a grid, or the displacement between two.
struct Cell {
  int x = 0;
  int y = 0;

  bool operator==(const Cell&) const = default;
  Cell operator+(Cell other) const { return {x + other.x, y + other.y}; }
  Cell operator-(Cell other) const { return {x - other.x, y - other.y}; }
  Cell operator*(int times) const { return {x * times, y * times}; }
};

// The cells from one corner to another, both included.
struct CellBox {
  Cell min;
  Cell max;

  bool operator==(const CellBox&) const = default;
  bool Contains(Cell cell) const {
    return cell.x >= min.x && cell.x <= max.x && cell.y >= min.y && cell.y <= max.y;
  }
  // Wider by `margin` on each side, as far as a grid of the given size reaches.
  CellBox Widened(int margin, int width, int height) const {
    return {{std::max(min.x - margin, 0), std::max(min.y - margin, 0)},
            {std::min(max.x + margin, width - 1), std::min(max.y + margin, height - 1)}};
  }
  template <typename Visit>
  void ForEach(Visit visit) const {
    for (int y = min.y; y <= max.y; ++y) {
      for (int x = min.x; x <= max.x; ++x) visit(Cell{x, y});
    }
  }
};

// The moves to a cell's neighbours: the straight ones, then the diagonal ones.
inline constexpr std::array<Cell, 8> kDirections{
    {{1, 0}, {0, 1}, {-1, 0}, {0, -1}, {1, 1}, {-1, 1}, {-1, -1}, {1, -1}}};

inline int Sign(int value) { return static_cast<int>(value > 0) - static_cast<int>(value < 0); }

// The direction and the number of moves of a straight or diagonal run.
inline Cell Heading(Cell run) { return {Sign(run.x), Sign(run.y)}; }
inline int MoveCount(Cell run) { return std::max(std::abs(run.x), std::abs(run.y)); }

// Where the canonical way from one cell to another bends: it goes diagonally and then straight or,
// without diagonals, along the column and then along the row.
inline Cell Bend(Cell from, Cell to, bool diagonals) {
  if (!diagonals) return {from.x, to.y};
  const Cell span = to - from;
  return from + Heading(span) * std::min(std::abs(span.x), std::abs(span.y));
}

}  // namespace waypost
