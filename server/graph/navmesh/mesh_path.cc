#include "server/graph/navmesh/mesh_path.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "server/graph/navmesh/funnel.h"

namespace waypost {
namespace {

constexpr double kMaxSurfacePoints = 100'000;

Gate GateAwayFromWalls(const MeshView& view, SideId entry, double distance) {
  const Gate whole = GateInto(view.mesh(), entry);
  if (whole.left == whole.right) return whole;
  const double share = distance / Distance(whole.left, whole.right);
  double left = view.WallAtStartOf(entry) == kNoSide ? 0 : share;
  double right = view.WallAtEndOf(entry) == kNoSide ? 0 : share;
  if (left + right > 1) {
    left = left == right ? 0.5 : std::min(left, 1.0);
    right = 1 - left;
  }
  return {Between(whole.left, whole.right, left), Between(whole.left, whole.right, 1 - right)};
}

// Pulls the line again through narrower gates. It crosses each border about where it did.
std::vector<TurningPoint> KeepFromCorners(const MeshView& view, const Route& route,
                                          std::span<const TurningPoint> turns, double distance) {
  std::vector<TurningPoint> kept{turns.front()};
  std::vector<Gate> gates;
  std::vector<GateBend> bends;
  const auto pull_to = [&](uint32_t last_step, const TurningPoint& end) {
    const TurningPoint start = kept.back();
    gates.assign(1, {start.at, start.at});
    for (uint32_t step = start.step + 1; step <= last_step; ++step) {
      gates.push_back(GateAwayFromWalls(view, route[step].edge, distance));
    }
    gates.push_back({end.at, end.at});
    PullString(gates, bends);
    for (const GateBend& bend : bends) kept.push_back({start.step + bend.gate, bend.at});
    kept.back() = end;
  };
  for (size_t i = 1; i < turns.size(); ++i) {
    const auto [step, at] = turns[i];
    const bool enters = step != turns[i - 1].step;
    if (enters && IsLink(route[step])) {
      pull_to(step - 1, turns[i - 1]);
      kept.push_back(turns[i]);
    } else if (enters && IsBorder(view, route, step)) {
      const auto [left, right] = GateAwayFromWalls(view, route[step].edge, distance);
      pull_to(step - 1, {step, Between(left, right, NearestShare(left, right, at))});
    }
  }
  pull_to(turns.back().step, turns.back());
  return kept;
}

class PathShaper {
 public:
  PathShaper(const MeshView& view, const Route& route, const MeshPathOptions& options,
             std::vector<MeshLeg>* legs)
      : view_(view), mesh_(view.mesh()), route_(route), options_(options), legs_(legs) {}

  MeshPath Shape(std::span<const TurningPoint> turns, double start_height, double end_height) && {
    path_.points.reserve(turns.size());
    corner_ = {turns.front().at, start_height};
    at_ = corner_.at;
    path_.points.push_back({mesh_.ToPoint(corner_), route_.front().node});
    if (options_.surface_step > 0) ChooseSurfaceStep(turns);
    for (size_t i = 1; i < turns.size() && !ended_; ++i) {
      const Step step = route_[turns[i].step];
      if (turns[i].step != turns[i - 1].step && IsLink(step)) {
        TakeLink(LinkOf(step));
      } else {
        Walk(turns[i - 1].step, turns[i],
             i + 1 == turns.size() ? std::optional(end_height) : std::nullopt);
      }
    }
    return std::move(path_);
  }

 private:
  void ChooseSurfaceStep(std::span<const TurningPoint> turns) {
    double length = 0;
    for (size_t i = 1; i < turns.size(); ++i) {
      const bool link = turns[i].step != turns[i - 1].step && IsLink(route_[turns[i].step]);
      if (!link) length += Distance(turns[i - 1].at, turns[i].at);
    }
    // Rounding can part the points even of a path without length.
    until_step_ = path_.surface_step =
        std::max({options_.surface_step, length / kMaxSurfacePoints, Hair(turns.front().at)});
  }

  void TakeLink(uint32_t index) {
    const Mesh::Link& link = mesh_.links()[index];
    const double cost = view_.LinkCost(index);
    ended_ = path_.cost + cost > options_.max_cost;
    if (ended_) return;
    path_.cost += cost;
    last_leg_ = {};
    corner_ = link.end;
    at_ = link.end.at;
    path_.points.push_back({mesh_.ToPoint(link.end), link.edge.to,
                            Needs(link.edge.area, link.edge.needs), link.edge.area, true});
    if (legs_ == nullptr) return;
    legs_->push_back({link.edge.from, link.start.at});
    legs_->push_back({link.edge.to, at_, index});
  }

  // Goes straight to the next turn, and stops at the sides on the way that matter.
  void Walk(uint32_t step, const TurningPoint& to, std::optional<double> height) {
    const Flat from = at_;
    const bool ends = height.has_value();
    for (; step < to.step && !ended_; ++step) {
      const bool changes = ChangesGround(route_[step].node, route_[step + 1].node);
      const bool last = step + 1 == to.step;
      if (!changes && !follows_sides_ && !last) continue;
      const Gate gate = GateInto(mesh_, route_[step + 1].edge);
      // Most turns lie on the last side, and are told as a point of the polygon before it.
      if (last && !ends &&
          (to.at == gate.left || to.at == gate.right ||
           SamePlace(to.at,
                     Between(gate.left, gate.right, NearestShare(gate.left, gate.right, to.at))))) {
        return Cross(route_[step].node, to.at, true,
                     mesh_.HeightBeside(mesh_.twin(route_[step + 1].edge), to.at));
      }
      if (changes || follows_sides_)
        Cross(route_[step].node, CrossingOf(gate, from, to.at), changes, {});
    }
    if (!ended_) Cross(route_[step].node, to.at, true, height, ends);
  }

  bool ChangesGround(PolygonId from, PolygonId to) const {
    if (plain_) return false;
    const Navmesh& graph = view_.graph();
    if (mesh_.terrain(from) == mesh_.terrain(to) && !graph.IsEdited(from) && !graph.IsEdited(to)) {
      return false;
    }
    return graph.state(from).traits != graph.state(to).traits;
  }

  Spot OnSurface(PolygonId polygon, Flat at) const { return {at, mesh_.Height(polygon, at)}; }

  // Goes on to a place of `polygon`.
  void Cross(PolygonId polygon, Flat to, bool turns, std::optional<double> height,
             bool is_end = false) {
    if (const std::optional<Flat> end = EndBefore(polygon, to)) {
      to = *end;
      height.reset();
      turns = ended_ = true;
    }
    if (legs_ != nullptr) legs_->push_back({polygon, to});
    if (path_.surface_step > 0) {
      const double length = Distance(at_, to);
      for (; until_step_ < length; until_step_ += path_.surface_step) {
        Add(polygon, OnSurface(polygon, Between(at_, to, until_step_ / length)));
      }
      until_step_ = turns ? path_.surface_step : until_step_ - length;
    }
    at_ = to;
    if (!turns && !options_.every_side) return;
    const Spot spot = height ? Spot{to, *height} : OnSurface(polygon, to);
    if (turns && RunsOn(polygon, to)) {
      corner_ = last_leg_.start;
      path_.cost = last_leg_.cost_before;
      if (!options_.every_side && path_.surface_step == 0) path_.points.pop_back();
    }
    if ((!Add(polygon, spot, is_end) && SamePlace(corner_.at, to)) || !turns) return;
    last_leg_ = {polygon, corner_, path_.cost};
    path_.cost += view_.UnitCost(polygon) * Distance(std::exchange(corner_, spot), spot);
  }

  // Whether the last corner is no turn. A line along a border touches other ground at each vertex.
  bool RunsOn(PolygonId polygon, Flat to) const {
    const Flat from = last_leg_.start.at;
    const Flat way = to - from;
    return last_leg_.polygon != kNoNode &&
           std::abs(Turn(from, corner_.at, to)) <=
               10 * Hair(to) * (std::abs(way.x) + std::abs(way.y)) &&
           Dot(corner_.at - from, to - corner_.at) > 0 && !SamePlace(corner_.at, to) &&
           !ChangesGround(last_leg_.polygon, polygon);
  }

  // Where the path must end on the way to a place of `polygon`, if it must.
  std::optional<Flat> EndBefore(PolygonId polygon, Flat to) const {
    if (options_.goal_range == 0 && options_.max_cost == kInfinity) return std::nullopt;
    const auto spot = [&](double share) { return OnSurface(polygon, Between(at_, to, share)); };
    // Gives the shares just before and just after `passed` comes true.
    const auto bisect = [](double after, auto passed) {
      double before = 0;
      while (after - before > 1e-12) {
        const double middle = (before + after) / 2;
        (passed(middle) ? after : before) = middle;
      }
      return std::pair{before, after};
    };
    double end = kInfinity;
    const auto in_range = [&](double share) {
      return Distance(spot(share), options_.goal) <= options_.goal_range;
    };
    if (options_.goal_range > 0) {
      const double nearest = in_range(0) ? 0 : NearestShare(at_, to, options_.goal.at);
      if (in_range(nearest)) end = bisect(nearest, in_range).second;
    }
    const auto too_dear = [&](double share) {
      return path_.cost + view_.UnitCost(polygon) * Distance(corner_, spot(share)) >
             options_.max_cost;
    };
    if (too_dear(std::min(end, 1.0))) end = bisect(std::min(end, 1.0), too_dear).first;
    return end == kInfinity ? std::nullopt : std::optional(Between(at_, to, end));
  }

  Abilities Needs(uint32_t area, Abilities own) const {
    return own | view_.graph().area_table().needs(static_cast<AreaId>(area));
  }

  // Several sides may meet at one corner, which gets one point. The end may lie straight above it.
  bool Add(PolygonId polygon, const Spot& spot, bool is_end = false) {
    const Spot last = mesh_.ToSpot(path_.points.back().position);
    if (SamePlace(spot.at, last.at) && !(is_end && Distance(spot, last) > 1e3 * Hair(spot.at)))
      return false;
    const PolygonTraits traits = view_.graph().state(polygon).traits;
    path_.points.push_back({mesh_.ToPoint(spot), polygon, Needs(traits.area, traits.needs),
                            static_cast<AreaId>(traits.area)});
    return true;
  }

  const MeshView& view_;
  const PatchedMesh& mesh_;
  const Route& route_;
  const MeshPathOptions& options_;
  std::vector<MeshLeg>* legs_;
  const bool plain_ = mesh_.uploaded().content().terrains.size() == 1 &&
                      view_.graph().edited_states().empty() && view_.uneroded().patched().plain();
  const bool follows_sides_ = options_.every_side || options_.surface_step > 0 ||
                              options_.goal_range > 0 || options_.max_cost != kInfinity ||
                              legs_ != nullptr;
  MeshPath path_;
  Flat at_;
  // The last turning point, up to which the cost is counted.
  Spot corner_;
  // The line that ends there, unless that is a link.
  struct {
    PolygonId polygon = kNoNode;
    Spot start;
    double cost_before = 0;
  } last_leg_;
  double until_step_ = 0;
  bool ended_ = false;
};

}  // namespace

MeshPath ShapeMeshPath(const MeshView& view, const Route& route,
                       std::span<const TurningPoint> turns, double start_height, double end_height,
                       const MeshPathOptions& options, std::vector<MeshLeg>* legs) {
  std::vector<TurningPoint> kept;
  if (options.corner_distance > 0) {
    turns = kept = KeepFromCorners(view, route, turns, options.corner_distance);
  }
  return PathShaper(view, route, options, legs).Shape(turns, start_height, end_height);
}

}  // namespace waypost
