#include <algorithm>

#include "server/graph/delta.h"
#include "server/graph/least_cost.h"

namespace waypost {

Delta CompareKind(const MeshView& before, const MeshView& after) {
  Delta delta;
  const auto compare = [&](PolygonId polygon) {
    const double was = before.UnitCost(polygon);
    const double is = after.UnitCost(polygon);
    if (is != was) delta.links.push_back({polygon, polygon, is < was});
    delta.lowered = delta.lowered || is < was;
  };
  after.graph().edited_states().ForEachDifference(before.graph().edited_states(), compare);
  std::ranges::sort(delta.links, {}, &Delta::Link::from);
  return delta;
}

bool CrossesChange(const Delta& delta, const Route& route) {
  return std::ranges::any_of(route, [&](Step step) {
    return std::ranges::binary_search(delta.links, step.node, {}, &Delta::Link::from);
  });
}

bool CanWalk(const MeshView& view, NodeId /*from*/, Step step) { return view.CanUse(step.node); }

// It holds for taut paths too, since a path may touch any part of a polygon.
double CheapestThrough(const Delta& delta, const MeshView& view, const Box& start,
                       const Box& goals) {
  double cheapest = kInfinity;
  for (const Delta::Link& link : delta.links) {
    if (!link.lowered) continue;
    Box box;
    for (const SideId id : view.mesh().outline(link.from)) {
      box.Add({view.mesh().start(id).at.x, view.mesh().start(id).at.y});
    }
    cheapest = std::min(cheapest, LeastCost(view.cost_floor(), start, box) +
                                      LeastCost(view.cost_floor(), box, goals));
  }
  return cheapest;
}

void ForEachChangedNode(const Delta& delta, const MeshView& view,
                        absl::FunctionRef<void(NodeId)> visit) {
  const Mesh& mesh = view.mesh();
  for (const Delta::Link& changed : delta.links) {
    visit(changed.from);
    for (const SideId id : mesh.sides(changed.from)) {
      if (mesh.side(id).twin != kNoSide) visit(mesh.neighbour(id));
    }
    for (const uint32_t link : mesh.LinksFrom(changed.from)) visit(mesh.links()[link].edge.to);
    for (const uint32_t link : mesh.LinksInto(changed.from)) visit(mesh.links()[link].edge.from);
  }
}

}  // namespace waypost
