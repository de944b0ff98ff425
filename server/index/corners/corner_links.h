#pragma once

// Links a cell to the corners where a cheapest path from it may first bend. The way to each goes
// diagonally and then straight, so this walks the four diagonals and looks along the row and the
// column from each cell. Nearly all of those looks would end at a wall. Bits laid out along the
// diagonals say which do not, and counts of corners say where those end, so nothing is scanned.
// Without diagonal moves, the column takes their part.

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "server/index/corners/corner_map.h"
#include "server/search/hub_table.h"

namespace waypost {

// Immutable.
class CornerLinks {
 public:
  // `ranks` is by a corner's number.
  CornerLinks(const CornerMap& corners, const std::vector<uint32_t>& ranks);

  size_t bytes() const;
  // About as many, before it is built.
  static size_t BytesFor(const Grid& grid) {
    return 4 * static_cast<size_t>(grid.width() + 32) * static_cast<size_t>(grid.height() + 64);
  }

  // The path through Bend(from, corner) is open for each. They are kept in `room`.
  std::span<const CornerLink> From(Cell from, std::vector<CornerLink>& room) const;

 private:
  // The corners tangent to one slant, by rows or by columns.
  class Lines {
   public:
    struct Corner {
      uint32_t rank;
      int position;
    };

    Lines() = default;
    Lines(const BitGrid& corners, absl::FunctionRef<uint32_t(int line, int position)> rank_at);

    size_t bytes() const { return HeapBytes(counts_, corners_); }
    // The next one after `position`, the one at it, or the last before it, which must exist.
    template <int kStep>
    const Corner& Next(int line, int position) const;

   private:
    // Of 32 cells of a line. Those of neighbouring lines lie side by side.
    struct Count {
      uint32_t bits;
      uint32_t before;
    };

    size_t line_count_ = 0;
    std::vector<Count> counts_;
    std::vector<Corner> corners_;
  };

  // 64 cells of a diagonal.
  struct Stretch {
    // The move into the cell is barred, or ends at a tangent corner.
    uint64_t stops = 0;
    uint64_t arrivals = 0;  // The second of those.
    // The row from the cell, and the column, ends at a tangent corner.
    std::array<uint64_t, 2> hits{};
    // Those of the hits whose corner is nearer than that of the hit before. That one hides the
    // others, which are about half, unless a sweep starts after it.
    std::array<uint64_t, 2> nearer{};
  };

  void LayOut(const CornerMap& corners, const BitGrid& tangent, const BitGrid& transposed,
              Cell way);
  template <int kX, int kY>
  CornerLink* Sweep(Cell from, CornerLink* out) const;

  int width_;
  int height_;
  bool diagonals_;
  size_t stretches_per_line_;
  std::array<std::vector<Stretch>, 4> quadrants_;
  // By slant.
  std::array<Lines, 2> rows_;
  std::array<Lines, 2> columns_;
};

}  // namespace waypost
