#include "server/runtime/toolbox/arena.h"

#include <utility>

#include "server/search/best_first.h"
#include "server/search/distance_heuristic.h"
#include "server/search/mesh_space.h"
#include "server/search/polygon_space.h"
#include "server/search/tracer.h"

namespace waypost {
namespace {

template <typename AnyView, typename Space, typename Heuristic>
class SpaceArena final : public Arena {
 public:
  SpaceArena(const AnyView& view, const EndPoints& ends, Space space, Heuristic heuristic)
      : view_(view), ends_(ends), space_(std::move(space)), heuristic_(std::move(heuristic)) {}

  NodeId start() const override { return kFromPoint ? view_.node_count() : ends_.start.node; }
  size_t node_count() const override { return size_t{view_.node_count()} + 1; }
  double Estimate(NodeId node) const override { return heuristic_(node); }
  bool IsEnd(NodeId node) const override { return ends_.targets.Find(node) != nullptr; }
  void ForEachMove(NodeId node, absl::FunctionRef<void(NodeId, double)> visit) const override {
    TraceExpansion(node);
    space_.Expand(node, node, visit);
  }

  Plan PlanAlong(std::span<const NodeId> nodes) const override {
    const NodeTable unused;
    Plan plan;
    plan.route = {{nodes.front(), kNoEdge}};
    for (const NodeId node : nodes.subspan(1)) space_.AppendStep(node, unused, plan.route);
    const Target* target = ends_.targets.Find(nodes.back());
    plan.outcome = target != nullptr ? Outcome::kFound : Outcome::kPartial;
    plan.goal = target != nullptr ? target->goal : 0;
    if constexpr (std::is_same_v<AnyView, WaypointView>) {
      if (view_.graph().mesh() != nullptr) EndOnMesh(*view_.graph().mesh(), plan);
    }
    plan.end = plan.route.back().node;
    plan.cost = RouteCost(view_, plan.route);
    return plan;
  }

 private:
  static constexpr bool kFromPoint = std::is_same_v<Space, MeshSpace>;

  void EndOnMesh(const Mesh& mesh, Plan& plan) const {
    Route& route = plan.route;
    const NodeId before = route.size() > 1 ? route[route.size() - 2].node : kNoNode;
    if (plan.outcome == Outcome::kFound) {
      const Spot from = before == kNoNode ? mesh.ToSpot(ends_.start.at) : mesh.stop(before).spot;
      const Arrival& arrival = *ends_.arrivals.NearestOn(route.back().node, from);
      plan.goal = arrival.goal;
      plan.arrival = mesh.ToPoint(arrival.point.spot);
      return;
    }
    if (const Step last = route.back(); mesh.IsStop(last.node)) {
      const PolygonId crossed = mesh.PolygonOfEdge(before, last.edge);
      view_.AppendMove(crossed != kNoNode ? crossed : mesh.stop(last.node).polygon, route);
    }
    plan.arrival = view_.graph().position(route.back().node);
  }

  const AnyView& view_;
  const EndPoints& ends_;
  Space space_;
  Heuristic heuristic_;
};

template <typename AnyView, typename Space, typename Heuristic>
std::unique_ptr<Arena> ArenaOf(const AnyView& view, const EndPoints& ends, Space space,
                               Heuristic heuristic) {
  return std::make_unique<SpaceArena<AnyView, Space, Heuristic>>(view, ends, std::move(space),
                                                                 std::move(heuristic));
}

template <typename AnyView>
auto DistanceToTargets(const AnyView& view, const EndPoints& ends, bool estimates) {
  return [distance = DistanceHeuristic(view, view.cost_floor().metric, ends.targets),
          estimates](NodeId node) { return estimates ? distance(node) : 0; };
}

}  // namespace

std::unique_ptr<Arena> MakeArena(const View& view, const EndPoints& ends, bool estimates) {
  const Mesh* mesh = MeshOf(view);
  if (mesh == nullptr) {
    return std::visit(
        [&]<typename AnyView>(const AnyView& kind) {
          return ArenaOf(kind, ends, ForwardSpace<AnyView>{kind},
                         DistanceToTargets(kind, ends, estimates));
        },
        view);
  }
  const auto& stops = std::get<WaypointView>(view);
  Box goals;
  for (const Arrival& arrival : ends.arrivals.all()) goals.Add(mesh->ToPoint(arrival.point.spot));
  const double scale = estimates ? stops.cost_floor().cost_per_length : 0;
  const auto estimate = [&stops, &ends, mesh, goals, scale](NodeId node) {
    if (!mesh->IsStop(node)) return 0.0;
    const Point at = node == stops.node_count() ? ends.start.at : stops.coordinates(node);
    return scale * Distance(Metric::kEuclidean, at, goals);
  };
  return ArenaOf(stops, ends,
                 MeshSpace{stops, {ends.start.node, mesh->ToSpot(ends.start.at)}, ends.arrivals},
                 estimate);
}

std::unique_ptr<Arena> MakeSteppingArena(const View& view, const EndPoints& ends) {
  if (MeshOf(view) == nullptr) return MakeArena(view, ends);
  const auto& stops = std::get<WaypointView>(view);
  return ArenaOf(stops, ends, PolygonSpace{stops}, DistanceToTargets(stops, ends, true));
}

}  // namespace waypost
