#include "server/runtime/end_points.h"

#include <algorithm>
#include <utility>

#include "server/graph/snap.h"
#include "server/runtime/navmesh/mesh_ends.h"

namespace waypost {
namespace {

Point InPlane(const GridView& view, Point position) {
  position.z = view.graph().settings().origin.z;
  return position;
}
Point InPlane(const WaypointView& /*view*/, Point position) { return position; }

template <typename AnyView>
Place LocateOn(const AnyView& view, const Location& location, std::optional<double> snap_distance) {
  Place place;
  if (const auto* position = std::get_if<Point>(&location)) {
    place.asked = InPlane(view, *position);
  } else {
    const NodeId node = view.graph().Find(std::get<uint64_t>(location));
    place.asked = view.graph().position(node);
    if (view.CanStandOn(node)) return {place.asked, node, place.asked};
  }
  place.node = SnapToNode(view, place.asked, snap_distance);
  if (place.node != kNoNode) place.at = view.graph().position(place.node);
  return place;
}

template <typename AnyView>
bool ConnectEndsOn(const AnyView& /*view*/, const PathQuery& /*query*/, const KnownParts& /*known*/,
                   EndPoints& /*ends*/) {
  return false;
}

template <typename AnyView>
EndPoints LocateEndsOn(const AnyView& view, const PathQuery& query, uint64_t max_in_range) {
  EndPoints ends;
  ends.start = LocateOn(view, query.start, query.snap_distance);
  for (uint32_t goal = 0; goal < query.goals.size(); ++goal) {
    const Place place = LocateOn(view, query.goals[goal], query.snap_distance);
    ends.goals.push_back(place);
    if (ends.start.node == kNoNode) continue;
    const size_t before = ends.targets.size();
    if (query.goal_range > 0) {
      ForEachNodeEnteringRange(view, place.asked, query.goal_range, ends.start.node,
                               [&](NodeId node) {
                                 ends.targets.Add({node, goal});
                               });
    }
    ends.nodes_in_range += ends.targets.size() - before;
    if (ends.nodes_in_range > max_in_range) return ends;
    if (ends.targets.size() == before && place.node != kNoNode) {
      ends.targets.Add({place.node, goal});
    }
  }
  ends.targets.Sort();
  return ends;
}

}  // namespace

Place Locate(const View& view, const Location& location, std::optional<double> snap_distance) {
  return std::visit([&](const auto& kind) { return LocateOn(kind, location, snap_distance); },
                    view);
}

EndPoints LocateEnds(const View& view, const PathQuery& query, uint64_t max_in_range) {
  return std::visit([&](const auto& kind) { return LocateEndsOn(kind, query, max_in_range); },
                    view);
}

EndPoints EndsAt(const View& view, const Place& start, const Place& goal) {
  EndPoints ends;
  ends.start = start;
  ends.goals = {goal};
  if (start.node == kNoNode || goal.node == kNoNode) return ends;
  ends.targets.Add({goal.node, 0});
  const UpAxis up = std::visit([](const auto& kind) { return kind.graph().up_axis(); }, view);
  ends.arrivals.Add({{goal.node, ToSpot(goal.at, up)}, 0});
  return ends;
}

bool ConnectEnds(const View& view, const PathQuery& query, const KnownParts& known,
                 EndPoints& ends) {
  return std::visit([&](const auto& kind) { return ConnectEndsOn(kind, query, known, ends); },
                    view);
}

Box BoxOf(const View& view, const Targets& targets) {
  Box box;
  std::visit(
      [&](const auto& kind) {
        for (const Target& target : targets.all()) box.Add(kind.coordinates(target.node));
      },
      view);
  return box;
}

std::optional<Snap> DescribePlace(const View& view, const Place& place) {
  if (place.node == kNoNode) return std::nullopt;
  return std::visit(
      [&](const auto& kind) {
        return Snap{kind.graph().id(place.node), place.at, Distance(place.at, place.asked)};
      },
      view);
}

}  // namespace waypost
