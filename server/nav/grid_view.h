#pragma once

#include <array>
#include <bit>
#include <memory>
#include <numbers>
#include <vector>

#include "server/nav/agent.h"
#include "server/nav/bit_grid.h"
#include "server/nav/cell_set.h"
#include "server/nav/cost_floor.h"
#include "server/nav/grid.h"
#include "server/nav/route.h"

namespace waypost {

// A grid as one agent finds it: where it can stand, its moves and their costs. Immutable. The grid
// must outlive it.
class GridView {
 public:
  GridView(const Grid& grid, const Agent& agent);

  const Grid& graph() const { return grid_; }
  NodeId node_count() const { return grid_.node_count(); }
  size_t bytes() const;

  // The cells of a terrain that the agent can use, and those of them where its radius fits.
  const BitGrid& usable() const { return usable_ ? *usable_ : grid_.open(); }
  const BitGrid& open() const { return *open_; }
  const BitGrid& open_transposed() const { return open_transposed_; }
  bool IsOpen(Cell cell) const { return open_->Get(cell.x, cell.y); }
  bool CanStandOn(NodeId node) const { return IsOpen(grid_.cell(node)); }

  bool diagonals() const { return grid_.settings().connectivity == Connectivity::kEightWay; }
  CornerRule corner_rule() const { return corner_rule_; }
  // Whether every open cell costs the same to enter.
  bool uniform() const { return uniform_; }
  // The cells that a usable link starts or ends on.
  bool has_links() const { return !links_by_end_.empty(); }
  const CellSet& link_ends() const { return link_ends_; }

  const CostFloor& cost_floor() const { return cost_floor_; }
  // Column and row: unlike positions, these are exact whatever the origin.
  Point coordinates(NodeId node) const {
    const Cell cell = grid_.cell(node);
    return {static_cast<double>(cell.x), static_cast<double>(cell.y), 0};
  }

  // The cost of a straight move into an open cell.
  double EntryCost(NodeId node) const {
    return uniform_ ? cost_floor_.cost_per_length : TerrainCost(node);
  }
  // Infinite if the agent cannot use the link.
  double LinkCost(const Edge& link) const {
    return CanStandOn(link.from) && CanStandOn(link.to) ? mobility_.Cost(link) : kInfinity;
  }
  // The cost of one step of a route.
  double StepCost(NodeId from, Step step) const;

  // Bit i is set if the move kDirections[i] is allowed from an open cell.
  uint32_t Moves(Cell cell) const {
    return moves_[open_->row(cell.y - 1).Around(cell.x) | open_->row(cell.y).Around(cell.x) << 3 |
                  open_->row(cell.y + 1).Around(cell.x) << 6];
  }

  // These call `visit(neighbour, cost)` for each move from, or into, an open cell.
  template <typename Visit>
  void ForEachMove(NodeId node, Visit visit) const {
    ForEachNeighbour(node,
                     [&](NodeId next, double length) { visit(next, length * EntryCost(next)); });
    if (has_links()) ForEachLink(node, visit);
  }
  template <typename Visit>
  void ForEachMoveInto(NodeId node, Visit visit) const {
    ForEachNeighbour(
        node, [&](NodeId previous, double length) { visit(previous, length * EntryCost(node)); });
    auto link = std::ranges::lower_bound(links_by_end_, node, {}, &Edge::to);
    for (; link != links_by_end_.end() && link->to == node; ++link) visit(link->from, link->cost);
  }
  template <typename Visit>
  void ForEachLink(NodeId node, Visit visit) const {
    for (const Edge& link : grid_.LinksFrom(node)) {
      if (const double cost = LinkCost(link); cost != kInfinity) visit(link.to, cost);
    }
  }

  // The cheapest usable link between two cells that costs under `ceiling`, or kNoEdge.
  EdgeId CheapestLink(NodeId from, NodeId to, double ceiling) const;
  // Extends a route by the cheapest single move to `node`.
  void AppendMove(NodeId node, Route& route) const;
  // Extends a route by a straight or diagonal run, which may be empty.
  void AppendRun(Cell to, Route& route) const;

 private:
  double TerrainCost(NodeId node) const {
    return grid_.settings().cell_size * grid_.cost(node) * mobility_.factor(grid_.area(node));
  }

  template <typename Visit>
  void ForEachNeighbour(NodeId node, Visit visit) const {
    for (uint32_t moves = Moves(grid_.cell(node)); moves != 0; moves &= moves - 1) {
      const auto direction = static_cast<size_t>(std::countr_zero(moves));
      visit(node + node_offsets_[direction], kMoveLengths[direction / 4]);
    }
  }

  void SurveyTerrain();
  void SurveyLinks();

  static constexpr std::array<double, 2> kMoveLengths{1, std::numbers::sqrt2};

  const Grid& grid_;
  Mobility mobility_;
  CornerRule corner_rule_;
  std::array<uint8_t, 512> moves_{};  // By the open bits of a 3 x 3 block.
  std::array<NodeId, 8> node_offsets_{};
  std::unique_ptr<BitGrid> usable_;  // Null if the agent can use every open cell.
  std::unique_ptr<BitGrid> eroded_;  // Null if the agent fits in a cell.
  const BitGrid* open_ = nullptr;
  BitGrid open_transposed_;
  bool uniform_ = true;
  CostFloor cost_floor_;
  std::vector<Edge> links_by_end_;  // The usable ones, at the agent's cost.
  CellSet link_ends_;
};

}  // namespace waypost
