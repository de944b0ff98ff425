#include "server/search/jump_point/jump_space.h"

#include <bit>
#include <numbers>

#include "server/base/hot_code.h"

namespace waypost {
namespace {

// Moves each cell's bit to the place of the cell `kStep` further on.
template <int kStep>
uint64_t Moved(uint64_t bits) {
  return kStep > 0 ? bits << 1 : bits >> 1;
}

// The cells from which a path along the line may have to turn toward `side`: the first one past a
// wall there or, if corners may be cut, the last one beside it.
template <int kStep, bool kCutting>
uint64_t Turns(uint64_t side) {
  return kCutting ? ~side & Moved<-kStep>(side) : side & ~Moved<kStep>(side);
}

struct Scan {
  int moves;  // To the jump point, or to the last open cell.
  bool found;
};

template <int kStep, bool kCutting>
Scan ScanLine(const BitGrid& bits, int line, int from) {
  // The cells that one read tells of, after the first. A turn that cuts needs one more.
  constexpr int kCells = kCutting ? 55 : 56;
  constexpr uint64_t kTold = ((uint64_t{1} << kCells) - 1) << (kStep > 0 ? 1 : 63 - kCells);
  const BitGrid::Row middle = bits.row(line);
  const BitGrid::Row before = bits.row(line - 1);
  const BitGrid::Row after = bits.row(line + 1);
  for (int passed = 0;; passed += kCells) {
    const int at = from + kStep * passed;
    const uint64_t open = middle.Ahead<kStep>(at);
    const uint64_t stops = kTold & (~open | Turns<kStep, kCutting>(before.Ahead<kStep>(at)) |
                                    Turns<kStep, kCutting>(after.Ahead<kStep>(at)));
    if (stops == 0) continue;
    const int moves = kStep > 0 ? std::countr_zero(stops) : std::countl_zero(stops);
    const auto found = static_cast<int>(kStep > 0 ? (open >> moves) & 1 : (open << moves) >> 63);
    return {passed + moves - 1 + found, found != 0};
  }
}

// Finds the successors of one cell.
template <bool kCutting>
class Jumper {
 public:
  Jumper(const GridView& view, const CellSet& targets, CellBox stops, Cell origin,
         absl::FunctionRef<void(NodeId, double)> visit)
      : view_(view), targets_(targets), stops_(stops), origin_(origin), visit_(visit) {}

  void JumpEveryWay() const {
    for (size_t i = 0; i < (view_.diagonals() ? 8 : 4); ++i) Jump(kDirections[i]);
  }

  // Jumps the ways that no path from `parent` could take as cheaply without passing this cell.
  void JumpOnFrom(Cell parent) const {
    const Cell bend = Bend(parent, origin_, view_.diagonals());
    const Cell heading = Heading(origin_ - (bend == origin_ ? parent : bend));
    Jump(heading);
    if (heading.x != 0 && heading.y != 0) {
      for (const Cell part : {Cell{heading.x, 0}, Cell{0, heading.y}}) {
        Jump(part);
        if (!view_.IsOpen(origin_ - part)) Jump(heading - part * 2);
      }
      return;
    }
    for (const Cell side : {Cell{heading.y, heading.x}, Cell{-heading.y, -heading.x}}) {
      if (kCutting) {
        if (!view_.IsOpen(origin_ + side)) Jump(heading + side);
      } else if (view_.IsOpen(origin_ + side) && !view_.IsOpen(origin_ + side - heading)) {
        Jump(side);
        if (view_.diagonals()) Jump(heading + side);
      }
    }
  }

 private:
  void Jump(Cell way) const {
    if (way.y == 0) {
      way.x > 0 ? Ray<false, 1>(origin_, 0) : Ray<false, -1>(origin_, 0);
    } else if (!view_.diagonals()) {
      SweepColumn(way.y);
    } else if (way.x == 0) {
      way.y > 0 ? Ray<true, 1>(origin_, 0) : Ray<true, -1>(origin_, 0);
    } else if (way.x > 0) {
      way.y > 0 ? SweepDiagonal<1, 1>() : SweepDiagonal<1, -1>();
    } else {
      way.y > 0 ? SweepDiagonal<-1, 1>() : SweepDiagonal<-1, -1>();
    }
  }

  // Scans straight on from a cell that is `length` from the origin. Gives whether the first move is
  // open.
  template <bool kColumn, int kStep>
  [[gnu::always_inline]] bool Ray(Cell from, double length) const {
    const int line = kColumn ? from.x : from.y;
    const int position = kColumn ? from.y : from.x;
    Scan scan =
        ScanLine<kStep, kCutting>(kColumn ? view_.open_transposed() : view_.open(), line, position);
    if (kColumn ? IsAmong(line, stops_.min.x, stops_.max.x)
                : IsAmong(line, stops_.min.y, stops_.max.y)) [[unlikely]] {
      scan = StopEarly<kColumn, kStep>(line, position, scan);
    }
    if (scan.found) {
      Emit(from + (kColumn ? Cell{0, kStep} : Cell{kStep, 0}) * scan.moves, length + scan.moves);
    }
    return scan.moves > 0;
  }

  // One comparison, which is nearly always false, where two would each be hard to predict.
  static bool IsAmong(int value, int first, int last) {
    return static_cast<unsigned>(value - first) <= static_cast<unsigned>(last - first);
  }

  template <bool kColumn, int kStep>
  [[gnu::noinline]] Scan StopEarly(int line, int position, Scan scan) const {
    for (const CellSet* stops : {&targets_, &view_.link_ends()}) {
      if (const int moves = stops->FirstAlong<kColumn, kStep>(line, position, scan.moves)) {
        scan = {moves, true};
      }
    }
    return scan;
  }

  // The cells where a ray branches off are not successors: what the ray finds is one directly.
  template <int kX, int kY>
  void SweepDiagonal() const {
    const bool squeezes = view_.corner_rule() == CornerRule::kCutBoth;
    Cell cell = origin_;
    bool beside_x = view_.IsOpen(cell + Cell{kX, 0});
    bool beside_y = view_.IsOpen(cell + Cell{0, kY});
    for (int moves = 1;; ++moves) {
      cell = cell + Cell{kX, kY};
      const bool clear = kCutting ? beside_x || beside_y || squeezes : beside_x && beside_y;
      if (!clear || !view_.IsOpen(cell)) return;
      const double length = moves * std::numbers::sqrt2;
      const bool turns = kCutting && ((!beside_y && view_.IsOpen(cell + Cell{-kX, kY})) ||
                                      (!beside_x && view_.IsOpen(cell + Cell{kX, -kY})));
      if (turns || IsStop(cell)) return Emit(cell, length);
      beside_x = Ray<false, kX>(cell, length);
      beside_y = Ray<true, kY>(cell, length);
    }
  }

  void SweepColumn(int step) const {
    for (int moves = 1; view_.IsOpen(origin_ + Cell{0, step * moves}); ++moves) {
      const Cell cell = origin_ + Cell{0, step * moves};
      if (IsStop(cell)) return Emit(cell, moves);
      Ray<false, 1>(cell, moves);
      Ray<false, -1>(cell, moves);
    }
  }

  bool IsStop(Cell cell) const {
    return IsAmong(cell.y, stops_.min.y, stops_.max.y) && HoldsStop(cell);
  }
  [[gnu::noinline]] bool HoldsStop(Cell cell) const {
    return targets_.Contains(cell) || view_.link_ends().Contains(cell);
  }

  void Emit(Cell cell, double length) const {
    visit_(view_.graph().node(cell), length * view_.cost_floor().cost_per_length);
  }

  const GridView& view_;
  const CellSet& targets_;
  CellBox stops_;
  Cell origin_;
  absl::FunctionRef<void(NodeId, double)> visit_;
};

}  // namespace

JumpSpace::JumpSpace(const GridView& view, const Targets& targets) : view_(view) {
  for (const Target& target : targets.all()) targets_.Add(view.graph().cell(target.node));
  targets_.Sort();
  const CellBox own = targets_.bounds();
  const CellBox links = view.link_ends().bounds();
  if (targets.empty() && !view.has_links()) return;
  stops_ = {{std::min(own.min.x, links.min.x), std::min(own.min.y, links.min.y)},
            {std::max(own.max.x, links.max.x), std::max(own.max.y, links.max.y)}};
}

void JumpSpace::Expand(NodeId node, NodeId parent,
                       absl::FunctionRef<void(NodeId, double)> visit) const {
  RunHot([=, this] {
    const Cell cell = view_.graph().cell(node);
    const bool linked = view_.link_ends().Contains(cell);
    if (linked) view_.ForEachLink(node, visit);
    const auto jump = [&](const auto& jumper) {
      linked || node == parent ? jumper.JumpEveryWay()
                               : jumper.JumpOnFrom(view_.graph().cell(parent));
    };
    if (view_.corner_rule() == CornerRule::kNoCutting) {
      jump(Jumper<false>(view_, targets_, stops_, cell, visit));
    } else {
      jump(Jumper<true>(view_, targets_, stops_, cell, visit));
    }
  });
}

void JumpSpace::AppendStep(NodeId node, const NodeTable& nodes, Route& route) const {
  const NodeId parent = route.back().node;
  if (view_.has_links()) {
    // A link that explains the node's cost is as good as whatever reached it.
    const EdgeId link = view_.CheapestLink(parent, node, kInfinity);
    if (link != kNoEdge && nodes[parent].cost + view_.StepCost(parent, {node, link}) <=
                               nodes[node].cost * (1 + kCostTolerance)) {
      route.push_back({node, link});
      return;
    }
  }
  const Cell cell = view_.graph().cell(node);
  view_.AppendRun(Bend(view_.graph().cell(parent), cell, view_.diagonals()), route);
  view_.AppendRun(cell, route);
}

}  // namespace waypost
