#include "server/index/corners/corner_map.h"

#include <algorithm>
#include <bit>

#include "server/graph/limits.h"

namespace waypost {
namespace {

constexpr int kAnyDistance = kMaxGridSide;

}  // namespace

CornerMap::CornerMap(const GridView& view) : view_(view) {
  const BitGrid& open = view.open();
  corners_ = passable_[0] = passable_[1] = BitGrid(open.width(), open.height());
  corners_before_.reserve(static_cast<size_t>(open.words()) * static_cast<size_t>(open.height()) +
                          1);
  corners_before_.push_back(0);
  for (int y = 0; y < open.height(); ++y) {
    for (int word = 0; word < open.words(); ++word) {
      const auto bits = [&](int dx, int dy) { return open.row(y + dy).From(64 * word + dx); };
      const auto beside_wall = [&](int dx, int dy) {
        return bits(0, 0) & bits(dx, 0) & bits(0, dy) & ~bits(dx, dy);
      };
      const std::array tangent{beside_wall(1, -1) | beside_wall(-1, 1),
                               beside_wall(1, 1) | beside_wall(-1, -1)};
      passable_[0].SetWord(word, y, bits(0, 0) & ~tangent[0]);
      passable_[1].SetWord(word, y, bits(0, 0) & ~tangent[1]);
      corners_.SetWord(word, y, tangent[0] | tangent[1]);
      corners_before_.push_back(count() +
                                static_cast<uint32_t>(std::popcount(tangent[0] | tangent[1])));
    }
  }
  passable_transposed_ = {passable_[0].Transposed(), passable_[1].Transposed()};
}

std::vector<Cell> CornerMap::Corners() const {
  std::vector<Cell> cells;
  cells.reserve(count());
  for (int y = 0; y < corners_.height(); ++y) {
    for (int x = corners_.Next(0, y, true); x < corners_.width();
         x = corners_.Next(x + 1, y, true)) {
      cells.push_back({x, y});
    }
  }
  return cells;
}

uint32_t CornerMap::Number(Cell corner) const {
  const int word = corner.x >> 6;
  const uint64_t before =
      corners_.row(corner.y).word(word) & ((uint64_t{1} << (corner.x & 63)) - 1);
  const int index = corner.y * corners_.words() + word;
  return corners_before_[static_cast<size_t>(index)] + static_cast<uint32_t>(std::popcount(before));
}

uint32_t CornerMap::SideOfMove(Cell corner, Cell move) const {
  const bool passes_first = passable_[0].Get(corner.x, corner.y);
  if (!view_.diagonals() || passes_first == passable_[1].Get(corner.x, corner.y))
    return kEitherSide;
  return SideOf(move, passes_first ? 1 : 0);
}

// The moves to the first wall or tangent corner; more than `most` if there is none that near.
template <bool kColumn, int kStep>
[[gnu::always_inline]] inline int CornerMap::Scan(size_t slant, Cell from, int most) const {
  const BitGrid::Row line =
      kColumn ? passable_transposed_[slant].row(from.x) : passable_[slant].row(from.y);
  const int position = kColumn ? from.y : from.x;
  for (int moves = 1;; moves += 64) {
    const int passed = kStep > 0 ? std::countr_one(line.From(position + moves))
                                 : std::countl_one(line.UpTo(position - moves));
    if (passed < 64 || moves + passed > most) return moves + passed;
  }
}

// To a straight path every corner is tangent.
template <bool kColumn, int kStep>
void CornerMap::LinkStraight(Cell from, Visit visit) const {
  const int moves = std::min(Scan<kColumn, kStep>(0, from, kAnyDistance),
                             Scan<kColumn, kStep>(1, from, kAnyDistance));
  const Cell end = from + (kColumn ? Cell{0, kStep} : Cell{kStep, 0}) * moves;
  if (view_.IsOpen(end)) visit(end);
}

// Visits a corner within `reach`, and shortens that for the rays that follow: what lies behind a
// wall or a corner is not linked. With diagonal moves, a wall also hides the cell before it.
template <bool kColumn, int kStep>
[[gnu::always_inline]] inline void CornerMap::Ray(size_t slant, Cell from, int& reach,
                                                  Visit visit) const {
  if (reach <= 0) return;
  const int moves = Scan<kColumn, kStep>(slant, from, reach + 1);
  if (moves > reach + 1) return;
  const Cell end = from + (kColumn ? Cell{0, kStep} : Cell{kStep, 0}) * moves;
  const bool corner = view_.IsOpen(end);
  if (corner && moves <= reach) visit(end);
  reach = moves - (corner || !view_.diagonals() ? 1 : 2);
}

template <int kX, int kY>
void CornerMap::SweepQuadrant(Cell from, Visit visit) const {
  constexpr size_t kSlant = Slant(kX, kY);
  const auto ignore = [](Cell /*corner*/) {};
  int along_row = kAnyDistance;
  Ray<false, kX>(kSlant, from, along_row, ignore);
  if (!view_.diagonals()) {
    for (Cell cell{from.x, from.y + kY}; along_row > 0 && passable_[kSlant].Get(cell.x, cell.y);
         cell.y += kY) {
      Ray<false, kX>(kSlant, cell, along_row, visit);
    }
    return;
  }
  int along_column = kAnyDistance;
  Ray<true, kY>(kSlant, from, along_column, ignore);
  for (Cell cell = from; view_.IsOpen(cell + Cell{kX, 0}) && view_.IsOpen(cell + Cell{0, kY});) {
    cell = cell + Cell{kX, kY};
    if (!passable_[kSlant].Get(cell.x, cell.y)) {
      if (view_.IsOpen(cell)) visit(cell);
      return;
    }
    Ray<false, kX>(kSlant, cell, along_row, visit);
    Ray<true, kY>(kSlant, cell, along_column, visit);
  }
}

void CornerMap::ForEachEdge(Cell corner, Visit visit) const {
  LinkStraight<false, 1>(corner, visit);
  LinkStraight<true, 1>(corner, visit);
  if (!passable_[Slant(1, 1)].Get(corner.x, corner.y)) SweepQuadrant<1, 1>(corner, visit);
  if (!passable_[Slant(-1, 1)].Get(corner.x, corner.y)) SweepQuadrant<-1, 1>(corner, visit);
}

}  // namespace waypost
