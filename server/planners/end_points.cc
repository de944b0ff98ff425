#include "server/planners/end_points.h"

#include <algorithm>
#include <utility>

#include "server/graph/snap.h"
#include "server/planners/navmesh/mesh_ends.h"

namespace waypost {
namespace {

// What a kind gets that has no overloads of its own.

template <typename AnyView>
Place LocateOn(const AnyView& view, const Location& location, std::optional<double> snap_distance) {
  Place place;
  if (const auto* position = std::get_if<Point>(&location)) {
    place.asked = view.graph().InPlane(*position);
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
void AddTargets(const AnyView& view, uint32_t goal, EndPoints& ends) {
  const Place& place = ends.goals[goal];
  const uint64_t before = ends.nodes_in_range;
  if (ends.goal_range > 0) {
    ForEachNodeEnteringRange(view, place.asked, ends.goal_range, ends.start.node, [&](NodeId node) {
      ++ends.nodes_in_range;
      ends.arrived |= node == ends.start.node;
      if (goal == 0 || ends.covered.insert(node).second) ends.targets.Add({node, goal});
    });
  }
  if (ends.nodes_in_range == before && place.node != kNoNode) ends.targets.Add({place.node, goal});
}

template <typename AnyView>
void FinishTargets(const AnyView& /*view*/, EndPoints& ends) {
  ends.covered.clear();
  ends.targets.Sort();
}

template <typename AnyView>
bool ContinueLocatingOn(const AnyView& view, const PathQuery& query, uint64_t max_in_range,
                        Clock::time_point pause_at, EndPoints& ends) {
  if (ends.goals.empty()) {
    ends.start = LocateOn(view, query.start, query.snap_distance);
    ends.goal_range = query.goal_range;
  }
  while (true) {
    const auto goal = static_cast<uint32_t>(ends.goals.size());
    ends.goals.push_back(LocateOn(view, query.goals[goal], query.snap_distance));
    if (ends.start.node != kNoNode && !ends.arrived) AddTargets(view, goal, ends);
    if (ends.nodes_in_range > max_in_range) return true;
    if (ends.goals.size() == query.goals.size()) break;
    if (Clock::now() >= pause_at) return false;
  }
  FinishTargets(view, ends);
  return true;
}

}  // namespace

void EndPoints::Clear() {
  // GCC 12 wrongly finds the inline vectors of a temporary to be uninitialized.
  static const EndPoints kEmpty;
  *this = kEmpty;
}

Place Locate(const View& view, const Location& location, std::optional<double> snap_distance) {
  return std::visit([&](const auto& kind) { return LocateOn(kind, location, snap_distance); },
                    view);
}

bool ContinueLocating(const View& view, const PathQuery& query, uint64_t max_in_range,
                      Clock::time_point pause_at, EndPoints& ends) {
  return std::visit(
      [&](const auto& kind) {
        return ContinueLocatingOn(kind, query, max_in_range, pause_at, ends);
      },
      view);
}

EndPoints LocateEnds(const View& view, const PathQuery& query) {
  EndPoints ends;
  ContinueLocating(view, query, UINT64_MAX, Clock::time_point::max(), ends);
  return ends;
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
