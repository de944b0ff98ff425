#include "server/index/corners/corner_map.h"

#include <algorithm>
#include <bit>

#include "server/base/hot_code.h"
#include "server/graph/limits.h"

namespace waypost {
namespace {

constexpr int kAnyDistance = kMaxGridSide;

// For each slant, which of 64 cells from `first` on are corners tangent to it.
std::array<uint64_t, 2> TangentCorners(const BitGrid& open, Cell first) {
  const auto bits = [&](int dx, int dy) { return open.row(first.y + dy).From(first.x + dx); };
  const auto beside_wall = [&](int dx, int dy) {
    return bits(0, 0) & bits(dx, 0) & bits(0, dy) & ~bits(dx, dy);
  };
  return {beside_wall(1, -1) | beside_wall(-1, 1), beside_wall(1, 1) | beside_wall(-1, -1)};
}

}  // namespace

CornerMap::CornerMap(const GridView& view) : view_(view) {
  const BitGrid& open = view.open();
  corners_ = passable_[0] = passable_[1] = BitGrid(open.width(), open.height());
  std::vector<uint32_t> counts{0};
  counts.reserve(static_cast<size_t>(open.words()) * static_cast<size_t>(open.height()) + 1);
  for (int y = 0; y < open.height(); ++y) {
    for (int word = 0; word < open.words(); ++word) {
      const std::array tangent = TangentCorners(open, {64 * word, y});
      passable_[0].SetWord(word, y, open.row(y).word(word) & ~tangent[0]);
      passable_[1].SetWord(word, y, open.row(y).word(word) & ~tangent[1]);
      corners_.SetWord(word, y, tangent[0] | tangent[1]);
      counts.push_back(counts.back() +
                       static_cast<uint32_t>(std::popcount(tangent[0] | tangent[1])));
    }
  }
  corners_before_ = std::make_shared<const std::vector<uint32_t>>(std::move(counts));
  passable_transposed_ = {passable_[0].Transposed(), passable_[1].Transposed()};
}

CornerMap::CornerMap(const GridView& view, const CornerMap& before, const Delta& delta)
    : view_(view),
      passable_(before.passable_),
      passable_transposed_(before.passable_transposed_),
      corners_(before.corners_),
      corners_before_(before.corners_before_) {
  for (const Delta::Region& region : delta.regions) {
    region.cells.ForEach([&](Cell cell) {
      const std::array tangent = TangentCorners(view.open(), cell);
      for (size_t slant = 0; slant < tangent.size(); ++slant) {
        const bool passable = view.IsOpen(cell) && (tangent[slant] & 1) == 0;
        passable_[slant].Set(cell.x, cell.y, passable);
        passable_transposed_[slant].Set(cell.y, cell.x, passable);
      }
    });
  }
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

uint32_t CornerMap::SideOfMoves(Cell corner, MoveSet moves) const {
  const Cell move = kDirections[static_cast<size_t>(std::countr_zero(moves))];
  const bool passes_first = passable_[0].Get(corner.x, corner.y);
  if (!view_.diagonals() || passes_first == passable_[1].Get(corner.x, corner.y))
    return kEitherSide;
  const size_t slant = passes_first ? 1 : 0;
  // An arc from before an edit may leave across the slant.
  return move.x * move.y != 0 && Slant(move.x, move.y) != slant ? kEitherSide : SideOf(move, slant);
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
void CornerMap::SweepQuadrant(Cell from, Visit visit, Visit visit_straight) const {
  constexpr size_t kSlant = Slant(kX, kY);
  int along_row = kAnyDistance;
  Ray<false, kX>(kSlant, from, along_row, visit_straight);
  if (!view_.diagonals()) {
    int along_column = kAnyDistance;
    Ray<true, kY>(kSlant, from, along_column, visit_straight);
    for (Cell cell{from.x, from.y + kY}; along_row > 0 && passable_[kSlant].Get(cell.x, cell.y);
         cell.y += kY) {
      Ray<false, kX>(kSlant, cell, along_row, visit);
    }
    return;
  }
  int along_column = kAnyDistance;
  Ray<true, kY>(kSlant, from, along_column, visit_straight);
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

void CornerMap::ForEachLink(Cell from, absl::FunctionRef<void(Cell, uint32_t)> visit) const {
  const auto sweep = [&]<int kX, int kY>() {
    const auto link = [&](Cell corner) { visit(corner, SideOf({-kX, -kY}, Slant(kX, kY))); };
    SweepQuadrant<kX, kY>(from, link, link);
  };
  RunHot([&] {
    sweep.operator()<1, 1>();
    sweep.operator()<-1, 1>();
    sweep.operator()<1, -1>();
    sweep.operator()<-1, -1>();
  });
}

void CornerMap::ForEachEdge(Cell corner, Visit visit) const {
  const auto ignore = [](Cell /*corner*/) {};
  LinkStraight<false, 1>(corner, visit);
  LinkStraight<true, 1>(corner, visit);
  if (!passable_[Slant(1, 1)].Get(corner.x, corner.y)) SweepQuadrant<1, 1>(corner, visit, ignore);
  if (!passable_[Slant(-1, 1)].Get(corner.x, corner.y)) SweepQuadrant<-1, 1>(corner, visit, ignore);
}

}  // namespace waypost
