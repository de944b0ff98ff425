#include <algorithm>
#include <cmath>

#include "server/planners/adapters/node_ground.h"
#include "server/planners/adapters/timetables.h"
#include "server/search/timed/driver.h"
#include "server/search/timed/walker.h"

namespace waypost {
namespace {

NodeId CellAt(const Grid& grid, const Location& place) {
  const auto* position = std::get_if<Point>(&place);
  if (position == nullptr) return grid.Find(std::get<uint64_t>(place));
  const GridSettings& settings = grid.settings();
  const double x = std::floor((position->x - settings.origin.x) / settings.cell_size + 0.5);
  const double y = std::floor((position->y - settings.origin.y) / settings.cell_size + 0.5);
  if (x < 0 || y < 0 || x >= settings.width || y >= settings.height) return kNoNode;
  return grid.node({static_cast<int>(x), static_cast<int>(y)});
}

}  // namespace

MoveEnds MovesBetween(const GridView& view, const Location& start, const Location& end) {
  const Grid& grid = view.graph();
  const NodeId from = CellAt(grid, start);
  const NodeId to = CellAt(grid, end);
  if (from == kNoNode || to == kNoNode) return {};
  const Cell step = grid.cell(to) - grid.cell(from);
  const bool beside = MoveCount(step) == 1 && (view.diagonals() || step.x == 0 || step.y == 0);
  const bool linked = std::ranges::count(grid.LinksFrom(from), to, &Edge::to) > 0;
  return beside || linked ? MoveEnds{{from, to}} : MoveEnds();
}

absl::Status CheckMotion(const GridView& view, const Timing& timing) {
  return timing.vehicle ? CheckDriver(view, timing.pace(), *timing.vehicle) : absl::OkStatus();
}

std::unique_ptr<TimedGround> MakeTimedGround(const GridView& view, const Problem& problem,
                                             const Method& method, Scratch& /*scratch*/) {
  const Timing& timing = *method.options->timing;
  const NodeId start = problem.ends.start.node;
  return std::make_unique<NodeGround<GridView>>(
      view, problem.ends.targets,
      timing.vehicle ? MakeDriver(view, start, timing.pace(), *timing.vehicle)
                     : MakeWalker(view, start, timing.pace()));
}

}  // namespace waypost
