#include "server/graph/delta.h"

#include <algorithm>
#include <tuple>

#include "server/graph/grid/cell_boxes.h"

namespace waypost {
namespace {

Delta CompareKind(const GridView& before, const GridView& after) {
  const Grid& grid = after.graph();
  CellBoxes raised;
  CellBoxes lowered;
  after.open().ForEachDifference(
      before.open(), [&](Cell cell) { (after.IsOpen(cell) ? lowered : raised).Add(cell); });
  grid.ForEachRetypedCell(before.graph(), [&](Cell cell) {
    if (!before.IsOpen(cell) || !after.IsOpen(cell)) return;
    const double was = before.EntryCost(grid.node(cell));
    const double is = after.EntryCost(grid.node(cell));
    if (is != was) (is < was ? lowered : raised).Add(cell);
  });

  Delta delta;
  delta.lowered = !lowered.boxes().empty();
  delta.regions.reserve(lowered.boxes().size() + raised.boxes().size());
  for (const CellBoxes* changed : {&lowered, &raised}) {
    for (const CellBox& box : changed->boxes()) {
      // A cell also decides the diagonal moves that pass it.
      delta.regions.push_back({box.Widened(1, grid.width(), grid.height()), changed == &lowered});
    }
  }
  return delta;
}

// The cheapest move to each neighbour, ordered by neighbour.
std::vector<std::pair<NodeId, double>> CheapestMoves(const WaypointView& view, NodeId node) {
  std::vector<std::pair<NodeId, double>> moves;
  if (node >= view.node_count()) return moves;
  view.ForEachMove(node, [&](NodeId next, double cost) { moves.emplace_back(next, cost); });
  std::ranges::sort(moves);
  const auto dearer = std::ranges::unique(moves, {}, &std::pair<NodeId, double>::first);
  moves.erase(dearer.begin(), dearer.end());
  return moves;
}

// Routes name edges, so an edge that took another's place has changed even at the same cost.
void CompareEdges(const WaypointView& before, const WaypointView& after, NodeId node,
                  Delta& delta) {
  const auto move = [node](const WaypointView& view, size_t id) {
    std::pair found{kNoNode, kInfinity};
    if (node >= view.node_count() || id >= view.graph().EdgesFrom(node).size()) return found;
    const Edge& edge = view.graph().EdgesFrom(node)[id];
    return view.EdgeCost(edge) == kInfinity ? found : std::pair{edge.to, view.EdgeCost(edge)};
  };
  const auto count = [node](const WaypointView& view) {
    return node < view.node_count() ? view.graph().EdgesFrom(node).size() : 0;
  };
  const auto cheapest = CheapestMoves(before, node);
  for (size_t id = 0; id < std::max(count(before), count(after)); ++id) {
    const auto was = move(before, id);
    const auto is = move(after, id);
    if (is == was) continue;
    if (was.first != kNoNode && was.first != is.first) delta.links.push_back({node, was.first});
    if (is.first == kNoNode) continue;
    const auto rival = std::ranges::lower_bound(cheapest, std::pair{is.first, 0.0});
    const bool lowered =
        rival == cheapest.end() || rival->first != is.first || is.second < rival->second;
    delta.links.push_back({node, is.first, lowered});
    delta.lowered = delta.lowered || lowered;
  }
}

Delta CompareKind(const WaypointView& before, const WaypointView& after) {
  Delta delta;
  after.graph().ForEachTouchedNode(before.graph(), [&](NodeId node) {
    const auto identity = [node](const WaypointGraph& graph) {
      if (node >= graph.node_count() || !graph.exists(node)) return std::tuple{false, 0UL, Point()};
      return std::tuple{true, graph.id(node), graph.position(node)};
    };
    if (identity(before.graph()) != identity(after.graph())) delta.nodes_changed = true;
    CompareEdges(before, after, node, delta);
  });
  if (before.node_count() != after.node_count()) delta.nodes_changed = true;
  return delta;
}

bool CanWalk(const GridView& view, NodeId from, Step step) {
  const Grid& grid = view.graph();
  if (step.edge != kNoEdge) return view.CanStandOn(step.node);
  const Cell end = grid.cell(step.node);
  const Cell heading = Heading(end - grid.cell(from));
  const auto direction = std::ranges::find(kDirections, heading) - kDirections.begin();
  for (Cell cell = grid.cell(from); cell != end; cell = cell + heading) {
    if (((view.Moves(cell) >> direction) & 1) == 0) return false;
  }
  return true;
}

bool CanWalk(const WaypointView& view, NodeId from, Step step) {
  const std::span<const Edge> edges = view.graph().EdgesFrom(from);
  return step.edge < edges.size() && edges[step.edge].to == step.node &&
         !edges[step.edge].removed();
}

// No path from a place in one box to a place in the other costs less.
double LeastCost(const CostFloor& floor, const Box& from, const Box& to) {
  const auto walk = [&floor](const Box& a, const Box& b) {
    return floor.cost_per_length * Distance(floor.metric, a, b);
  };
  if (floor.cheapest_shortcut == kInfinity) return walk(from, to);
  return std::min(walk(from, to), walk(from, floor.shortcut_entries) + floor.cheapest_shortcut +
                                      walk(floor.shortcut_exits, to));
}

template <typename AnyView>
Box BoxAt(const AnyView& view, NodeId node) {
  return {view.coordinates(node), view.coordinates(node)};
}

double CheapestThrough(const Delta& delta, const GridView& view, const Box& start,
                       const Box& goals) {
  double cheapest = kInfinity;
  for (const auto& [cells, lowered] : delta.regions) {
    if (!lowered) continue;
    const Box box{{1.0 * cells.min.x, 1.0 * cells.min.y}, {1.0 * cells.max.x, 1.0 * cells.max.y}};
    cheapest = std::min(cheapest, LeastCost(view.cost_floor(), start, box) +
                                      LeastCost(view.cost_floor(), box, goals));
  }
  return cheapest;
}

double CheapestThrough(const Delta& delta, const WaypointView& view, const Box& start,
                       const Box& goals) {
  double cheapest = kInfinity;
  for (const auto& [from, to, lowered] : delta.links) {
    const EdgeId edge = lowered ? view.CheapestEdge(from, to) : kNoEdge;
    if (edge == kNoEdge) continue;
    cheapest = std::min(cheapest, LeastCost(view.cost_floor(), start, BoxAt(view, from)) +
                                      view.StepCost(from, {to, edge}) +
                                      LeastCost(view.cost_floor(), BoxAt(view, to), goals));
  }
  return cheapest;
}

}  // namespace

Delta Compare(const View& before, const View& after) {
  return std::visit([&]<typename AnyView>(
                        const AnyView& now) { return CompareKind(std::get<AnyView>(before), now); },
                    after);
}

void ForEachChangedNode(const Delta& delta, const View& after,
                        absl::FunctionRef<void(NodeId)> visit) {
  if (const auto* waypoints = std::get_if<WaypointView>(&after)) {
    for (const Delta::Link& link : delta.links) {
      for (const NodeId node : {link.from, link.to}) {
        if (node < waypoints->node_count()) visit(node);
      }
    }
    return;
  }
  const auto& view = std::get<GridView>(after);
  for (const Delta::Region& region : delta.regions) {
    region.cells.ForEach([&](Cell cell) {
      const NodeId node = view.graph().node(cell);
      visit(node);
      if (view.has_links()) view.ForEachLinkedCell(node, visit);
    });
  }
}

double WalkCost(const View& view, const Route& route) {
  return std::visit(
      [&](const auto& kind) {
        const NodeId start = route.front().node;
        if (start >= kind.node_count() || !kind.CanStandOn(start)) return kInfinity;
        for (size_t i = 1; i < route.size(); ++i) {
          if (!CanWalk(kind, route[i - 1].node, route[i])) return kInfinity;
        }
        return RouteCost(kind, route);
      },
      view);
}

double CheapestNewMeshPath(const Delta& delta, const WaypointView& after, const Point& start,
                           const Point& goal) {
  const Mesh& mesh = *after.graph().mesh();
  double cheapest = kInfinity;
  PolygonId last = kNoNode;
  for (const auto& [polygon, to, lowered] : delta.links) {
    if (!lowered || mesh.IsStop(polygon) || std::exchange(last, polygon) == polygon) continue;
    Box column;
    for (SideId id = mesh.first_side(polygon); id < mesh.first_side(polygon + 1); ++id) {
      for (const double height : {-kMaxMagnitude, kMaxMagnitude}) {
        column.Add(mesh.ToPoint({mesh.side(id).start.at, height}));
      }
    }
    cheapest = std::min(cheapest, LeastCost(after.cost_floor(), {start, start}, column) +
                                      LeastCost(after.cost_floor(), column, {goal, goal}));
  }
  return cheapest;
}

double CheapestNewPath(const Delta& delta, const View& after, NodeId start, const Box& goals) {
  if (!delta.lowered) return kInfinity;
  return std::visit(
      [&](const auto& kind) { return CheapestThrough(delta, kind, BoxAt(kind, start), goals); },
      after);
}

}  // namespace waypost
