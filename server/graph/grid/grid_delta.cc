#include <algorithm>

#include "server/graph/delta.h"
#include "server/graph/grid/cell_boxes.h"
#include "server/graph/least_cost.h"

namespace waypost {

Delta CompareKind(const GridView& before, const GridView& after) {
  const Grid& grid = after.graph();
  CellBoxes raised;
  CellBoxes lowered;
  after.open().ForEachDifference(
      before.open(), [&](Cell cell) { (after.IsOpen(cell) ? lowered : raised).Add(cell); });
  grid.ForEachRetypedCell(before.graph(), [&](Cell cell) {
    if (!before.IsOpen(cell) || !after.IsOpen(cell)) return;
    const double was = before.EntryCost(grid.node(cell));
    const double is = after.EntryCost(grid.node(cell));
    if (is != was) (is < was ? lowered : raised).Add(cell);
  });

  Delta delta;
  delta.lowered = !lowered.boxes().empty();
  delta.regions.reserve(lowered.boxes().size() + raised.boxes().size());
  for (const CellBoxes* changed : {&lowered, &raised}) {
    for (const CellBox& box : changed->boxes()) {
      // A cell also decides the diagonal moves that pass it.
      delta.regions.push_back({box.Widened(1, grid.width(), grid.height()), changed == &lowered});
    }
  }
  return delta;
}

bool CanWalk(const GridView& view, NodeId from, Step step) {
  const Grid& grid = view.graph();
  if (step.edge != kNoEdge) return view.CanStandOn(step.node);
  const Cell end = grid.cell(step.node);
  const Cell heading = Heading(end - grid.cell(from));
  const auto direction = std::ranges::find(kDirections, heading) - kDirections.begin();
  for (Cell cell = grid.cell(from); cell != end; cell = cell + heading) {
    if (((view.Moves(cell) >> direction) & 1) == 0) return false;
  }
  return true;
}

double CheapestThrough(const Delta& delta, const GridView& view, const Box& start,
                       const Box& goals) {
  double cheapest = kInfinity;
  for (const auto& [cells, lowered] : delta.regions) {
    if (!lowered) continue;
    const Box box{{1.0 * cells.min.x, 1.0 * cells.min.y}, {1.0 * cells.max.x, 1.0 * cells.max.y}};
    cheapest = std::min(cheapest, LeastCost(view.cost_floor(), start, box) +
                                      LeastCost(view.cost_floor(), box, goals));
  }
  return cheapest;
}

void ForEachChangedNode(const Delta& delta, const GridView& view,
                        absl::FunctionRef<void(NodeId)> visit) {
  for (const Delta::Region& region : delta.regions) {
    region.cells.ForEach([&](Cell cell) {
      const NodeId node = view.graph().node(cell);
      visit(node);
      if (view.has_links()) view.ForEachLinkedCell(node, visit);
    });
  }
}

}  // namespace waypost
