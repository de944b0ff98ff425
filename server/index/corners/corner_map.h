#pragma once

// The convex corners of a grid whose moves cut none. Pulled taut, a cheapest path bends only at
// corners, and passes each with the wall to its side, not ahead or behind. So a cell needs links
// only to the corners that are tangent in that way, and only to those with no other in between.
// Leaving out the corners that are not tangent is what keeps staircase walls from making the graph
// dense.
//
// Uras, Koenig and Hernandez, "Subgoal Graphs for Optimal Pathfinding in Eight-Neighbor Grids",
// 2013; Harabor, Uras, Stuckey and Koenig, "Regarding Jump Point Search and Subgoal Graphs", 2019.

#include <array>
#include <bit>
#include <cstdint>
#include <memory>
#include <vector>

#include "absl/functional/function_ref.h"
#include "server/graph/delta.h"
#include "server/graph/grid/bit_grid.h"
#include "server/index/corners/open_ground.h"

namespace waypost {

// The corners of the first view are numbered row by row. Immutable. The view must outlive it.
class CornerMap {
 public:
  // A corner has its wall between two quadrants, and a taut path goes from the one to the other. A
  // corner with walls on both slants has no such sides, nor has one without diagonal moves.
  static constexpr uint32_t kEitherSide = 2;

  // A quadrant's slant is 0 if its signs agree, and otherwise 1.
  static constexpr size_t Slant(int x, int y) { return x == y ? 0 : 1; }
  // 1 if a move out of a corner is in the slant's quadrant on the right, and 0 if in the left one.
  static constexpr uint32_t SideOf(Cell move, size_t slant) {
    return move.x + (slant == 0 ? move.y : -move.y) > 0 ? 1 : 0;
  }

  explicit CornerMap(const GridView& view);
  // For a view that differs from that of `before` by `delta`. It shares the other rows.
  CornerMap(const GridView& view, const CornerMap& before, const Delta& delta);

  const GridView& view() const { return view_; }
  uint32_t count() const { return corners_before_->back(); }
  size_t bytes() const { return 5 * corners_.bytes() + HeapBytes(*corners_before_); }
  // The open cells that are no corner tangent to a slant.
  const BitGrid& passable(size_t slant) const { return passable_[slant]; }
  const BitGrid& passable_transposed(size_t slant) const { return passable_transposed_[slant]; }

  std::vector<Cell> Corners() const;
  bool IsNumbered(Cell cell) const { return corners_.Get(cell.x, cell.y); }
  uint32_t Number(Cell corner) const {
    const int word = corner.x >> 6;
    const uint64_t before =
        corners_.row(corner.y).word(word) & ((uint64_t{1} << (corner.x & 63)) - 1);
    const int index = corner.y * corners_.words() + word;
    return (*corners_before_)[static_cast<size_t>(index)] +
           static_cast<uint32_t>(std::popcount(before));
  }
  bool IsCorner(Cell cell) const {
    return view_.IsOpen(cell) &&
           !(passable_[0].Get(cell.x, cell.y) && passable_[1].Get(cell.x, cell.y));
  }

  uint32_t SideOfMoves(Cell corner, MoveSet moves) const;

  // Calls `visit(corner, side)` for the corners where a cheapest path from an open cell may first
  // bend. The path through Bend(from, corner) is open, and comes to that side of the corner's wall.
  void ForEachLink(Cell from, absl::FunctionRef<void(Cell, uint32_t)> visit) const;

  // Visits the corners where a cheapest path that bends at this one may bend next. Every path of
  // the least length between the two is open. Of the two ends of such an edge, only one visits the
  // other.
  void ForEachEdge(Cell corner, absl::FunctionRef<void(Cell)> visit) const;

 private:
  using Visit = absl::FunctionRef<void(Cell)>;

  template <bool kColumn, int kStep>
  int Scan(size_t slant, Cell from, int most) const;
  template <bool kColumn, int kStep>
  void LinkStraight(Cell from, Visit visit) const;
  template <bool kColumn, int kStep>
  void Ray(size_t slant, Cell from, int& reach, Visit visit) const;
  template <int kX, int kY>
  void SweepQuadrant(Cell from, Visit visit, Visit visit_straight) const;

  const GridView& view_;
  std::array<BitGrid, 2> passable_;
  std::array<BitGrid, 2> passable_transposed_;
  BitGrid corners_;
  std::shared_ptr<const std::vector<uint32_t>> corners_before_;  // By word of `corners_`.
};

}  // namespace waypost
