#pragma once

#include <memory>
#include <vector>

#include "server/graph/agent.h"
#include "server/graph/cost_census.h"
#include "server/graph/cost_floor.h"
#include "server/graph/navmesh/navmesh.h"
#include "server/graph/route.h"

namespace waypost {

// A step of a route over a navmesh enters its polygon by the side that its edge names, or by a
// link.
inline constexpr EdgeId kLinkEdge = EdgeId{1} << 31;
inline bool IsLink(Step step) { return step.edge >= kLinkEdge; }
inline uint32_t LinkOf(Step step) { return step.edge - kLinkEdge; }

// A navmesh as one agent finds it: a cost for each terrain, and nothing for each polygon. Searches
// measure lengths as seen from above. For an agent with a radius, its graph is eroded. Immutable.
// The navmesh must outlive it.
//
// Planners that know only nodes and moves go from the centre of a polygon, over the middle of a
// side or along a link, to the centre of the next. That picks the polygons to cross, and no more.
class MeshView {
 public:
  MeshView(const Navmesh& graph, const Agent& agent);
  MeshView(const Navmesh& graph, const MeshView& relative);

  const Navmesh& graph() const { return graph_; }
  const PatchedMesh& mesh() const { return mesh_; }
  bool eroded() const { return eroded_ != nullptr; }
  const Navmesh& uneroded() const { return uneroded_; }
  double radius() const { return rules_->radius; }
  // No id is as high. Most below it may be unused.
  NodeId node_count() const { return mesh_.polygon_limit(); }
  size_t bytes() const {
    return sizeof(*this) + sizeof(Rules) + HeapBytes(rules_->terrain_costs) +
           (eroded() ? mesh_.lazy_patches()->bytes() : 0);
  }

  // The cost of a unit of length, or of a link. A cost is infinite for what the agent cannot use.
  [[gnu::always_inline]] double UnitCost(PolygonId polygon) const {
    if (graph_.IsEdited(polygon)) [[unlikely]] {
      return EditedUnitCost(polygon);
    }
    return terrain_costs_[mesh_.is_piece(polygon) ? mesh_.piece(polygon).terrain
                                                  : mesh_.uploaded().terrain(polygon)];
  }
  double UnitCost(const PolygonState& state) const { return UnitCostOf(rules_->mobility, state); }
  double LinkCost(uint32_t link) const {
    const Edge& edge = mesh_.links()[link].edge;
    return CanUse(edge.from) && CanUse(edge.to) ? rules_->mobility.Cost(edge) : kInfinity;
  }
  bool CanUse(PolygonId polygon) const {
    return polygon != kNoNode && UnitCost(polygon) != kInfinity;
  }
  // It takes the ids of other versions too.
  bool CanStandOn(NodeId node) const { return mesh_.Has(node) && CanUse(node); }
  // Of the polygons that the agent can use.
  const CostCensus& unit_costs() const { return unit_costs_; }

  bool uniform() const { return unit_costs_.uniform(); }

  const CostFloor& cost_floor() const { return cost_floor_; }
  // No path costs less for each unit of distance, though it takes every shortcut.
  double least_cost_per_length() const { return least_cost_per_length_; }
  Point coordinates(NodeId node) const {
    const Flat centre = !mesh_.is_piece(node) || mesh_.Has(node) ? mesh_.Centre(node) : Flat();
    return {centre.x, centre.y};
  }

  double StepCost(NodeId from, Step step) const;
  // These call `visit(neighbour, cost)` for each move from, or into, a polygon.
  template <typename Visit>
  void ForEachMove(NodeId node, Visit visit) const {
    ForEachStep(node, [&](Step step) { visit(step.node, StepCost(node, step)); });
  }
  template <typename Visit>
  void ForEachMoveInto(NodeId node, Visit visit) const {
    if (!CanStandOn(node)) return;
    for (const SideId id : mesh_.sides(node)) {
      if (const PolygonId from = mesh_.neighbour(id); CanUse(from)) {
        visit(from, StepCost(from, {node, id}));
      }
    }
    for (const uint32_t link : mesh_.LinksInto(node)) {
      const PolygonId from = mesh_.links()[link].edge.from;
      if (LinkCost(link) != kInfinity) visit(from, StepCost(from, {node, kLinkEdge + link}));
    }
  }
  // Callers know only uploaded polygons, so one piece stands for each.
  template <typename Visit>
  void ForEachStandingRun(Visit visit) const {
    for (PolygonId origin = 0; origin < mesh_.uploaded().polygon_count(); ++origin) {
      if (const PolygonId piece = MainPiece(origin); piece != kNoNode) visit(piece, 1);
    }
  }
  // The largest of an uploaded polygon's pieces that the agent can use, or kNoNode.
  PolygonId MainPiece(PolygonId origin) const;

  // Extends a route by the cheapest single move to `node`.
  void AppendMove(NodeId node, Route& route) const;

  // Goes round the start of a side, through polygons that the agent can use, and gives the side
  // that stops it: a wall, a fork, or one with a polygon behind it that the agent cannot use. That
  // is the same from anywhere on the way. kNoSide if nothing does.
  SideId WallAtStartOf(SideId first) const;
  // The same for its end.
  SideId WallAtEndOf(SideId id) const {
    return mesh_.flags(id).forks ? mesh_.twin(id) : WallAtStartOf(mesh_.Next(id));
  }

 private:
  // What no edit changes.
  struct Rules {
    Mobility mobility;
    double radius = 0;
    std::vector<double> terrain_costs = {};
  };

  template <typename Visit>
  void ForEachStep(NodeId node, Visit visit) const {
    if (!CanStandOn(node)) return;
    for (const SideId id : mesh_.sides(node)) {
      if (const PolygonId next = mesh_.neighbour(id); CanUse(next)) visit({next, mesh_.twin(id)});
    }
    for (const uint32_t link : mesh_.LinksFrom(node)) {
      if (LinkCost(link) != kInfinity) visit({mesh_.links()[link].edge.to, kLinkEdge + link});
    }
  }
  [[gnu::noinline]] double EditedUnitCost(PolygonId polygon) const {
    return UnitCost(graph_.state(polygon));
  }
  void Recount(const Navmesh& before, PolygonId origin);
  void SetCostFloor();

  const Navmesh& uneroded_;
  const std::shared_ptr<const Navmesh> eroded_;
  const Navmesh& graph_ = eroded_ != nullptr ? *eroded_ : uneroded_;
  const PatchedMesh& mesh_ = graph_.patched();
  std::shared_ptr<const Rules> rules_;
  const double* terrain_costs_ = nullptr;
  CostCensus unit_costs_;
  CostFloor cost_floor_;
  double least_cost_per_length_ = 0;
};

}  // namespace waypost
