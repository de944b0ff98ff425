#include "server/graph/snap.h"
#include "server/planners/adapters/node_ground.h"
#include "server/planners/adapters/timetables.h"
#include "server/search/timed/walker.h"

namespace waypost {
namespace {

NodeId WaypointAt(const WaypointView& view, const Location& place) {
  const auto* position = std::get_if<Point>(&place);
  if (position == nullptr) return view.graph().Find(std::get<uint64_t>(place));
  return SnapToNode(view, *position, {});
}

}  // namespace

MoveEnds MovesBetween(const WaypointView& view, const Location& start, const Location& end) {
  const WaypointGraph& graph = view.graph();
  const NodeId from = WaypointAt(view, start);
  const NodeId to = WaypointAt(view, end);
  if (from == kNoNode || to == kNoNode) return {};
  for (const Edge& edge : graph.EdgesFrom(from)) {
    if (edge.to == to && !edge.removed()) return {{from, to}};
  }
  return {};
}

std::unique_ptr<TimedGround> MakeTimedGround(const WaypointView& view, const Problem& problem,
                                             const Method& method, Scratch& /*scratch*/) {
  return std::make_unique<NodeGround<WaypointView>>(
      view, problem.ends.targets,
      MakeWalker(view, problem.ends.start.node, method.options->timing->pace()));
}

}  // namespace waypost
