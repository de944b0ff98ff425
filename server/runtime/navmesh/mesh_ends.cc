#include "server/runtime/navmesh/mesh_ends.h"

#include <algorithm>
#include <utility>

namespace waypost {
namespace {

// Each may take a look at the whole mesh, with no pause.
constexpr size_t kMostGoalsToConnect = 4;

void AimOnMesh(const MeshView& view, EndPoints& ends, uint64_t max_in_range) {
  const Mesh& mesh = view.mesh();
  ends.targets.Clear();
  ends.arrivals.Clear();
  ends.nodes_in_range = 0;
  const double range = ends.goal_range;
  for (uint32_t goal = 0; goal < ends.goals.size() && ends.start.node != kNoNode; ++goal) {
    const Place& place = ends.goals[goal];
    const size_t before = ends.targets.size();
    const auto add = [&](PolygonId polygon, const Spot& spot, Flat aim, double length_left) {
      ends.targets.Add({polygon, goal});
      ends.arrivals.Add({{polygon, spot}, goal, aim, length_left});
    };
    const Spot centre = mesh.ToSpot(place.asked);
    if (const Spot start = mesh.ToSpot(ends.start.at);
        range > 0 && Distance(start, centre) <= range) {
      ends.targets.Clear();
      ends.arrivals.Clear();
      add(ends.start.node, start, start.at, 0);
      break;
    }
    if (range > 0) {
      mesh.ForEachNear({centre.at - Flat{range, range}, centre.height - range},
                       {centre.at + Flat{range, range}, centre.height + range},
                       [&](PolygonId polygon) {
                         if (!view.CanUse(polygon)) return;
                         const Spot spot = mesh.Clamp(polygon, centre.at);
                         if (Distance(spot, centre) <= range)
                           add(polygon, spot, centre.at, Distance(spot, centre));
                       });
    }
    ends.nodes_in_range += ends.targets.size() - before;
    if (ends.nodes_in_range > max_in_range) return;
    if (ends.targets.size() == before && place.node != kNoNode) {
      add(place.node, mesh.ToSpot(place.at), mesh.ToSpot(place.at).at, range);
    }
  }
  ends.targets.Sort();
  ends.arrivals.Sort();
}

}  // namespace

Place LocateOn(const MeshView& view, const Location& location,
               std::optional<double> snap_distance) {
  const Mesh& mesh = view.mesh();
  const auto* position = std::get_if<Point>(&location);
  const NodeId node =
      position != nullptr ? kNoNode : view.graph().Find(std::get<uint64_t>(location));
  const Point asked = position != nullptr ? *position : view.graph().position(node);
  if (view.CanUse(node)) return {asked, node, asked};
  const auto nearest = mesh.Nearest(mesh.ToSpot(asked), snap_distance.value_or(kInfinity),
                                    [&view](PolygonId polygon) { return view.CanUse(polygon); });
  return nearest ? Place{asked, nearest->polygon, mesh.ToPoint(nearest->spot)} : Place{asked};
}

EndPoints LocateEndsOn(const MeshView& view, const PathQuery& query, uint64_t max_in_range) {
  EndPoints ends;
  ends.start = LocateOn(view, query.start, query.snap_distance);
  for (const Location& goal : query.goals)
    ends.goals.push_back(LocateOn(view, goal, query.snap_distance));
  ends.goal_range = query.goal_range;
  AimOnMesh(view, ends, max_in_range);
  return ends;
}

bool ConnectEndsOn(const MeshView& view, const PathQuery& query, const KnownParts& known,
                   EndPoints& ends) {
  const Mesh& mesh = view.mesh();
  // A first try, which knew only the islands, may have moved an end in vain.
  bool moved_back = false;
  if (known.components != nullptr) {
    EndPoints asked = LocateEndsOn(view, query, UINT64_MAX);
    moved_back = asked.start.node != ends.start.node ||
                 !std::ranges::equal(asked.goals, ends.goals, {}, &Place::node, &Place::node);
    ends = std::move(asked);
  }
  JoinedPolygons with_start(view, known, ends.start.node);
  absl::InlinedVector<std::pair<double, Place*>, 1> goals;
  for (Place& goal : ends.goals) {
    if (goal.node == kNoNode) continue;
    if (with_start.Has(goal.node)) return moved_back;
    goals.emplace_back(Distance(goal.at, ends.start.at), &goal);
  }
  std::ranges::sort(goals);
  goals.resize(std::min(goals.size(), kMostGoalsToConnect));

  std::pair<double, Place*> best{kInfinity, nullptr};
  MeshPoint moved;
  const auto offer = [&](Place& end, JoinedPolygons& joined, double range) {
    const Spot asked = mesh.ToSpot(end.asked);
    const std::optional<MeshPoint> place = joined.Nearest(asked, std::min(range, best.first));
    if (!place || Distance(place->spot, asked) >= best.first) return;
    best = {Distance(place->spot, asked), &end};
    moved = *place;
  };
  // One end mostly has a short way to go, and the other a very long one.
  const double most = query.snap_distance.value_or(kInfinity);
  for (const auto& [distance, goal] : goals) {
    JoinedPolygons with_goal(view, known, goal->node);
    for (double range = mesh.typical_length();; range *= 4) {
      offer(ends.start, with_goal, std::min(range, most));
      offer(*goal, with_start, std::min(range, most));
      if (range >= std::min(most, best.first)) break;
    }
  }
  if (best.second == nullptr) return moved_back;
  *best.second = {best.second->asked, moved.polygon, mesh.ToPoint(moved.spot)};
  AimOnMesh(view, ends, ends.nodes_in_range);
  return true;
}

JoinedPolygons::JoinedPolygons(const MeshView& view, const KnownParts& known, PolygonId polygon)
    : view_(view), known_(known), polygon_(polygon) {}

bool JoinedPolygons::Has(PolygonId polygon) {
  return view_.mesh().island(polygon) == view_.mesh().island(polygon_) && view_.CanUse(polygon) &&
         Label(polygon) == Label(polygon_);
}

std::optional<MeshPoint> JoinedPolygons::Nearest(const Spot& spot, double range) {
  return view_.mesh().Nearest(spot, range, [this](PolygonId polygon) { return Has(polygon); });
}

uint64_t JoinedPolygons::Label(PolygonId polygon) {
  if (known_.components != nullptr) return known_.components->label(polygon);
  if (known_.hierarchy == nullptr) return 0;
  if (const auto found = labels_.find(polygon); found != labels_.end()) return found->second;
  const uint64_t label =
      static_cast<const RegionIndex&>(*known_.hierarchy).Label(view_, polygon, alike_);
  for (const PolygonId other : alike_) labels_[other] = label;
  return label;
}

}  // namespace waypost
