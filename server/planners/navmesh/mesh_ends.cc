#include "server/planners/navmesh/mesh_ends.h"

#include <algorithm>
#include <utility>

#include "server/graph/navmesh/erosion/wall_margins.h"

namespace waypost {
namespace {

// Each may take a look at the whole mesh, with no pause.
constexpr size_t kMostGoalsToConnect = 4;

void AimAgain(const MeshView& view, EndPoints& ends) {
  ends.targets.Clear();
  ends.arrivals.Clear();
  ends.arrived = false;
  for (uint32_t goal = 0; goal < ends.goals.size() && !ends.arrived; ++goal)
    AddTargets(view, goal, ends);
  FinishTargets(view, ends);
}

bool CornersWithin(const PatchedMesh& mesh, PolygonId polygon, const Spot& centre, double range) {
  for (const SideId id : mesh.sides(polygon)) {
    if (Distance(Spot{mesh.start(id), mesh.HeightBeside(id, mesh.start(id))}, centre) > range)
      return false;
  }
  return true;
}

// Whether a path can enter the polygon only from others that lie wholly within a range, and so has
// ended before.
bool IsDeepInRange(const MeshView& view, const EndPoints& ends, PolygonId polygon) {
  const PatchedMesh& mesh = view.mesh();
  if (polygon == ends.start.node || !ends.covered.contains(polygon) ||
      !mesh.LinksInto(polygon).empty())
    return false;
  for (const SideId id : mesh.sides(polygon)) {
    const PolygonId next = mesh.neighbour(id);
    if (view.CanUse(next) && !ends.covered.contains(next)) return false;
  }
  return true;
}

// Whether a place is as far from all walls as the agent needs, by the walls themselves.
bool TrulyFits(const MeshView& view, const MeshPoint& place) {
  const Navmesh& graph = view.uneroded();
  const auto usable = [&](PolygonId polygon) {
    return polygon != kNoNode && view.UnitCost(graph.state(polygon)) != kInfinity;
  };
  WallMargins margins;
  return margins.Find(graph.patched(), usable, place.polygon, view.radius()) &&
         margins.Clearance(place.spot.at) >= view.radius();
}

std::optional<MeshPoint> NearestThatFits(const MeshView& view, const Spot& asked, double range) {
  const PatchedMesh& mesh = view.mesh();
  const auto any = [](PolygonId /*polygon*/) { return true; };
  // Each polygon that is looked at is eroded, so an agent that fits nowhere must not look at all.
  const double usual = std::min(range, 16 * mesh.uploaded().mean_side() + 4 * view.radius());
  if (const auto near = mesh.Nearest(asked, usual, any)) return near;
  const Navmesh& graph = view.uneroded();
  const auto ground = graph.patched().Nearest(asked, range, [&](PolygonId polygon) {
    return view.UnitCost(graph.state(polygon)) != kInfinity;
  });
  if (!ground) return std::nullopt;
  if (range > usual) {
    return mesh.Nearest(asked, std::min(range, Distance(ground->spot, asked) + usual), any);
  }
  // The margin of a corner is a little wider than the radius, which is no cause to refuse a place.
  if (!TrulyFits(view, *ground)) return std::nullopt;
  return mesh.Nearest(asked, range + 2 * (kMarginReach - 1) * view.radius(), any);
}

}  // namespace

Place LocateOn(const MeshView& view, const Location& location,
               std::optional<double> snap_distance) {
  const PatchedMesh& mesh = view.mesh();
  const auto* position = std::get_if<Point>(&location);
  if (position == nullptr) {
    const PolygonId origin = view.graph().Find(std::get<uint64_t>(location));
    if (const PolygonId piece = view.MainPiece(origin); piece != kNoNode) {
      return {view.graph().position(piece), piece, view.graph().position(piece)};
    }
    return LocateOn(view, view.graph().position(origin), snap_distance);
  }
  const Spot asked = mesh.ToSpot(*position);
  const double range = snap_distance.value_or(kInfinity);
  const auto nearest =
      view.eroded()
          ? NearestThatFits(view, asked, range)
          : mesh.Nearest(asked, range, [&view](PolygonId polygon) { return view.CanUse(polygon); });
  return nearest ? Place{*position, nearest->polygon, mesh.ToPoint(nearest->spot)}
                 : Place{*position};
}

void AddTargets(const MeshView& view, uint32_t goal, EndPoints& ends) {
  const PatchedMesh& mesh = view.mesh();
  const double range = ends.goal_range;
  const Place& place = ends.goals[goal];
  const Spot centre = mesh.ToSpot(place.asked);
  if (const Spot start = mesh.ToSpot(ends.start.at);
      range > 0 && Distance(start, centre) <= range) {
    ends.arrivals.Clear();
    ends.arrivals.Add({{ends.start.node, start}, goal});
    ends.arrived = true;
    return;
  }
  bool in_range = false;
  const auto offer = [&](PolygonId polygon) {
    // The range of an earlier goal takes in all of a covered polygon, so a path there has ended.
    const bool covered = ends.covered.contains(polygon);
    if ((covered && in_range) || !view.CanUse(polygon)) return;
    const Spot spot = mesh.Clamp(polygon, centre.at);
    if (Distance(spot, centre) > range) return;
    in_range = true;
    if (covered) return;
    ++ends.nodes_in_range;
    ends.arrivals.Add({{polygon, spot}, goal, centre.at, Distance(spot, centre)});
    if (CornersWithin(mesh, polygon, centre, range)) ends.covered.insert(polygon);
  };
  if (range > 0) {
    mesh.ForEachNear({centre.at - Flat{range, range}, centre.height - range},
                     {centre.at + Flat{range, range}, centre.height + range}, offer);
  }
  if (in_range || place.node == kNoNode) return;
  const Spot nearest = mesh.ToSpot(place.at);
  ends.arrivals.Add({{place.node, nearest}, goal, nearest.at, range});
}

void FinishTargets(const MeshView& view, EndPoints& ends) {
  if (!ends.covered.empty()) {
    ends.arrivals.RemoveIf(
        [&](const Arrival& arrival) { return IsDeepInRange(view, ends, arrival.point.polygon); });
    ends.covered.clear();
  }
  ends.arrivals.Sort();
  for (const Arrival& arrival : ends.arrivals.all())
    ends.targets.Add({arrival.point.polygon, arrival.goal});
  ends.targets.Sort();
}

bool ConnectEndsOn(const MeshView& view, const PathQuery& query, const KnownParts& known,
                   EndPoints& ends) {
  const PatchedMesh& mesh = view.mesh();
  // A first try, which knew only the islands, may have moved an end in vain.
  bool moved_back = false;
  if (known.components != nullptr) {
    const auto move_back = [&](const Location& location, Place& end) {
      const Place asked = LocateOn(view, location, query.snap_distance);
      moved_back |= std::exchange(end, asked).node != asked.node;
    };
    move_back(query.start, ends.start);
    for (size_t goal = 0; goal < ends.goals.size(); ++goal)
      move_back(query.goals[goal], ends.goals[goal]);
    if (moved_back) AimAgain(view, ends);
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
  AimAgain(view, ends);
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
