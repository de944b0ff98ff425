#include "server/index/corners/corner_links.h"

#include <algorithm>
#include <bit>
#include <limits>
#include <utility>

#include "server/base/hot_code.h"
#include "server/index/corners/open_ground.h"

namespace waypost {
namespace {

constexpr size_t QuadrantOf(int x, int y) { return (x > 0 ? 0U : 1U) + (y > 0 ? 0U : 2U); }

int Wrapped(int x, int width) { return (x % width + width) % width; }

// `word(index, y)` gives 64 cells of a row.
template <typename Word>
BitGrid BitsOf(int width, int height, Word word) {
  BitGrid bits(width, height);
  for (int y = 0; y < height; ++y) {
    for (int index = 0; index < bits.words(); ++index) bits.SetWord(index, y, word(index, y));
  }
  return bits;
}

struct RowHits {
  // The cells from which the row passes only passable cells and ends at a corner.
  BitGrid all;
  // Those whose corner is nearer than that of the hit before on their line.
  BitGrid nearer;
};

// Rows are looked along by `look`, from lines that go by `step`.
RowHits FindRowHits(const BitGrid& corners, const BitGrid& passable, int look, Cell step) {
  const int width = corners.width();
  const int height = corners.height();
  RowHits hits{BitGrid(width, height), BitGrid(width, height)};
  // By line, the moves from its last hit to the corner.
  std::vector<int> last_moves(static_cast<size_t>(width + 2 * height), width);
  for (int steps = 0; steps < height; ++steps) {
    const int y = step.y > 0 ? steps : height - 1 - steps;
    int* const on_row = last_moves.data() + height - step.x * steps;
    for (int x = corners.Next(0, y, true); x < width; x = corners.Next(x + 1, y, true)) {
      const int first = look > 0 ? std::max(passable.Previous(x - 1, y, false), 0) : x + 1;
      const int last = look > 0 ? x - 1 : std::min(passable.Next(x + 1, y, false), width - 1);
      for (int at = first; at <= last;) {
        const int word = at >> 6;
        const uint64_t run = ~uint64_t{0} >> (63 - std::min(last - at, 63)) << (at & 63);
        uint64_t nearer = 0;
        for (const int end = std::min(last, at | 63); at <= end; ++at) {
          const int moves = look * (x - at);
          nearer |= uint64_t{moves < std::exchange(on_row[at], moves)} << (at & 63);
        }
        hits.all.SetWord(word, y, hits.all.row(y).word(word) | run);
        hits.nearer.SetWord(word, y, hits.nearer.row(y).word(word) | nearer);
      }
    }
  }
  return hits;
}

// Makes a row of each line that goes by `step`. Lines start on the first row that they come to, and
// go round from one side to the other.
BitGrid AlongLines(const BitGrid& bits, Cell step) {
  const int width = bits.width();
  return BitsOf(width, bits.height(),
                [&](int index, int moves) {
                  const BitGrid::Row row = bits.row(step.y > 0 ? moves : bits.height() - 1 - moves);
                  const int x = Wrapped(64 * index + step.x * moves, width);
                  return row.From(x) | (x - width >= -64 ? row.From(x - width) : 0);
                })
      .Transposed();
}

}  // namespace

CornerLinks::Lines::Lines(const BitGrid& corners, absl::FunctionRef<uint32_t(int, int)> rank_at)
    : line_count_(static_cast<size_t>(corners.height())),
      counts_(line_count_ * static_cast<size_t>(2 * corners.words())) {
  corners_.reserve(corners.Count());
  for (int line = 0; line < corners.height(); ++line) {
    for (int first = 0; first < corners.width(); first += 32) {
      auto bits = static_cast<uint32_t>(corners.row(line).From(first));
      counts_[static_cast<size_t>(first >> 5) * line_count_ + static_cast<size_t>(line)] = {
          bits, static_cast<uint32_t>(corners_.size())};
      for (; bits != 0; bits &= bits - 1) {
        const int position = first + std::countr_zero(bits);
        corners_.push_back({rank_at(line, position), position});
      }
    }
  }
}

template <int kStep>
const CornerLinks::Lines::Corner& CornerLinks::Lines::Next(int line, int position) const {
  const Count count =
      counts_[static_cast<size_t>(position >> 5) * line_count_ + static_cast<size_t>(line)];
  const uint64_t passed = (uint64_t{kStep > 0 ? 2 : 1} << (position & 31)) - 1;
  return corners_[count.before + static_cast<uint32_t>(std::popcount(count.bits & passed)) -
                  (kStep < 0 ? 1 : 0)];
}

CornerLinks::CornerLinks(const CornerMap& corners, const std::vector<uint32_t>& ranks)
    : width_(corners.view().graph().width()),
      height_(corners.view().graph().height()),
      diagonals_(corners.view().diagonals()),
      // Each line ends with a stop.
      stretches_per_line_(static_cast<size_t>(height_) / 64 + 1) {
  for (const int x : {1, -1}) {
    const size_t slant = CornerMap::Slant(x, 1);
    const BitGrid tangent = BitsOf(width_, height_, [&](int index, int y) {
      return corners.view().open().row(y).word(index) & ~corners.passable(slant).row(y).word(index);
    });
    const BitGrid transposed = tangent.Transposed();
    rows_[slant] = Lines(tangent, [&](int row, int column) {
      return ranks[corners.Number({column, row})];
    });
    columns_[slant] = Lines(transposed, [&](int column, int row) {
      return ranks[corners.Number({column, row})];
    });
    for (const Cell way : {Cell{x, 1}, Cell{-x, -1}}) LayOut(corners, tangent, transposed, way);
  }
}

void CornerLinks::LayOut(const CornerMap& corners, const BitGrid& tangent,
                         const BitGrid& transposed, Cell way) {
  const size_t slant = CornerMap::Slant(way.x, way.y);
  const Cell step{diagonals_ ? way.x : 0, way.y};
  const BitGrid& open = corners.view().open();
  const BitGrid entered = AlongLines(BitsOf(width_, height_,
                                            [&](int index, int y) {
                                              const BitGrid::Row row = open.row(y);
                                              const BitGrid::Row before = open.row(y - step.y);
                                              const int x = 64 * index;
                                              return row.From(x) & row.From(x - step.x) &
                                                     before.From(x) & before.From(x - step.x);
                                            }),
                                     step);
  const BitGrid ends = AlongLines(tangent, step);
  RowHits rows = FindRowHits(tangent, corners.passable(slant), way.x, step);
  rows = {AlongLines(rows.all, step), AlongLines(rows.nearer, step)};
  RowHits columns{BitGrid(height_, width_), BitGrid(height_, width_)};
  if (diagonals_) {
    columns = FindRowHits(transposed, corners.passable_transposed(slant), way.y, {way.y, way.x});
    columns = {AlongLines(columns.all.Transposed(), step),
               AlongLines(columns.nearer.Transposed(), step)};
  }

  std::vector<Stretch>& stretches = quadrants_[QuadrantOf(way.x, way.y)];
  ReserveHot(stretches, static_cast<size_t>(width_) * stretches_per_line_);
  for (int line = 0; line < width_; ++line) {
    for (int index = 0; index <= height_ / 64; ++index) {
      const uint64_t allowed = entered.row(line).word(index);
      const uint64_t corner = ends.row(line).word(index);
      stretches.push_back(
          {~allowed | corner,
           allowed & corner,
           {rows.all.row(line).word(index), columns.all.row(line).word(index)},
           {rows.nearer.row(line).word(index), columns.nearer.row(line).word(index)}});
    }
  }
}

size_t CornerLinks::bytes() const {
  return 4 * HeapBytes(quadrants_[0]) + rows_[0].bytes() + rows_[1].bytes() + columns_[0].bytes() +
         columns_[1].bytes();
}

template <int kX, int kY>
CornerLink* CornerLinks::Sweep(Cell from, CornerLink* out) const {
  constexpr size_t kSlant = CornerMap::Slant(kX, kY);
  constexpr uint32_t kSide = CornerMap::SideOf({-kX, -kY}, kSlant);
  const Cell step{diagonals_ ? kX : 0, kY};
  const int64_t step_length = diagonals_ ? kDiagonalLength : kStraightLength;
  const int start = kY > 0 ? from.y : height_ - 1 - from.y;
  const auto line = static_cast<size_t>(Wrapped(from.x - step.x * start, width_));
  const Stretch* stretch =
      &quadrants_[QuadrantOf(kX, kY)][line * stretches_per_line_ + static_cast<size_t>(start >> 6)];

  // A corner hides those that lie as far out from later cells: a path to them can pass it.
  std::array<int, 2> hidden_from{std::numeric_limits<int>::max(), std::numeric_limits<int>::max()};
  uint64_t ahead = ~uint64_t{0} << (start & 63);
  uint64_t stops = stretch->stops & (ahead << 1);
  for (int first = -(start & 63);; first += 64, ahead = ~uint64_t{0}, stops = (++stretch)->stops) {
    const uint64_t stop = stops & (0 - stops);
    const uint64_t walked = ahead & (stop - 1);
    const auto look = [&]<bool kColumn, int kStep>(const Lines& lines, int& hidden) {
      // Looking them all up first lets the cache misses overlap.
      struct Seen {
        const Lines::Corner* corner;
        int steps;
      };
      std::array<Seen, 64> seen;
      size_t count = 0;
      uint64_t hits = stretch->hits[kColumn] & walked;
      for (hits &= stretch->nearer[kColumn] | (hits & (0 - hits)); hits != 0; hits &= hits - 1) {
        const int steps = first + std::countr_zero(hits);
        const Cell cell = from + step * steps;
        const Lines::Corner* corner =
            &lines.Next<kStep>(kColumn ? cell.x : cell.y, kColumn ? cell.y : cell.x);
        __builtin_prefetch(corner);
        seen[count++] = {corner, steps};
      }
      for (const auto [corner, steps] : std::span(seen).first(count)) {
        const int moves =
            kStep * (corner->position - (kColumn ? from.y + kY * steps : from.x + step.x * steps));
        *out = {steps * step_length + moves * kStraightLength, corner->rank, kSide};
        out += moves < hidden ? 1 : 0;
        hidden = std::min(hidden, moves);
      }
    };
    look.template operator()<false, kX>(rows_[kSlant], hidden_from[0]);
    look.template operator()<true, kY>(columns_[kSlant], hidden_from[1]);
    if (stop == 0) continue;
    if ((stop & stretch->arrivals) == 0) return out;
    const int steps = first + std::countr_zero(stop);
    const Cell cell = from + step * steps;
    *out = {steps * step_length, rows_[kSlant].template Next<0>(cell.y, cell.x).rank, kSide};
    return out + 1;
  }
}

std::span<const CornerLink> CornerLinks::From(Cell from, std::vector<CornerLink>& room) const {
  return RunHot([this, from, &room]() -> std::span<const CornerLink> {
    // In each of eight octants, a link is further along and nearer in than the one before.
    const auto most = 8 * static_cast<size_t>(std::min(width_, height_) + 2);
    if (room.size() < most) room.resize(most);
    CornerLink* end = Sweep<1, 1>(from, room.data());
    end = Sweep<-1, 1>(from, end);
    end = Sweep<1, -1>(from, end);
    return {room.data(), Sweep<-1, -1>(from, end)};
  });
}

}  // namespace waypost
