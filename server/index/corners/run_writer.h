#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <numbers>

#include "server/graph/grid/grid_view.h"

namespace waypost {

// Writes a route across a uniform grid, through cells that have open ground between them. Which way
// a path turns is too hard to predict, so this is written without branches.
class RunWriter {
 public:
  // Which part of the way to a cell comes first: the diagonal, or without diagonals the column.
  enum class Order : uint8_t { kDiagonalFirst, kDiagonalLast, kFewestTurns };

  // `route` is whole after Finish. There will be at most `cells` calls of GoTo.
  RunWriter(const GridView& view, Cell start, size_t cells, Route& route)
      : view_(view),
        width_(view.graph().width()),
        diagonals_(view.diagonals()),
        route_(route),
        at_(start) {
    route.resize(2 * cells + 1);
    last_ = route.data();
    last_->node = node_ = view.graph().node(start);
  }

  template <Order kOrder>
  void GoTo(Cell to) {
    const Cell span = to - std::exchange(at_, to);
    const Cell way = Heading(span);
    const int across = std::abs(span.x);
    const int down = std::abs(span.y);
    Run first{{way.x, way.y}, std::min(across, down)};
    Run second{{across > down ? way.x : 0, across > down ? 0 : way.y}, std::abs(across - down)};
    if (!diagonals_) {
      first = {{0, way.y}, down};
      second = {{way.x, 0}, across};
    }
    moves_[diagonals_ ? 1 : 0] += first.moves;
    moves_[0] += second.moves;
    const bool swaps =
        kOrder == Order::kFewestTurns ? second.code() == heading_ : kOrder == Order::kDiagonalLast;
    const std::array runs{first, second};
    Append(runs[swaps ? 1 : 0]);
    Append(runs[swaps ? 0 : 1]);
  }

  // Gives the route's cost.
  double Finish() {
    route_.resize(static_cast<size_t>(last_ - route_.data()) + 1);
    return (static_cast<double>(moves_[0]) + std::numbers::sqrt2 * static_cast<double>(moves_[1])) *
           view_.cost_floor().cost_per_length;
  }

 private:
  struct Run {
    Cell heading;
    int moves;

    int code() const { return 3 * heading.y + heading.x; }
  };

  void Append(const Run& run) {
    const int heading = run.moves > 0 ? run.code() : heading_;
    last_ += heading != heading_ ? 1 : 0;
    heading_ = heading;
    node_ += static_cast<NodeId>(run.heading.y * width_ + run.heading.x) *
             static_cast<NodeId>(run.moves);
    last_->node = node_;
  }

  const GridView& view_;
  const int width_;
  const bool diagonals_;
  Route& route_;
  Step* last_;
  Cell at_;
  NodeId node_;
  int heading_ = 0;
  std::array<int64_t, 2> moves_{};  // Straight, then diagonal.
};

}  // namespace waypost
