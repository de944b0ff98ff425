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
#include <cstdint>
#include <vector>

#include "absl/functional/function_ref.h"
#include "server/nav/bit_grid.h"
#include "server/nav/grid_view.h"

namespace waypost {

// Corners are numbered row by row. Immutable. The view must outlive it.
class CornerMap {
 public:
  // Lengths are whole numbers, so that equal paths tie exactly. The ratio of these two orders any
  // two paths as the square root of 2 does, up to a million diagonal moves.
  static constexpr double kStraight = 1136689;
  static constexpr double kDiagonal = 1607521;

  explicit CornerMap(const GridView& view);

  const GridView& view() const { return view_; }
  uint32_t count() const { return corners_before_.back(); }
  size_t bytes() const;

  std::vector<Cell> Corners() const;
  uint32_t Number(Cell corner) const;

  // Of a path that nothing is in the way of.
  double Length(Cell span) const {
    const int dx = std::abs(span.x);
    const int dy = std::abs(span.y);
    if (!view_.diagonals()) return kStraight * (dx + dy);
    return kStraight * std::abs(dx - dy) + kDiagonal * std::min(dx, dy);
  }
  // Whether the path through Bend(from, to) is open.
  bool IsClear(Cell from, Cell to) const;

  // Visits the corners where a cheapest path from an open cell may first bend. Every path of the
  // least length between the two is open.
  void ForEachLink(Cell from, absl::FunctionRef<void(Cell)> visit) const;
  // Visits the corners that a corner links to and that paths may also come from. Of the two ends
  // of such an edge, only one visits the other.
  void ForEachEdge(Cell corner, absl::FunctionRef<void(Cell)> visit) const;

 private:
  using Visit = absl::FunctionRef<void(Cell)>;

  // A quadrant's slant is 0 if its signs agree, and otherwise 1.
  static constexpr size_t Slant(int x, int y) { return x == y ? 0 : 1; }

  template <bool kColumn, int kStep>
  int Scan(size_t slant, Cell from, int most) const;
  template <bool kColumn, int kStep>
  void LinkStraight(Cell from, Visit visit) const;
  template <bool kColumn, int kStep>
  void Ray(size_t slant, Cell from, int& reach, Visit visit) const;
  template <int kX, int kY>
  void SweepQuadrant(Cell from, Visit visit) const;

  const GridView& view_;
  // By slant: the open cells that are no corner tangent to it, and their transpose.
  std::array<BitGrid, 2> passable_;
  std::array<BitGrid, 2> passable_transposed_;
  BitGrid corners_;
  std::vector<uint32_t> corners_before_;  // By word of `corners_`.
};

}  // namespace waypost
