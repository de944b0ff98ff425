#include "server/graph/navmesh/mesh_path.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "server/graph/navmesh/funnel.h"
#include "server/graph/navmesh/mesh_corner.h"

namespace waypost {
namespace {

// Past this, a path gets no more points from following the surface.
constexpr size_t kMaxSurfacePoints = 100'000;
// Each round takes the path past at least one vertex, and far fewer are usual.
constexpr int kMaxRoundsOfSlipping = 256;

// A stretch between links: polygon i lies between gates i and i + 1.
struct Walk {
  std::vector<PolygonId> polygons;
  std::vector<Gate> gates;
  // The side that each gate is, and where the route crossed it.
  std::vector<SideId> sides;
  std::vector<Spot> stops;
};

class PathPuller {
 public:
  PathPuller(const WaypointView& view, const MeshPathOptions& options, std::vector<MeshLeg>* legs)
      : view_(view), graph_(view.graph()), mesh_(*graph_.mesh()), options_(options), legs_(legs) {}

  MeshPath Pull(const Route& route, const Spot& start, const Spot& end) && {
    walk_.polygons.reserve(route.size());
    walk_.gates.reserve(route.size() + 1);
    walk_.sides.reserve(route.size() + 1);
    walk_.stops.reserve(route.size() + 1);
    path_.points.reserve(route.size());
    path_.points.push_back({mesh_.ToPoint(start), route.front().node});
    BeginWalk(route.front().node, start);
    for (size_t i = 1; i < route.size(); ++i) {
      const NodeId from = route[i - 1].node;
      const PolygonId polygon = mesh_.PolygonOfEdge(from, route[i].edge);
      if (polygon == kNoNode) {
        if (EndWalk(mesh_.stop(from).spot)) return std::move(path_);
        TakeLink(graph_.edge({from, route[i].edge}));
      } else if (polygon != walk_.polygons.back()) {
        const Mesh::Stop& stop = mesh_.stop(from);
        Leave(stop.polygon == polygon ? mesh_.side(stop.side).twin : stop.side, stop.spot);
      }
    }
    EndWalk(end);
    return std::move(path_);
  }

 private:
  void BeginWalk(PolygonId polygon, const Spot& start) {
    walk_.polygons.assign(1, polygon);
    walk_.gates.assign(1, {start, start});
    walk_.sides.assign(1, kNoSide);
    walk_.stops.assign(1, start);
  }

  void TakeLink(const Edge& link) {
    const Mesh::Stop& exit = mesh_.stop(link.to);
    path_.cost += view_.EdgeCost(link);
    path_.points.push_back(
        {mesh_.ToPoint(exit.spot), exit.polygon, NeedsOf(link), link.area, true});
    if (legs_ != nullptr) legs_->push_back({exit.polygon, exit.spot.at, view_.EdgeCost(link)});
    BeginWalk(exit.polygon, exit.spot);
  }

  // Going into a polygon and straight back is undone, unless that polygon is cheaper.
  void Leave(SideId side, const Spot& stop) {
    const PolygonId polygon = mesh_.neighbour(side);
    if (walk_.sides.back() == mesh_.side(side).twin &&
        view_.UnitCost(polygon) <= view_.UnitCost(walk_.polygons.back())) {
      walk_.polygons.pop_back();
      walk_.gates.pop_back();
      walk_.sides.pop_back();
      walk_.stops.pop_back();
      return;
    }
    walk_.gates.push_back(GateOf(side));
    walk_.sides.push_back(side);
    walk_.stops.push_back(stop);
    walk_.polygons.push_back(polygon);
  }

  // The sides crossed on a whole turn round the vertex where the line bends, against the way that
  // it went; none if a wall or ground of another cost is in the way.
  std::vector<SideId> TurnBackRound(size_t gate, const Spot& bend) const {
    const SideId first = mesh_.side(walk_.sides[gate]).twin;
    const bool on_left = bend == walk_.gates[gate].left;
    if (WallAtStartOf(view_, on_left ? first : walk_.sides[gate]) != kNoSide) return {};
    std::vector<SideId> sides;
    for (SideId side = first; sides.empty() || side != first;) {
      if (view_.UnitCost(mesh_.neighbour(side)) != view_.UnitCost(walk_.polygons[gate])) return {};
      sides.push_back(side);
      const SideId twin = mesh_.side(side).twin;
      side = on_left ? mesh_.Next(twin) : mesh_.Previous(twin);
    }
    return sides;
  }

  // A bend at a vertex in the open is needless. This moves the walk to the other side of each such
  // vertex, and gives whether there was one.
  bool SlipPastOpenVertices(const std::vector<Crossing>& line) {
    std::vector<std::pair<size_t, std::vector<SideId>>> turns;
    for (size_t gate = 1; gate + 1 < line.size(); ++gate) {
      if (!line[gate].bends) continue;
      std::vector<SideId> sides = TurnBackRound(gate, line[gate].spot);
      if (!sides.empty()) turns.emplace_back(gate, std::move(sides));
    }
    if (turns.empty()) return false;
    const Walk old = walk_;
    BeginWalk(old.polygons.front(), old.stops.front());
    auto turn = turns.begin();
    for (size_t gate = 1; gate < old.sides.size(); ++gate) {
      Leave(old.sides[gate], old.stops[gate]);
      if (turn == turns.end() || turn->first != gate) continue;
      for (const SideId side : (turn++)->second) Leave(side, line[gate].spot);
    }
    walk_.gates.push_back(old.gates.back());
    return true;
  }

  static double LengthOf(const std::vector<Crossing>& line) {
    double length = 0;
    for (size_t i = 1; i < line.size(); ++i)
      length += Distance(line[i - 1].spot.at, line[i].spot.at);
    return length;
  }

  Gate GateOf(SideId side) const {
    const Gate whole{mesh_.end(side), mesh_.side(side).start};
    if (options_.corner_distance == 0) return whole;
    const double share = options_.corner_distance / Distance(whole.left.at, whole.right.at);
    double left = WallAtStartOf(view_, mesh_.Next(side)) == kNoSide ? 0 : share;
    double right = WallAtStartOf(view_, side) == kNoSide ? 0 : share;
    if (left + right > 1) {
      left = left == right ? 0.5 : std::min(left, 1.0);
      right = 1 - left;
    }
    return {Between(whole.left, whole.right, left), Between(whole.left, whole.right, 1 - right)};
  }

  // Gives true if the path came within range of the goal.
  bool EndWalk(const Spot& end) {
    walk_.gates.push_back({end, end});
    std::vector<Crossing> line = PullString(walk_.gates);
    for (int round = 0; round < kMaxRoundsOfSlipping && SlipPastOpenVertices(line); ++round) {
      const double before = LengthOf(line);
      line = PullString(walk_.gates);
      if (LengthOf(line) >= before) break;
    }
    if (!view_.unit_costs().uniform()) KeepToCheapGround(line);
    const bool arrived = options_.goal_range > 0 && CutAtRange(line);
    path_.cost += CostOf(line);
    Emit(line);
    return arrived;
  }

  // A taut line knows nothing of cost, so one that changes ground where the route did may be
  // cheaper.
  void KeepToCheapGround(std::vector<Crossing>& line) {
    bool varied = false;
    for (size_t i = 1; i < walk_.polygons.size(); ++i) {
      if (view_.UnitCost(walk_.polygons[i - 1]) == view_.UnitCost(walk_.polygons[i])) continue;
      Gate& gate = walk_.gates[i];
      gate.left = gate.right = Between(
          gate.left, gate.right, NearestShare(gate.left.at, gate.right.at, walk_.stops[i].at));
      varied = true;
    }
    if (!varied) return;
    std::vector<Crossing> pinned = PullString(walk_.gates);
    if (CostOf(pinned) < CostOf(line)) line = std::move(pinned);
  }

  Spot OnSurface(size_t piece, const std::vector<Crossing>& line, double share) const {
    const Flat at = Between(line[piece].spot, line[piece + 1].spot, share).at;
    return {at, mesh_.Height(walk_.polygons[piece], at)};
  }

  bool CutAtRange(std::vector<Crossing>& line) const {
    for (size_t piece = 0; piece + 1 < line.size(); ++piece) {
      const auto in_range = [&](double share) {
        return Distance(OnSurface(piece, line, share), options_.goal) <= options_.goal_range;
      };
      double inside = in_range(0) ? 0
                                  : NearestShare(line[piece].spot.at, line[piece + 1].spot.at,
                                                 options_.goal.at);
      if (!in_range(inside)) continue;
      for (double outside = 0; inside - outside > 1e-12;) {
        const double middle = (inside + outside) / 2;
        (in_range(middle) ? inside : outside) = middle;
      }
      line[piece + 1] = {OnSurface(piece, line, inside), true};
      line.resize(piece + 2);
      return true;
    }
    return false;
  }

  Abilities NeedsOf(const Edge& edge) const {
    return edge.needs | graph_.area_table().needs(edge.area);
  }

  bool IsTurningPoint(const std::vector<Crossing>& line, size_t i) const {
    if (line[i].bends || plain_) return line[i].bends;
    const Edge& before = graph_.edge({walk_.polygons[i - 1], 0});
    const Edge& after = graph_.edge({walk_.polygons[i], 0});
    return before.area != after.area || before.needs != after.needs || before.cost != after.cost;
  }

  double CostOf(const std::vector<Crossing>& line) const {
    double cost = 0;
    for (size_t i = 1, last = 0; i < line.size(); ++i) {
      if (!IsTurningPoint(line, i)) continue;
      cost += Distance(line[std::exchange(last, i)].spot, line[i].spot) *
              view_.UnitCost(walk_.polygons[i - 1]);
    }
    return cost;
  }

  void Emit(const std::vector<Crossing>& line) {
    double until_step = options_.surface_step;
    for (size_t i = 1; i < line.size(); ++i) {
      const PolygonId polygon = walk_.polygons[i - 1];
      if (legs_ != nullptr) legs_->push_back({polygon, line[i].spot.at});
      if (options_.surface_step > 0) {
        const double length = Distance(line[i - 1].spot.at, line[i].spot.at);
        for (; until_step < length && path_.points.size() < kMaxSurfacePoints;
             until_step += options_.surface_step) {
          Add(polygon, OnSurface(i - 1, line, until_step / length));
        }
        until_step -= length;
      }
      if (IsTurningPoint(line, i)) {
        until_step = options_.surface_step;
      } else if (!options_.every_side) {
        continue;
      }
      Add(polygon,
          i + 1 == line.size() || mesh_.level() ? line[i].spot : OnSurface(i - 1, line, 1));
    }
  }

  // Several gates may meet at one corner.
  void Add(PolygonId polygon, const Spot& spot) {
    const Spot last = mesh_.ToSpot(path_.points.back().position);
    if (Distance(last.at, spot.at) <= Hair(spot.at)) return;
    const Edge& state = graph_.edge({polygon, 0});
    path_.points.push_back({mesh_.ToPoint(spot), polygon, NeedsOf(state), state.area});
  }

  const WaypointView& view_;
  const WaypointGraph& graph_;
  const Mesh& mesh_;
  const MeshPathOptions& options_;
  std::vector<MeshLeg>* legs_;
  // Whether every usable polygon has the same area, needs and cost.
  const bool plain_ = graph_.plain() && view_.unit_costs().uniform();
  Walk walk_;
  MeshPath path_;
};

}  // namespace

MeshPath PullPath(const WaypointView& view, const Route& route, const Spot& start, const Spot& end,
                  const MeshPathOptions& options, std::vector<MeshLeg>* legs) {
  return PathPuller(view, options, legs).Pull(route, start, end);
}

}  // namespace waypost
