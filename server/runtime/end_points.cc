#include "server/runtime/end_points.h"

#include <algorithm>
#include <utility>

#include "server/graph/snap.h"

namespace waypost {
namespace {

// Each may take a look at the whole mesh, with no pause.
constexpr size_t kMostGoalsToConnect = 4;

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

Place LocateOnMesh(const WaypointView& view, const Location& location,
                   std::optional<double> snap_distance, absl::FunctionRef<bool(PolygonId)> accept) {
  const Mesh& mesh = *view.graph().mesh();
  const auto* position = std::get_if<Point>(&location);
  const NodeId node =
      position != nullptr ? kNoNode : view.graph().Find(std::get<uint64_t>(location));
  const Point asked = position != nullptr ? *position : view.graph().position(node);
  const auto usable = [&](PolygonId polygon) { return view.CanUse(polygon) && accept(polygon); };
  if (!mesh.IsStop(node) && usable(node)) return {asked, node, asked};
  const auto nearest = mesh.Nearest(mesh.ToSpot(asked), snap_distance.value_or(kInfinity), usable);
  return nearest ? Place{asked, nearest->polygon, mesh.ToPoint(nearest->spot)} : Place{asked};
}

void AimOnMesh(const WaypointView& view, EndPoints& ends, uint64_t max_in_range) {
  const Mesh& mesh = *view.graph().mesh();
  ends.targets.Clear();
  ends.arrivals.Clear();
  ends.nodes_in_range = 0;
  for (uint32_t goal = 0; goal < ends.goals.size() && ends.start.node != kNoNode; ++goal) {
    const Place& place = ends.goals[goal];
    const size_t before = ends.targets.size();
    const auto add = [&](PolygonId polygon, const Spot& spot) {
      ends.targets.Add({polygon, goal});
      ends.arrivals.Add({{polygon, spot}, goal});
    };
    if (const double range = ends.goal_range; range > 0) {
      const Spot centre = mesh.ToSpot(place.asked);
      mesh.ForEachNear({centre.at - Flat{range, range}, centre.height - range},
                       {centre.at + Flat{range, range}, centre.height + range},
                       [&](PolygonId polygon) {
                         const Spot spot = mesh.Clamp(polygon, centre.at);
                         if (view.CanUse(polygon) && Distance(spot, centre) <= range)
                           add(polygon, spot);
                       });
    }
    ends.nodes_in_range += ends.targets.size() - before;
    if (ends.nodes_in_range > max_in_range) return;
    if (ends.targets.size() == before && place.node != kNoNode)
      add(place.node, mesh.ToSpot(place.at));
  }
  ends.targets.Sort();
  ends.arrivals.Sort();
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
  if (MeshOf(view) != nullptr) {
    return LocateOnMesh(std::get<WaypointView>(view), location, snap_distance,
                        [](PolygonId /*polygon*/) { return true; });
  }
  return std::visit([&](const auto& kind) { return LocateOn(kind, location, snap_distance); },
                    view);
}

EndPoints LocateEnds(const View& view, const PathQuery& query, uint64_t max_in_range) {
  if (MeshOf(view) == nullptr) {
    return std::visit([&](const auto& kind) { return LocateEndsOn(kind, query, max_in_range); },
                      view);
  }
  EndPoints ends;
  ends.start = Locate(view, query.start, query.snap_distance);
  for (const Location& goal : query.goals)
    ends.goals.push_back(Locate(view, goal, query.snap_distance));
  ends.goal_range = query.goal_range;
  AimOnMesh(std::get<WaypointView>(view), ends, max_in_range);
  return ends;
}

bool ConnectEnds(const View& view, const PathQuery& query,
                 absl::FunctionRef<uint32_t(NodeId)> label, EndPoints& ends) {
  const auto& mesh_view = std::get<WaypointView>(view);
  std::pair<double, Place*> best{kInfinity, nullptr};
  Place moved;
  const auto offer = [&](Place& end, const Place& other) {
    const uint32_t part = label(other.node);
    const Place place = LocateOnMesh(mesh_view, end.asked,
                                     std::min(best.first, query.snap_distance.value_or(kInfinity)),
                                     [&](PolygonId polygon) { return label(polygon) == part; });
    if (place.node == kNoNode || Distance(place.at, place.asked) >= best.first) return;
    best = {Distance(place.at, place.asked), &end};
    moved = place;
  };
  absl::InlinedVector<std::pair<double, Place*>, 1> goals;
  for (Place& goal : ends.goals) {
    if (goal.node == kNoNode) continue;
    if (label(goal.node) == label(ends.start.node)) return false;
    goals.emplace_back(Distance(goal.at, ends.start.at), &goal);
  }
  std::ranges::sort(goals);
  goals.resize(std::min(goals.size(), kMostGoalsToConnect));
  for (const auto& [distance, goal] : goals) {
    offer(ends.start, *goal);
    offer(*goal, ends.start);
  }
  if (best.second == nullptr) return false;
  *best.second = moved;
  AimOnMesh(mesh_view, ends, ends.nodes_in_range);
  return true;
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
        const Point position =
            MeshOf(view) != nullptr ? place.at : kind.graph().position(place.node);
        return Snap{kind.graph().id(place.node), position, Distance(position, place.asked)};
      },
      view);
}

}  // namespace waypost
