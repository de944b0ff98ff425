#include "server/runtime/plans/course.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "server/graph/delta.h"
#include "server/graph/grid/smoothing.h"
#include "server/graph/route_rest.h"
#include "server/graph/snap.h"

namespace waypost {
namespace {

bool TouchesCell(Cell from, Cell to, Cell cell) {
  const CellBox box{{std::min(from.x, to.x), std::min(from.y, to.y)},
                    {std::max(from.x, to.x), std::max(from.y, to.y)}};
  const Cell span = to - from;
  const Cell offset = cell - from;
  const int64_t cross = int64_t{span.x} * offset.y - int64_t{span.y} * offset.x;
  return box.Contains(cell) && 2 * std::abs(cross) <= std::abs(span.x) + std::abs(span.y);
}

double Length(Cell span) { return std::hypot(span.x, span.y); }

// Whether each NodeId of the route still stands for the same waypoint.
bool SameNodes(const View& before, const View& after, const Route& route) {
  const auto identity = [](const View& view, NodeId node) {
    return std::visit(
        [node](const auto& kind) {
          return std::pair(kind.graph().id(node), kind.graph().position(node));
        },
        view);
  };
  return std::ranges::all_of(route, [&](const Step& step) {
    return identity(before, step.node) == identity(after, step.node);
  });
}

}  // namespace

void Course::SetSmoothed(const GridView& view, std::span<const PathPoint> points, double radius) {
  auto link = corridor_.route.begin();
  for (const PathPoint& point : points) {
    if (point.link) {
      link = std::find_if(link + 1, corridor_.route.end(),
                          [](const Step& step) { return step.edge != kNoEdge; });
    }
    line_.push_back(point.link ? *link : Step{SnapToNode(view, point.position, {}), kNoEdge});
  }
  agent_ = line_.front().node;
  radius_ = radius;
}

bool Course::Advance(const View& view, NodeId node) {
  if (node == kNoNode) return false;
  corridor_.route =
      std::visit([&](const auto& kind) { return RestOfRoute(kind, corridor_.route, node); }, view);
  advanced_ = true;
  if (!legs_.empty()) {
    const auto is_walk_on = [node](const MeshLeg& leg) {
      return leg.polygon == node && !leg.link_cost;
    };
    legs_.erase(legs_.begin(), std::ranges::find_if(legs_, is_walk_on));
    return !legs_.empty();
  }
  return smoothed() ? AdvanceOnLine(std::get<GridView>(view).graph(), node) : !empty();
}

bool Course::AdvanceOnLine(const Grid& grid, NodeId node) {
  const auto is_on_step_from = [&](Route::iterator from) {
    const auto to = from + 1;
    if (from->node == node) return true;
    return to != line_.end() && to->edge == kNoEdge && to->node != node &&
           TouchesCell(grid.cell(from->node), grid.cell(to->node), grid.cell(node));
  };
  for (auto from = line_.begin(); from != line_.end(); ++from) {
    if (!is_on_step_from(from)) continue;
    line_.erase(line_.begin(), from);
    agent_ = node;
    return true;
  }
  return false;
}

const Corridor& Course::corridor(const View& view) {
  if (std::exchange(advanced_, false) && !corridor_.route.empty()) {
    const double left = WalkCost(view, corridor_.route);
    corridor_.floor =
        corridor_.bound() == 1 ? left : std::max(corridor_.floor - (corridor_.cost - left), 0.0);
    corridor_.cost = left;
  }
  return corridor_;
}

double Course::Cost(const View& view) {
  if (empty()) return kInfinity;
  if (!legs_.empty()) return LegsCost(std::get<MeshView>(view));
  return smoothed() ? LineCost(view) : corridor(view).cost;
}

double Course::LegsCost(const MeshView& view) const {
  double total = 0;
  Flat at = position_;
  for (const MeshLeg& leg : legs_) {
    if (!view.CanUse(leg.polygon)) return kInfinity;
    total += leg.link_cost.value_or(view.UnitCost(leg.polygon) * Distance(at, leg.end));
    at = leg.end;
  }
  return total;
}

double Course::LineCost(const View& view) const {
  const auto& cells = std::get<GridView>(view);
  const Grid& grid = cells.graph();
  double total = 0;
  for (size_t i = 1; i < line_.size(); ++i) {
    const Cell from = grid.cell(line_[i - 1].node);
    const Cell to = grid.cell(line_[i].node);
    const bool link = line_[i].edge != kNoEdge;
    double cost = link ? kInfinity : SegmentCost(cells, from, to, radius_);
    if (link || to - from == Heading(to - from) * MoveCount(to - from)) {
      cost = std::min(cost, WalkCost(view, {{line_[i - 1].node, kNoEdge}, line_[i]}));
    }
    if (i == 1 && !link) cost *= Length(to - grid.cell(agent_)) / Length(to - from);
    total += cost;
  }
  return total;
}

void Course::Carry(const View& before, const View& after, bool nodes_changed, double cheapest_new) {
  if (corridor(before).route.empty()) return;
  corridor_.cost = WalkCost(after, corridor_.route);
  if (nodes_changed && corridor_.cost != kInfinity && !SameNodes(before, after, corridor_.route)) {
    corridor_.cost = kInfinity;
  }
  corridor_.floor = std::min(corridor_.floor, cheapest_new);
  if (corridor_.cost == kInfinity) corridor_ = {};
}

}  // namespace waypost
