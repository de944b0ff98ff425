#include "server/runtime/toolbox/timetables.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "server/graph/snap.h"
#include "server/search/timed/mesh_walker.h"

namespace waypost {
namespace {

using Ends = std::vector<std::pair<NodeId, NodeId>>;

NodeId CellAt(const Grid& grid, const Location& place) {
  const auto* position = std::get_if<Point>(&place);
  if (position == nullptr) return grid.Find(std::get<uint64_t>(place));
  const GridSettings& settings = grid.settings();
  const double x = std::floor((position->x - settings.origin.x) / settings.cell_size + 0.5);
  const double y = std::floor((position->y - settings.origin.y) / settings.cell_size + 0.5);
  if (x < 0 || y < 0 || x >= settings.width || y >= settings.height) return kNoNode;
  return grid.node({static_cast<int>(x), static_cast<int>(y)});
}

Ends MovesBetween(const GridView& view, const Location& start, const Location& end) {
  const Grid& grid = view.graph();
  const NodeId from = CellAt(grid, start);
  const NodeId to = CellAt(grid, end);
  if (from == kNoNode || to == kNoNode) return {};
  const Cell step = grid.cell(to) - grid.cell(from);
  const bool beside = MoveCount(step) == 1 && (view.diagonals() || step.x == 0 || step.y == 0);
  const bool linked = std::ranges::count(grid.LinksFrom(from), to, &Edge::to) > 0;
  return beside || linked ? Ends{{from, to}} : Ends();
}

NodeId WaypointAt(const WaypointView& view, const Location& place) {
  const auto* position = std::get_if<Point>(&place);
  if (position == nullptr) return view.graph().Find(std::get<uint64_t>(place));
  return SnapToNode(view, *position, {});
}

Ends MovesBetween(const WaypointView& view, const Location& start, const Location& end) {
  const WaypointGraph& graph = view.graph();
  const NodeId from = WaypointAt(view, start);
  const NodeId to = WaypointAt(view, end);
  if (from == kNoNode || to == kNoNode) return {};
  for (const Edge& edge : graph.EdgesFrom(from)) {
    if (edge.to == to && !edge.removed()) return {{from, to}};
  }
  return {};
}

PolygonId PolygonAt(const Navmesh& graph, const Location& place) {
  const auto* position = std::get_if<Point>(&place);
  if (position == nullptr) return graph.Find(std::get<uint64_t>(place));
  const auto any = [](PolygonId /*polygon*/) { return true; };
  return graph.mesh()
      .Nearest(graph.mesh().ToSpot(*position), kInfinity, any)
      .value_or(MeshPoint())
      .polygon;
}

Ends MovesBetween(const MeshView& view, const Location& start, const Location& end) {
  const PolygonId to = PolygonAt(view.graph(), end);
  Ends moves;
  for (const uint32_t link : view.mesh().LinksFrom(PolygonAt(view.graph(), start))) {
    if (view.mesh().links()[link].edge.to == to)
      moves.push_back(MeshWalker::NodesOf(view.mesh(), link));
  }
  return moves;
}

}  // namespace

absl::StatusOr<std::vector<TimedMove>> FindTimedMoves(const View& view, const Timing& timing) {
  std::vector<TimedMove> moves;
  for (const Timetable& timetable : timing.timetables) {
    const auto add = [&](const Location& start, const Location& end) {
      const Ends found =
          std::visit([&](const auto& kind) { return MovesBetween(kind, start, end); }, view);
      for (const auto& [from, to] : found) moves.push_back({from, to, &timetable.openings});
      return !found.empty();
    };
    const bool there = add(timetable.from, timetable.to);
    if (there && (!timetable.two_way || add(timetable.to, timetable.from))) continue;
    return absl::InvalidArgumentError(absl::StrCat(
        "timing.timetables[", &timetable - timing.timetables.data(), "] is for no move: no ",
        TraitsOf(view).continuous ? "link" : "single move", " leads ",
        there ? "back from `target` to `source`" : "from `source` to `target`"));
  }
  return moves;
}

}  // namespace waypost
