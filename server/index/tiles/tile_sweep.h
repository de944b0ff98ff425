#pragma once

// Finds the costs to all cells of a tile by sweeping its rows down and up until none changes. That
// is more additions than Dijkstra's algorithm makes, but it has no queue and no branch, and takes
// several sources at once.

#include <algorithm>
#include <array>
#include <cstring>
#include <numbers>

#include "server/graph/grid/grid_view.h"
#include "server/index/tiles/tile_layout.h"

namespace waypost {

// The moves within one tile. Its cells are numbered by rows, with a margin all round.
class TileMoves {
 public:
  static constexpr int kCells = TileLayout::kSide + 1;
  static constexpr int kStride = kCells + 3;
  static constexpr size_t kPlaces = size_t{kStride} * (kCells + 2);

  // Going backward, a sweep gives the costs from each cell and not to it.
  enum class Way : uint8_t { kForward, kBackward };

  void Load(const GridView& view, const CellBox& box, Way way);

  int rows() const { return box_.max.y - box_.min.y + 1; }
  int PlaceOf(Cell cell) const { return Offset(cell - box_.min + Cell{1, 1}); }
  static constexpr int Offset(Cell move) { return move.y * kStride + move.x; }
  // What a sweep adds on coming to each place by kDirections[direction]; infinite if it cannot.
  const double* CostsBy(size_t direction) const { return costs_[direction].data(); }
  // Whether no cost can vanish when it is added to the others.
  bool well_scaled() const { return well_scaled_; }

 private:
  CellBox box_;
  bool well_scaled_ = true;
  std::array<std::array<double, kPlaces>, 8> costs_;
};

// The costs from kLanes sets of sources.
template <size_t kLanes>
class TileField {
 public:
  void Clear() {
    costs_.fill(kInfinity);
    due_ = {};
  }
  void AddSource(int place, size_t lane) {
    at(place)[lane] = 0;
    due_[0] = due_[1] |= uint64_t{1} << (place / TileMoves::kStride);
  }
  double cost(int place, size_t lane = 0) const {
    return costs_[static_cast<size_t>(place) * kLanes + lane];
  }

  void Sweep(const TileMoves& moves) {
    for (int row = 1; row <= moves.rows(); ++row) {
      if ((due_[0] >> row & 1) != 0) SweepAlong(moves, row);
    }
    while (due_ != std::array<uint64_t, 2>{}) {
      for (int row = 1; row <= moves.rows(); ++row) PassOn<1>(moves, row);
      for (int row = moves.rows(); row >= 1; --row) PassOn<-1>(moves, row);
    }
  }

  // Calls `visit(direction, moves)` for the runs by which the sweep came to a place, the last
  // first. Of equal ways it takes one with few turns.
  template <typename Visit>
  void Trace(const TileMoves& moves, int place, size_t lane, Visit visit) const {
    const auto came_by = [&](size_t direction) {
      constexpr double kRounding = 1 + 1e-13;
      const double before = cost(place - TileMoves::Offset(kDirections[direction]), lane);
      return before < cost(place, lane) &&
             before + moves.CostsBy(direction)[place] <= cost(place, lane) * kRounding;
    };
    while (cost(place, lane) > 0) {
      size_t direction = 0;
      while (!came_by(direction)) ++direction;
      int count = 0;
      for (; count == 0 || came_by(direction); ++count)
        place -= TileMoves::Offset(kDirections[direction]);
      visit(direction, count);
    }
  }

 private:
  static constexpr size_t kInRow = TileMoves::kCells * kLanes;

  double* at(int place) { return &costs_[static_cast<size_t>(place) * kLanes]; }

  // Lets the next row down, or up, gain from one that has changed.
  template <int kStep>
  void PassOn(const TileMoves& moves, int row) {
    uint64_t& due = due_[kStep > 0 ? 0 : 1];
    if ((due >> row & 1) == 0) return;
    due &= ~(uint64_t{1} << row);
    if (row + kStep < 1 || row + kStep > moves.rows()) return;
    const int first = (row + kStep) * TileMoves::kStride + 1;
    const double* straight = moves.CostsBy(kStep > 0 ? 1 : 3) + first;
    const double* rightward = moves.CostsBy(kStep > 0 ? 4 : 7) + first;
    const double* leftward = moves.CostsBy(kStep > 0 ? 5 : 6) + first;
    const double* left = at(first - kStep * TileMoves::kStride - 1);
    const double* old = at(first);
    std::array<double, kInRow> best;
    for (size_t x = 0; x < TileMoves::kCells; ++x) {
      for (size_t lane = 0; lane < kLanes; ++lane) {
        const size_t i = x * kLanes + lane;
        best[i] = Less(Less(old[i], left[i + kLanes] + straight[x]),
                       Less(left[i] + rightward[x], left[i + 2 * kLanes] + leftward[x]));
      }
    }
    // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): no cost is NaN or has a sign.
    if (std::memcmp(best.data(), old, sizeof best) == 0) return;
    std::ranges::copy(best, at(first));
    SweepAlong(moves, row + kStep);
    for (uint64_t& rows : due_) rows |= uint64_t{1} << (row + kStep);
  }

  void SweepAlong(const TileMoves& moves, int row) {
    const auto go = [&](int place, int step, const double* costs) {
      std::array<double, kLanes> last;
      last.fill(kInfinity);
      for (int x = 0; x < TileMoves::kCells; ++x, place += step) {
        const double cost = costs[place];
        double* own = at(place);
#pragma GCC unroll 1
        for (size_t lane = 0; lane < kLanes; ++lane)
          own[lane] = last[lane] = Less(own[lane], last[lane] + cost);
      }
    };
    go(row * TileMoves::kStride + 1, 1, moves.CostsBy(0));
    go(row * TileMoves::kStride + TileMoves::kCells, -1, moves.CostsBy(2));
  }

  // Unlike std::min, this becomes one instruction.
  static double Less(double a, double b) { return a < b ? a : b; }

  std::array<double, TileMoves::kPlaces * kLanes> costs_;
  // The rows that have yet to pass a change down, and up.
  std::array<uint64_t, 2> due_{};
};

}  // namespace waypost
