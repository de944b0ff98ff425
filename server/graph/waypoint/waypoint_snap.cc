#include "server/graph/snap.h"

namespace waypost {

NodeId SnapToNode(const WaypointView& view, const Point& position,
                  std::optional<double> max_distance) {
  return view.graph().Nearest(position, max_distance.value_or(kInfinity), [&](NodeId node) {
    return view.HasMoves(node) || view.coordinates(node) == position;
  });
}

void ForEachNodeEnteringRange(const WaypointView& view, const Point& centre, double range,
                              NodeId start, absl::FunctionRef<void(NodeId)> visit) {
  if (Distance(view.coordinates(start), centre) <= range) {
    visit(start);
    return;
  }
  view.graph().ForEachWithin(centre, range, [&](NodeId node) {
    if (view.HasMoves(node)) visit(node);
  });
}

}  // namespace waypost
