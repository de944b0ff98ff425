#include <algorithm>

#include "server/graph/delta.h"
#include "server/graph/least_cost.h"
#include "server/graph/navmesh/erosion/erosion.h"

namespace waypost {
namespace {

// Only paint can make ground cheaper by coming.
bool CutsMayLower(const Navmesh& before, const Navmesh& after, PolygonId polygon) {
  const auto was = before.cuts().On(polygon);
  const auto is = after.cuts().On(polygon);
  size_t kept = 0;
  for (const auto& cut : is) {
    if (kept < was.size() && was[kept] == cut) {
      ++kept;
    } else if (cut->key.kind == Cut::Kind::kPaint) {
      return true;
    }
  }
  return kept < was.size() || (!is.empty() && before.state(polygon) != after.state(polygon));
}

void NotePieces(const MeshView& before, PolygonId polygon, Delta& delta) {
  delta.nodes_changed = true;
  const PatchedMesh& mesh = before.mesh();
  const Patch* patch =
      mesh.lazy_patches() != nullptr ? mesh.lazy_patches()->Peek(polygon) : mesh.PatchOf(polygon);
  if (patch != nullptr)
    mesh.ForEachPieceOf(*patch, [&](PolygonId id) { delta.gone.push_back(id); });
}

void CompareLinks(const MeshView& before, const MeshView& after, Delta& delta) {
  after.mesh().links().ForEachDifference(before.mesh().links(), [&](uint32_t id) {
    const Mesh::Link& was = before.mesh().links()[id];
    const Mesh::Link& is = after.mesh().links()[id];
    const bool moved = was.start != is.start || was.end != is.end;
    const double cost = after.LinkCost(id);
    const bool lowered = cost != kInfinity && (moved || cost < before.LinkCost(id));
    delta.nodes_changed = true;
    for (const auto& [view, edge] : {std::pair{&before, was.edge}, {&after, is.edge}}) {
      if (edge.from == kNoNode) continue;
      for (const PolygonId end : {edge.from, edge.to}) {
        delta.links.push_back({view->mesh().origin(end), view->mesh().origin(end), lowered});
      }
    }
  });
}

}  // namespace

Delta CompareKind(const MeshView& before, const MeshView& after) {
  Delta delta;
  const Navmesh& old = before.uneroded();
  const Navmesh& now = after.uneroded();
  now.ForEachChangedPolygon(old, [&](PolygonId polygon) {
    const double was = before.UnitCost(old.state(polygon));
    const double is = after.UnitCost(now.state(polygon));
    const bool recut = old.patched().PatchOf(polygon) != now.patched().PatchOf(polygon);
    if (is == was && !recut) return;
    if (recut && !after.eroded()) NotePieces(before, polygon, delta);
    delta.links.push_back({polygon, polygon, is < was || CutsMayLower(old, now, polygon)});
  });
  if (after.eroded()) {
    const bool lowered = std::ranges::any_of(delta.links, &Delta::Link::lowered);
    ForEachErodedApart(before.graph(), after.graph(), [&](PolygonId polygon) {
      NotePieces(before, polygon, delta);
      delta.links.push_back({polygon, polygon, lowered});
    });
  }
  CompareLinks(before, after, delta);
  std::ranges::sort(delta.links, {},
                    [](const Delta::Link& link) { return std::pair(link.from, !link.lowered); });
  delta.links.erase(std::ranges::unique(delta.links, {}, &Delta::Link::from).begin(),
                    delta.links.end());
  delta.lowered = std::ranges::any_of(delta.links, &Delta::Link::lowered);
  return delta;
}

bool HasChanged(const Delta& delta, const MeshView& view, PolygonId polygon) {
  return std::ranges::binary_search(delta.links, view.mesh().origin(polygon), {},
                                    &Delta::Link::from);
}

bool CrossesChange(const Delta& delta, const View& view, const Route& route) {
  return std::ranges::any_of(
      route, [&](Step step) { return HasChanged(delta, std::get<MeshView>(view), step.node); });
}

bool CanWalk(const MeshView& view, NodeId /*from*/, Step step) {
  return view.CanStandOn(step.node);
}

// It holds for taut paths too, since a path may touch any part of a polygon.
double CheapestThrough(const Delta& delta, const MeshView& view, const Box& start,
                       const Box& goals) {
  const Mesh& mesh = view.mesh().uploaded();
  double cheapest = kInfinity;
  for (const Delta::Link& link : delta.links) {
    if (!link.lowered) continue;
    Box box;
    for (const SideId id : mesh.outline(link.from))
      box.Add({mesh.start(id).at.x, mesh.start(id).at.y});
    cheapest = std::min(cheapest, LeastCost(view.cost_floor(), start, box) +
                                      LeastCost(view.cost_floor(), box, goals));
  }
  return cheapest;
}

void ForEachChangedNode(const Delta& delta, const MeshView& view,
                        absl::FunctionRef<void(NodeId)> visit) {
  const PatchedMesh& mesh = view.mesh();
  std::ranges::for_each(delta.gone, visit);
  const auto visit_pieces = [&](PolygonId origin) {
    visit(origin);
    if (const Patch* patch = mesh.PatchOf(origin)) mesh.ForEachPieceOf(*patch, visit);
  };
  for (const Delta::Link& changed : delta.links) {
    visit_pieces(changed.from);
    for (const SideId id : mesh.uploaded().sides(changed.from)) {
      if (mesh.uploaded().side(id).twin != kNoSide) visit_pieces(mesh.uploaded().neighbour(id));
    }
    mesh.ForEachPiece(changed.from, [&](PolygonId polygon) {
      for (const uint32_t link : mesh.LinksFrom(polygon)) visit(mesh.links()[link].edge.to);
      for (const uint32_t link : mesh.LinksInto(polygon)) visit(mesh.links()[link].edge.from);
    });
  }
}

}  // namespace waypost
