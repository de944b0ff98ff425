#pragma once

#include <array>
#include <bit>
#include <memory>
#include <numbers>
#include <vector>

#include "server/graph/agent.h"
#include "server/graph/cost_census.h"
#include "server/graph/cost_floor.h"
#include "server/graph/grid/bit_grid.h"
#include "server/graph/grid/cell_set.h"
#include "server/graph/grid/grid.h"
#include "server/graph/route.h"

namespace waypost {

// A grid as one agent finds it: where it can stand, its moves and their costs. Immutable. The grid
// must outlive it.
class GridView {
 public:
  GridView(const Grid& grid, const Agent& agent);
  // For the agent of `relative`, whose grid comes from the same upload. The time follows what the
  // grids do not share.
  GridView(const Grid& grid, const GridView& relative);

  const Grid& graph() const { return grid_; }
  NodeId node_count() const { return grid_.node_count(); }
  size_t bytes() const;

  // How far from its centre, along both axes, a cell that is not usable bars the agent, before any
  // radius. A square unit that stands between cells needs room at all of them.
  double barred_within() const { return rules_->size > 1 ? 1 - 1e-8 : 0.5; }
  double radius_in_cells() const { return rules_->radius; }
  // The cells that the agent's radius may touch, and those where it can stand. To all that reads
  // them, a square unit is a point at its top left cell.
  const BitGrid& usable() const { return rules_->size > 1 ? open_ : usable_; }
  const BitGrid& open() const { return open_; }
  const BitGrid& open_transposed() const { return open_transposed_; }
  bool IsOpen(Cell cell) const { return open_.Get(cell.x, cell.y); }
  bool CanStandOn(NodeId node) const { return IsOpen(grid_.cell(node)); }

  bool diagonals() const { return grid_.settings().connectivity == Connectivity::kEightWay; }
  CornerRule corner_rule() const { return rules_->corner_rule; }
  // Whether every open cell costs the same to enter.
  bool uniform() const { return uniform_; }
  // The cells that a link within the agent's abilities starts or ends on, open or not.
  bool has_links() const { return has_links_; }
  const CellSet& link_ends() const { return rules_->link_ends; }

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
    return CanStandOn(link.from) && CanStandOn(link.to) ? rules_->mobility.Cost(link) : kInfinity;
  }
  // The cost of one step of a route.
  double StepCost(NodeId from, Step step) const;

  // Bit i is set if the move kDirections[i] is allowed from an open cell.
  uint32_t Moves(Cell cell) const {
    return rules_
        ->moves[open_.row(cell.y - 1).Around(cell.x) | open_.row(cell.y).Around(cell.x) << 3 |
                open_.row(cell.y + 1).Around(cell.x) << 6];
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
    if (!has_links()) return;
    for (const Edge& link : LinksInto(node)) {
      if (CanStandOn(link.from)) visit(link.from, link.cost);
    }
  }
  template <typename Visit>
  void ForEachLink(NodeId node, Visit visit) const {
    for (const Edge& link : grid_.LinksFrom(node)) {
      if (const double cost = LinkCost(link); cost != kInfinity) visit(link.to, cost);
    }
  }
  // Those within the agent's abilities, at its cost, whether or not their ends are open.
  std::span<const Edge> LinksInto(NodeId node) const {
    return std::ranges::equal_range(rules_->links_by_end, node, {}, &Edge::to);
  }
  // Calls `visit(node, count)` for runs of nodes that the agent can stand on and that are joined.
  template <typename Visit>
  void ForEachStandingRun(Visit visit) const {
    for (int y = 0; y < open_.height(); ++y) {
      for (int x = open_.Next(0, y, true); x < open_.width();) {
        const int end = open_.Next(x, y, false);
        visit(grid_.node({x, y}), static_cast<uint64_t>(end - x));
        x = open_.Next(end, y, true);
      }
    }
  }

  // Visits the other end of each link from or to a cell, whether or not it can be used.
  template <typename Visit>
  void ForEachLinkedCell(NodeId node, Visit visit) const {
    for (const Edge& link : grid_.LinksFrom(node)) visit(link.to);
    for (const Edge& link : LinksInto(node)) visit(link.from);
  }

  // The cheapest usable link between two cells that costs under `ceiling`, or kNoEdge.
  EdgeId CheapestLink(NodeId from, NodeId to, double ceiling) const;
  // Extends a route by the cheapest single move to `node`.
  void AppendMove(NodeId node, Route& route) const;
  // Extends a route by a straight or diagonal run, which may be empty.
  void AppendRun(Cell to, Route& route) const;

 private:
  // What no edit changes.
  struct Rules {
    Rules(const Grid& grid, const Agent& agent);

    Mobility mobility;
    double radius;  // In cells.
    int size;
    CornerRule corner_rule;
    std::array<uint8_t, 512> moves{};  // By the open bits of a 3 x 3 block.
    std::array<NodeId, 8> node_offsets{};
    std::vector<Edge> links_by_end;  // Those within the agent's abilities, at its cost.
    CellSet link_ends;
  };

  double TerrainCost(NodeId node) const {
    return grid_.settings().cell_size * grid_.cost(node) *
           rules_->mobility.factor(grid_.area(node));
  }

  template <typename Visit>
  void ForEachNeighbour(NodeId node, Visit visit) const {
    for (uint32_t moves = Moves(grid_.cell(node)); moves != 0; moves &= moves - 1) {
      const auto direction = static_cast<size_t>(std::countr_zero(moves));
      visit(node + rules_->node_offsets[direction], kMoveLengths[direction / 4]);
    }
  }

  void SurveyTerrain();
  // Brings one cell of `usable_` and of the census from `relative` to this grid.
  void SurveyCell(Cell cell, const GridView& relative);
  void SetCostFloor();

  static constexpr std::array<double, 2> kMoveLengths{1, std::numbers::sqrt2};

  const Grid& grid_;
  std::shared_ptr<const Rules> rules_;
  BitGrid usable_;
  BitGrid open_;
  BitGrid open_transposed_;
  CostCensus census_;  // Of the usable cells.
  bool uniform_ = true;
  bool has_links_ = false;
  CostFloor cost_floor_;
};

}  // namespace waypost
