#include "server/graph/grid/grid_view.h"

#include <algorithm>

#include "server/graph/grid/cell_boxes.h"
#include "server/graph/grid/clearance.h"

namespace waypost {
namespace {

// The moves from the middle of a 3 x 3 block whose open cells are the bits of `block`.
uint8_t AllowedMoves(size_t block, bool diagonals, CornerRule rule) {
  const auto open = [block](int x, int y) {
    return static_cast<int>(block >> (3 * y + x + 4)) & 1;
  };
  const int sides_needed = rule == CornerRule::kNoCutting ? 2 : rule == CornerRule::kCutOne ? 1 : 0;
  uint8_t moves = 0;
  for (size_t i = 0; i < (diagonals ? 8 : 4); ++i) {
    const auto [x, y] = kDirections[i];
    if (open(x, y) != 0 && open(x, 0) + open(0, y) >= sides_needed) {
      moves |= static_cast<uint8_t>(1U << i);
    }
  }
  return moves;
}

}  // namespace

GridView::Rules::Rules(const Grid& grid, const Agent& agent)
    : mobility(agent, grid.area_table()),
      radius(agent.radius / grid.settings().cell_size),
      size(static_cast<int>(agent.size)),
      corner_rule(grid.settings().corner_rule) {
  const bool diagonals = grid.settings().connectivity == Connectivity::kEightWay;
  if (radius > 0 || size > 1 || !diagonals) corner_rule = CornerRule::kNoCutting;
  for (size_t block = 0; block < moves.size(); ++block) {
    moves[block] = AllowedMoves(block, diagonals, corner_rule);
  }
  for (size_t i = 0; i < kDirections.size(); ++i) node_offsets[i] = grid.node(kDirections[i]);
  for (Edge link : grid.links()) {
    link.cost = mobility.Cost(link);
    if (link.cost == kInfinity) continue;
    links_by_end.push_back(link);
    link_ends.Add(grid.cell(link.from));
    link_ends.Add(grid.cell(link.to));
  }
  std::ranges::stable_sort(links_by_end, {}, &Edge::to);
  link_ends.Sort();
}

GridView::GridView(const Grid& grid, const Agent& agent)
    : grid_(grid),
      rules_(std::make_shared<const Rules>(grid, agent)),
      usable_(grid.open()),
      has_links_(!rules_->links_by_end.empty()) {
  SurveyTerrain();
  open_ = FitsInCell(rules_->radius) ? usable_ : Erode(usable_, rules_->radius);
  if (rules_->size > 1)
    FitSquares(usable_, rules_->size, {{}, {grid.width() - 1, grid.height() - 1}}, open_);
  open_transposed_ = open_.Transposed();
  uniform_ = census_.uniform();
  SetCostFloor();
}

GridView::GridView(const Grid& grid, const GridView& relative)
    : grid_(grid),
      rules_(relative.rules_),
      usable_(relative.usable_),
      open_(relative.open_),
      open_transposed_(relative.open_transposed_),
      census_(relative.census_),
      has_links_(relative.has_links_),
      cost_floor_(relative.cost_floor_) {
  CellBoxes changed;
  const auto note = [&changed](Cell cell) { changed.Add(cell); };
  grid.open().ForEachDifference(relative.grid_.open(), note);
  grid.ForEachRetypedCell(relative.grid_, note);
  grid.doors().shut_places.ForEachDifference(
      relative.grid_.doors().shut_places,
      [&](const IdPair& place) { note(grid.cell(grid.Find(place.first))); });
  for (const CellBox& box : changed.boxes()) {
    box.ForEach([&](Cell cell) { SurveyCell(cell, relative); });
  }

  if (rules_->size > 1) {
    for (const CellBox& box : changed.boxes()) FitSquares(usable_, rules_->size, box, open_);
  } else if (FitsInCell(rules_->radius)) {
    open_ = usable_;
  } else {
    ErodeAgain(usable_, rules_->radius, changed.boxes(), open_);
  }
  open_.ForEachDifference(
      relative.open_, [this](Cell cell) { open_transposed_.Set(cell.y, cell.x, IsOpen(cell)); });
  uniform_ = census_.uniform();
  if (census_.Floor() != cost_floor_.cost_per_length) SetCostFloor();
}

void GridView::SurveyTerrain() {
  if (rules_->mobility.heeds_doors()) {
    grid_.doors().shut_places.ForEach([this](const IdPair& place, uint32_t /*doors*/) {
      const Cell cell = grid_.cell(grid_.Find(place.first));
      usable_.Set(cell.x, cell.y, false);
    });
  }
  if (grid_.plain() && TerrainCost(0) != kInfinity) {
    if (const size_t cells = usable_.Count(); cells > 0) census_.Add(TerrainCost(0), cells);
    return;
  }
  CellBox{{0, 0}, {grid_.width() - 1, grid_.height() - 1}}.ForEach([this](Cell cell) {
    if (!usable_.Get(cell.x, cell.y)) return;
    if (const double cost = TerrainCost(grid_.node(cell)); cost != kInfinity) {
      census_.Add(cost);
    } else {
      usable_.Set(cell.x, cell.y, false);
    }
  });
}

void GridView::SurveyCell(Cell cell, const GridView& relative) {
  const NodeId node = grid_.node(cell);
  if (usable_.Get(cell.x, cell.y)) census_.Remove(relative.TerrainCost(node));
  const double cost = TerrainCost(node);
  const bool usable = grid_.open().Get(cell.x, cell.y) && cost != kInfinity &&
                      !(rules_->mobility.heeds_doors() && grid_.doors().IsShut(node, node));
  if (usable) census_.Add(cost);
  usable_.Set(cell.x, cell.y, usable);
}

void GridView::SetCostFloor() {
  cost_floor_ = {};
  cost_floor_.cost_per_length = census_.Floor();
  cost_floor_.metric = diagonals() ? Metric::kOctile : Metric::kManhattan;
  if (diagonals()) {
    cost_floor_.overestimate[static_cast<size_t>(Metric::kManhattan)] = std::numbers::sqrt2;
  }
  for (const Edge& link : rules_->links_by_end) {
    const Point entry = coordinates(link.from);
    const Point exit = coordinates(link.to);
    if (link.cost < cost_floor_.cost_per_length * Distance(cost_floor_.metric, entry, exit)) {
      cost_floor_.shortcut_entries.Add(entry);
      cost_floor_.shortcut_exits.Add(exit);
      cost_floor_.cheapest_shortcut = std::min(cost_floor_.cheapest_shortcut, link.cost);
    }
  }
}

// Most rows of `usable_` are the grid's own.
size_t GridView::bytes() const {
  return sizeof(*this) + sizeof(Rules) +
         (FitsInCell(rules_->radius) && rules_->size <= 1 ? 0 : open_.bytes()) +
         open_transposed_.bytes() +
         (sizeof(Edge) + 4 * sizeof(int64_t)) * rules_->links_by_end.size();
}

double GridView::StepCost(NodeId from, Step step) const {
  if (step.edge != kNoEdge) return rules_->mobility.Cost(grid_.links()[step.edge]);
  const Cell run = grid_.cell(step.node) - grid_.cell(from);
  const double length = kMoveLengths[run.x != 0 && run.y != 0 ? 1 : 0];
  if (uniform_) return length * MoveCount(run) * cost_floor_.cost_per_length;
  double entries = 0;
  for (NodeId node = from; node != step.node;) {
    node += grid_.node(Heading(run));
    entries += TerrainCost(node);
  }
  return length * entries;
}

EdgeId GridView::CheapestLink(NodeId from, NodeId to, double ceiling) const {
  EdgeId cheapest = kNoEdge;
  for (const Edge& link : grid_.LinksFrom(from)) {
    if (link.to == to && LinkCost(link) < ceiling) {
      ceiling = LinkCost(link);
      cheapest = static_cast<EdgeId>(&link - grid_.links().data());
    }
  }
  return cheapest;
}

void GridView::AppendMove(NodeId node, Route& route) const {
  if (has_links()) {
    const NodeId from = route.back().node;
    double walk_cost = kInfinity;
    ForEachNeighbour(from, [&](NodeId next, double length) {
      if (next == node) walk_cost = length * EntryCost(next);
    });
    if (const EdgeId link = CheapestLink(from, node, walk_cost); link != kNoEdge) {
      route.push_back({node, link});
      return;
    }
  }
  AppendRun(grid_.cell(node), route);
}

void GridView::AppendRun(Cell to, Route& route) const {
  const Cell from = grid_.cell(route.back().node);
  if (to == from) return;
  if (route.size() > 1 && route.back().edge == kNoEdge &&
      Heading(from - grid_.cell(route[route.size() - 2].node)) == Heading(to - from)) {
    route.back().node = grid_.node(to);
  } else {
    route.push_back({grid_.node(to), kNoEdge});
  }
}

}  // namespace waypost
