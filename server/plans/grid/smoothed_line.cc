#include <algorithm>
#include <cmath>
#include <numbers>

#include "server/graph/delta.h"
#include "server/graph/grid/smoothing.h"
#include "server/graph/snap.h"
#include "server/plans/agent/sent_line.h"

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

// Straight segments, which may go at any angle. The agent is somewhere on the first.
class SmoothedLine final : public SentLine {
 public:
  SmoothedLine(const GridView& view, const Shaping& shaping) : radius_(shaping.radius) {
    const Route& route = shaping.result.route;
    auto link = route.begin();
    for (const PathPoint& point : shaping.points) {
      if (point.link) {
        link = std::find_if(link + 1, route.end(),
                            [](const Step& step) { return step.edge != kNoEdge; });
      }
      line_.push_back(point.link ? *link : Step{SnapToNode(view, point.position, {}), kNoEdge});
    }
    agent_ = line_.front().node;
  }

  NodeId end() const override { return line_.back().node; }

  bool Advance(const View& view, NodeId node) override {
    const Grid& grid = std::get<GridView>(view).graph();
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

  double Cost(const View& view) const override {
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

  // The most that smoothing can shorten a route by, which it does on a four-way grid.
  double slack() const override { return std::numbers::sqrt2; }

 private:
  Route line_;
  NodeId agent_ = kNoNode;
  double radius_;
};

}  // namespace

std::unique_ptr<SentLine> MakeSentLine(const GridView& view, Shaping& shaping) {
  return shaping.saving > 0 ? std::make_unique<SmoothedLine>(view, shaping) : nullptr;
}

}  // namespace waypost
