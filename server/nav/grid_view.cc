#include "server/nav/grid_view.h"

#include <algorithm>

#include "server/nav/clearance.h"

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

GridView::GridView(const Grid& grid, const Agent& agent)
    : grid_(grid),
      mobility_(agent, grid.area_table()),
      corner_rule_(agent.radius > 0 || !diagonals() ? CornerRule::kNoCutting
                                                    : grid.settings().corner_rule) {
  for (size_t block = 0; block < moves_.size(); ++block) {
    moves_[block] = AllowedMoves(block, diagonals(), corner_rule_);
  }
  for (size_t i = 0; i < kDirections.size(); ++i) node_offsets_[i] = grid.node(kDirections[i]);

  SurveyTerrain();
  if (const double radius = agent.radius / grid.settings().cell_size; !FitsInCell(radius)) {
    eroded_ = std::make_unique<BitGrid>(Erode(usable(), radius));
  }
  open_ = eroded_ ? eroded_.get() : &usable();
  open_transposed_ = open_->Transposed();

  cost_floor_.metric = diagonals() ? Metric::kOctile : Metric::kManhattan;
  if (diagonals()) {
    cost_floor_.overestimate[static_cast<size_t>(Metric::kManhattan)] = std::numbers::sqrt2;
  }
  SurveyLinks();
}

void GridView::SurveyTerrain() {
  if (grid_.plain() && TerrainCost(0) != kInfinity) {
    cost_floor_.cost_per_length = TerrainCost(0);
    return;
  }
  double cheapest = kInfinity;
  double dearest = 0;
  for (int y = 0; y < grid_.height(); ++y) {
    for (int x = 0; x < grid_.width(); ++x) {
      if (!grid_.open().Get(x, y)) continue;
      if (const double cost = TerrainCost(grid_.node({x, y})); cost != kInfinity) {
        cheapest = std::min(cheapest, cost);
        dearest = std::max(dearest, cost);
      } else {
        if (!usable_) usable_ = std::make_unique<BitGrid>(grid_.open());
        usable_->Set(x, y, false);
      }
    }
  }
  uniform_ = dearest <= cheapest;
  cost_floor_.cost_per_length = std::min(cheapest, dearest);
}

void GridView::SurveyLinks() {
  for (Edge link : grid_.links()) {
    link.cost = LinkCost(link);
    if (link.cost == kInfinity) continue;
    links_by_end_.push_back(link);
    link_ends_.Add(grid_.cell(link.from));
    link_ends_.Add(grid_.cell(link.to));

    const Point entry = coordinates(link.from);
    const Point exit = coordinates(link.to);
    if (link.cost < cost_floor_.cost_per_length * Distance(cost_floor_.metric, entry, exit)) {
      cost_floor_.shortcut_entries.Add(entry);
      cost_floor_.shortcut_exits.Add(exit);
      cost_floor_.cheapest_shortcut = std::min(cost_floor_.cheapest_shortcut, link.cost);
    }
  }
  std::ranges::stable_sort(links_by_end_, {}, &Edge::to);
  link_ends_.Sort();
}

size_t GridView::bytes() const {
  return sizeof(*this) + (usable_ ? usable_->bytes() : 0) + (eroded_ ? eroded_->bytes() : 0) +
         open_transposed_.bytes() + HeapBytes(links_by_end_) +
         4 * sizeof(int64_t) * links_by_end_.size();
}

double GridView::StepCost(NodeId from, Step step) const {
  if (step.edge != kNoEdge) return mobility_.Cost(grid_.links()[step.edge]);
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
