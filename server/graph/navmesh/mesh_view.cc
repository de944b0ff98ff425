#include "server/graph/navmesh/mesh_view.h"

#include <algorithm>
#include <utility>

#include "server/graph/navmesh/erosion/erosion.h"

namespace waypost {

MeshView::MeshView(const Navmesh& graph, const Agent& agent)
    : uneroded_(graph),
      eroded_(agent.radius > 0 ? std::make_shared<const Navmesh>(Erode(graph, agent)) : nullptr) {
  Rules rules{Mobility(agent, graph.area_table()), agent.radius};
  const Mesh& mesh = graph.mesh();
  rules.terrain_costs.reserve(mesh.content().terrains.size());
  for (const PolygonTraits& traits : mesh.content().terrains) {
    const double cost = UnitCostOf(rules.mobility, {traits});
    const uint32_t count = mesh.terrain_counts()[rules.terrain_costs.size()];
    if (cost != kInfinity && count > 0) unit_costs_.Add(cost, count);
    rules.terrain_costs.push_back(cost);
  }
  rules_ = std::make_shared<const Rules>(std::move(rules));
  terrain_costs_ = rules_->terrain_costs.data();
  if (!graph.edited_states().empty() || !graph.patched().plain()) {
    const Navmesh unedited = graph.Unedited();
    graph.ForEachChangedPolygon(unedited, [&](PolygonId polygon) { Recount(unedited, polygon); });
  }
  SetCostFloor();
}

MeshView::MeshView(const Navmesh& graph, const MeshView& relative)
    : uneroded_(graph),
      eroded_(relative.eroded() ? std::make_shared<const Navmesh>(ErodeLike(graph, relative.graph_))
                                : nullptr),
      rules_(relative.rules_),
      terrain_costs_(relative.terrain_costs_),
      unit_costs_(relative.unit_costs_),
      cost_floor_(relative.cost_floor_),
      least_cost_per_length_(relative.least_cost_per_length_) {
  graph.ForEachChangedPolygon(relative.uneroded_,
                              [&](PolygonId polygon) { Recount(relative.uneroded_, polygon); });
  bool links_changed = false;
  mesh_.links().ForEachDifference(relative.mesh_.links(), [&](uint32_t) { links_changed = true; });
  if (links_changed || unit_costs_.Floor() != cost_floor_.cost_per_length) SetCostFloor();
}

// Ground that erosion takes away is counted too.
void MeshView::Recount(const Navmesh& before, PolygonId origin) {
  before.patched().ForEachPiece(origin, [&](PolygonId polygon) {
    if (const double cost = UnitCost(before.state(polygon)); cost != kInfinity) {
      unit_costs_.Remove(cost);
    }
  });
  uneroded_.patched().ForEachPiece(origin, [&](PolygonId polygon) {
    if (const double cost = UnitCost(uneroded_.state(polygon)); cost != kInfinity) {
      unit_costs_.Add(cost);
    }
  });
}

PolygonId MeshView::MainPiece(PolygonId origin) const {
  std::pair<double, PolygonId> largest{-kInfinity, kNoNode};
  mesh_.ForEachPiece(origin, [&](PolygonId polygon) {
    if (!CanUse(polygon)) return;
    const Flat first = mesh_.start(mesh_.first_side(polygon));
    double area = 0;
    for (const SideId id : mesh_.outline(polygon))
      area += Turn(first, mesh_.start(id), mesh_.end(id));
    if (area > largest.first) largest = {area, polygon};
  });
  return largest.second;
}

// It counts links whose ends are blocked too, so that no door changes it.
void MeshView::SetCostFloor() {
  cost_floor_ = {};
  least_cost_per_length_ = cost_floor_.cost_per_length = unit_costs_.Floor();
  for (uint32_t id = 0; id < mesh_.links().limit(); ++id) {
    const Mesh::Link& link = mesh_.links()[id];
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
  if (!CanStandOn(from) || !CanStandOn(step.node)) return kInfinity;
  const auto walk = [this](PolygonId polygon, Flat at) {
    return UnitCost(polygon) * Distance(mesh_.Centre(polygon), at);
  };
  if (IsLink(step)) {
    const Mesh::Link& link = mesh_.links()[LinkOf(step)];
    return walk(from, link.start.at) + LinkCost(LinkOf(step)) + walk(step.node, link.end.at);
  }
  // Twins need not match exactly, and a move must cost the same both ways.
  const SideId side = std::min(step.edge, mesh_.twin(step.edge));
  const Flat middle = (mesh_.start(side) + mesh_.end(side)) * 0.5;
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
    if (mesh_.flags(side).forks || !CanUse(mesh_.neighbour(side))) return side;
    side = mesh_.Next(mesh_.twin(side));
  } while (side != first);
  return kNoSide;
}

}  // namespace waypost
