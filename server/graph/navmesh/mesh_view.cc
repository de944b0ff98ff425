#include "server/graph/navmesh/mesh_view.h"

#include <algorithm>
#include <utility>

namespace waypost {
namespace {

double UnitCostFor(const Mobility& mobility, const PolygonState& state) {
  const PolygonTraits& traits = state.traits;
  return mobility.Cost({0, 0, traits.cost, traits.needs, static_cast<AreaId>(traits.area),
                        state.shut, traits.blocked});
}

}  // namespace

MeshView::MeshView(const Navmesh& graph, const Agent& agent) : graph_(graph), mesh_(graph.mesh()) {
  Rules rules{Mobility(agent, graph.area_table())};
  rules.terrain_costs.reserve(mesh_.content().terrains.size());
  for (const PolygonTraits& traits : mesh_.content().terrains) {
    const double cost = UnitCostFor(rules.mobility, {traits});
    const uint32_t count = mesh_.terrain_counts()[rules.terrain_costs.size()];
    if (cost != kInfinity && count > 0) unit_costs_.Add(cost, count);
    rules.terrain_costs.push_back(cost);
  }
  rules_ = std::make_shared<const Rules>(std::move(rules));
  terrain_costs_ = rules_->terrain_costs.data();
  graph.edited_states().ForEach([&](PolygonId polygon, const PolygonState& state) {
    Recount(graph.UploadedState(polygon), state);
  });
  SetCostFloor();
}

MeshView::MeshView(const Navmesh& graph, const MeshView& relative)
    : graph_(graph),
      mesh_(graph.mesh()),
      rules_(relative.rules_),
      terrain_costs_(relative.terrain_costs_),
      unit_costs_(relative.unit_costs_),
      cost_floor_(relative.cost_floor_),
      least_cost_per_length_(relative.least_cost_per_length_) {
  graph.edited_states().ForEachDifference(relative.graph_.edited_states(), [&](PolygonId polygon) {
    Recount(relative.graph_.state(polygon), graph.state(polygon));
  });
  if (unit_costs_.Floor() != cost_floor_.cost_per_length) SetCostFloor();
}

double MeshView::UnitCost(const PolygonState& state) const {
  return UnitCostFor(rules_->mobility, state);
}

void MeshView::Recount(const PolygonState& was, const PolygonState& is) {
  if (const double cost = UnitCost(was); cost != kInfinity) unit_costs_.Remove(cost);
  if (const double cost = UnitCost(is); cost != kInfinity) unit_costs_.Add(cost);
}

// It counts links whose ends are blocked too, so that no door changes it.
void MeshView::SetCostFloor() {
  cost_floor_ = {};
  least_cost_per_length_ = cost_floor_.cost_per_length = unit_costs_.Floor();
  for (const Mesh::Link& link : mesh_.links()) {
    const double cost = rules_->mobility.Cost(link.edge);
    const double length = Distance(link.start.at, link.end.at);
    if (!Cheaper(cost, cost_floor_.cost_per_length * length)) continue;
    cost_floor_.shortcut_entries.Add({link.start.at.x, link.start.at.y});
    cost_floor_.shortcut_exits.Add({link.end.at.x, link.end.at.y});
    cost_floor_.cheapest_shortcut = std::min(cost_floor_.cheapest_shortcut, cost);
    least_cost_per_length_ = std::min(least_cost_per_length_, cost / length);
  }
}

double MeshView::StepCost(NodeId from, Step step) const {
  if (!CanUse(from) || !CanUse(step.node)) return kInfinity;
  const auto walk = [this](PolygonId polygon, Flat at) {
    return UnitCost(polygon) * Distance(mesh_.Centre(polygon), at);
  };
  if (IsLink(step)) {
    const Mesh::Link& link = mesh_.links()[LinkOf(step)];
    return walk(from, link.start.at) + LinkCost(LinkOf(step)) + walk(step.node, link.end.at);
  }
  // Twins need not match exactly, and a move must cost the same both ways.
  const SideId side = std::min(step.edge, mesh_.side(step.edge).twin);
  const Flat middle = (mesh_.start(side).at + mesh_.end(side).at) * 0.5;
  return walk(from, middle) + walk(step.node, middle);
}

void MeshView::AppendMove(NodeId node, Route& route) const {
  const NodeId from = route.back().node;
  std::pair best{kInfinity, kNoEdge};
  ForEachStep(from, [&](Step step) {
    if (step.node == node) best = std::min(best, {StepCost(from, step), step.edge});
  });
  route.push_back({node, best.second});
}

SideId MeshView::WallAtStartOf(SideId first) const {
  SideId side = first;
  do {
    if (mesh_.side(side).forks != 0 || !CanUse(mesh_.neighbour(side))) return side;
    side = mesh_.Next(mesh_.side(side).twin);
  } while (side != first);
  return kNoSide;
}

}  // namespace waypost
