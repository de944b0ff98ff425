#include "server/index/clusters/straightening.h"

#include <algorithm>
#include <optional>

#include "server/graph/delta.h"

namespace waypost {
namespace {

// Past this many corners in a row that cannot be reached, later ones seldom can.
constexpr size_t kMostMisses = 4;
// This bounds the work for each corner.
constexpr size_t kMostCorners = 24;

double RunCost(const GridView& view, Cell from, Cell to) {
  if (from == to) return 0;
  const NodeId start = view.graph().node(from);
  const Step run{view.graph().node(to)};
  return CanWalk(view, start, run) ? view.StepCost(start, run) : kInfinity;
}

std::optional<Cell> BendWithin(const GridView& view, Cell from, Cell to, double cost) {
  for (const Cell bend : {Bend(from, to, view.diagonals()), Bend(to, from, view.diagonals())}) {
    const double first = RunCost(view, from, bend);
    if (first != kInfinity && first + RunCost(view, bend, to) <= cost * (1 + kCostTolerance)) {
      return bend;
    }
  }
  return std::nullopt;
}

// It goes on from each bend that it makes, which may see further than the corner before it did.
Route StraightenOnce(const GridView& view, const Route& route) {
  const Grid& grid = view.graph();
  Route straight{route.front()};
  for (size_t next = 1; next < route.size();) {
    const NodeId anchor = straight.back().node;
    if (route[next].edge != kNoEdge) {
      straight.push_back(route[next++]);
      continue;
    }
    size_t reached = next;
    Cell bend = grid.cell(route[next].node);
    double cost = view.StepCost(anchor, route[next]);
    for (size_t i = next + 1;
         i < std::min({route.size(), reached + kMostMisses, next + kMostCorners}) &&
         route[i].edge == kNoEdge;
         ++i) {
      cost += view.StepCost(route[i - 1].node, route[i]);
      if (const auto found = BendWithin(view, grid.cell(anchor), grid.cell(route[i].node), cost)) {
        reached = i;
        bend = *found;
      }
    }
    view.AppendRun(bend, straight);
    next = bend == grid.cell(route[reached].node) ? reached + 1 : reached;
  }
  return straight;
}

}  // namespace

Route Straighten(const GridView& view, const Route& route) {
  return StraightenOnce(view, StraightenOnce(view, route));
}

}  // namespace waypost
