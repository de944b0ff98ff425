#include "client/cli/drawing.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <map>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "client/cli/canvas.h"
#include "client/cli/zones.h"
#include "client/sdk/shut_edges.h"
#include "waypost/grid_reader.h"

namespace waypost::cli {
namespace {

using Point = Canvas::Point;
// Takes a position in the graph to one in the picture.
using Projection = std::function<Point(double x, double y)>;

// The most characters that a picture may take.
struct Room {
  int columns = 0;
  int rows = 0;
};

struct Span {
  double low = std::numeric_limits<double>::infinity();
  double high = -std::numeric_limits<double>::infinity();

  void Cover(double at) {
    low = std::min(low, at);
    high = std::max(high, at);
  }
};

// The start and then the goals: where the reply put them, or else where they were asked for.
std::vector<std::pair<v1::Point, Ink>> Ends(const v1::PathQuery& query,
                                            const v1::PathReply& reply) {
  std::vector<std::pair<v1::Point, Ink>> ends;
  const auto add = [&](const v1::Location& asked, const v1::Snap* snap, Ink ink) {
    if (snap != nullptr) {
      ends.emplace_back(snap->position(), ink);
    } else if (asked.has_position()) {
      ends.emplace_back(asked.position(), ink);
    }
  };
  add(query.start(), reply.has_start() ? &reply.start() : nullptr, Ink::kStart);
  for (int i = 0; i < query.goals_size(); ++i) {
    const bool snapped = reply.has_goal() && std::cmp_equal(i, reply.goal_index());
    add(query.goals(i), snapped ? &reply.goal() : nullptr, Ink::kGoal);
  }
  return ends;
}

void DrawReply(const v1::PathQuery& query, const v1::PathReply& reply, const Projection& project,
               Canvas& canvas) {
  for (int i = 1; i < reply.points_size(); ++i) {
    const Point from = project(reply.points(i - 1).x(), reply.points(i - 1).y());
    const Point to = project(reply.points(i).x(), reply.points(i).y());
    if (reply.points(i).link()) {
      canvas.Dot(from, Ink::kLink);
      canvas.Dot(to, Ink::kLink);
    } else {
      canvas.Line(from, to, Ink::kPath);
    }
  }
  for (const auto& [at, ink] : Ends(query, reply)) canvas.Dot(project(at.x(), at.y()), ink);
}

// The cells of a grid that a picture shows along one axis.
struct Window {
  int first = 0;
  int characters = 0;
  int step = 1;  // Cells to a character.

  double Project(double cell) const { return (cell - first + 0.5) / step - 0.5; }
};

// The fewest cells to a character at which the wanted ones fit.
int StepFor(Span wanted, int room) {
  return static_cast<int>(std::ceil((wanted.high - wanted.low + 1) / room));
}

Window CentreWindow(Span wanted, int step, int room, int size) {
  const int characters = std::min(room, (size + step - 1) / step);
  const int cells = characters * step;
  const auto first = static_cast<int>(std::ceil((wanted.low + wanted.high - cells) / 2));
  return {std::clamp(first, 0, std::max(0, size - cells)), characters, step};
}

Ink InkOf(const GridReader& grid, const v1::PathQuery& query, int x, int y) {
  if (grid.IsUnderShutDoor(x, y)) return Ink::kShutDoor;
  if (!grid.IsOpen(x, y)) return Ink::kWall;
  bool danger = false;
  for (const v1::Zone& zone : query.zones()) {
    const v1::Point centre = CellPosition(grid.grid(), x, y);
    if (!ZoneHolds(zone, centre.x(), centre.y())) continue;
    if (!zone.has_factor()) return Ink::kObstacle;
    danger = true;
  }
  if (danger) return Ink::kDanger;
  if (!grid.IsWalkable(x, y)) return Ink::kNeedsAbility;
  if (grid.Cost(x, y) == 1) return Ink::kGround;
  return grid.Cost(x, y) < 1 ? Ink::kCheap : Ink::kCostly;
}

// What most of the cells under one character are. A shut door always shows.
Ink CommonestInk(const GridReader& grid, const v1::PathQuery& query, Window across, Window down,
                 int column, int row) {
  const int left = across.first + column * across.step;
  const int top = down.first + row * down.step;
  std::map<Ink, int, std::greater<>> counts;
  for (int y = top; y < std::min(top + down.step, grid.height()); ++y) {
    for (int x = left; x < std::min(left + across.step, grid.width()); ++x) {
      ++counts[InkOf(grid, query, x, y)];
    }
  }
  if (counts.contains(Ink::kShutDoor)) return Ink::kShutDoor;
  return std::ranges::max_element(counts, {}, [](auto count) { return count.second; })->first;
}

std::string DrawOnGrid(const GridReader& grid, const v1::PathQuery& query,
                       const v1::PathReply& reply, Room room, bool colour) {
  Span columns;
  Span rows;
  const auto cover = [&](double x, double y) {
    const v1::Point cell = CellCoordinates(grid.grid(), x, y);
    columns.Cover(std::clamp<double>(std::round(cell.x()), 0, grid.width() - 1));
    rows.Cover(std::clamp<double>(std::round(cell.y()), 0, grid.height() - 1));
  };
  for (const v1::PathPoint& point : reply.points()) cover(point.x(), point.y());
  for (const auto& [at, ink] : Ends(query, reply)) cover(at.x(), at.y());
  if (columns.low > columns.high) cover(0, 0);

  int column_step = StepFor(columns, room.columns);
  int row_step = StepFor(rows, room.rows);
  if (column_step > 1 || row_step > 1) {
    // A character is about twice as tall as it is wide.
    column_step = std::max(column_step, (row_step + 1) / 2);
    row_step = 2 * column_step;
  }
  const Window across = CentreWindow(columns, column_step, room.columns, grid.width());
  const Window down = CentreWindow(rows, row_step, room.rows, grid.height());
  Canvas canvas(across.characters, down.characters);
  for (int row = 0; row < down.characters; ++row) {
    for (int column = 0; column < across.characters; ++column) {
      canvas.Dot({static_cast<double>(column), static_cast<double>(row)},
                 CommonestInk(grid, query, across, down, column, row));
    }
  }
  const auto project = [&](double x, double y) {
    const v1::Point cell = CellCoordinates(grid.grid(), x, y);
    return Point{across.Project(cell.x()), down.Project(cell.y())};
  };
  DrawReply(query, reply, project, canvas);

  std::string picture = canvas.Render(colour);
  if (across.characters < grid.width() || down.characters < grid.height()) {
    absl::StrAppend(&picture, "From cell ", across.first, ",", down.first, "; a character is ",
                    across.step, " x ", down.step, " cells.\n");
  }
  return picture;
}

std::string DrawOnWaypoints(const v1::WaypointGraph& graph, const sdk::ShutEdges& shut,
                            const v1::PathQuery& query, const v1::PathReply& reply, Room room,
                            bool colour) {
  Span xs;
  Span ys;
  for (const v1::Node& node : graph.nodes()) {
    xs.Cover(node.position().x());
    ys.Cover(node.position().y());
  }
  // The width of a character, which is about twice as tall.
  const double unit = std::max(
      {(xs.high - xs.low) / (room.columns - 1), (ys.high - ys.low) / (room.rows - 1) / 2, 1e-9});
  const auto project = [&](double x, double y) {
    return Point{(x - xs.low) / unit, (y - ys.low) / unit / 2};
  };
  const Point corner = project(xs.high, ys.high);
  Canvas canvas(static_cast<int>(corner.column + 1.5), static_cast<int>(corner.row + 1.5));

  // Past this many, marks for the nodes would hide the edges.
  constexpr int kMostNodesMarked = 300;
  absl::flat_hash_map<uint64_t, Point> places;
  for (const v1::Node& node : graph.nodes()) {
    const Point at = project(node.position().x(), node.position().y());
    places[node.id()] = at;
    if (graph.nodes_size() <= kMostNodesMarked) canvas.Dot(at, Ink::kNode);
  }
  for (const v1::Edge& edge : graph.edges()) {
    canvas.Line(places[edge.from()], places[edge.to()],
                shut.Contains(edge) ? Ink::kShutDoor : Ink::kEdge);
  }
  DrawReply(query, reply, project, canvas);
  return canvas.Render(colour);
}

}  // namespace

absl::StatusOr<std::string> DrawPath(const v1::Graph& graph, const v1::PathQuery& query,
                                     const v1::PathReply& reply, const Terminal& terminal) {
  // A picture may scroll a little, but must not wrap.
  constexpr int kTextRows = 8;
  const Room room = {std::max(terminal.columns, 8), std::max(terminal.rows - kTextRows, 32)};
  if (graph.has_grid()) return DrawOnGrid(GridReader(graph), query, reply, room, terminal.colour);
  if (graph.has_navmesh()) {
    return absl::FailedPreconditionError("a navmesh cannot be drawn as text; leave out --draw");
  }
  const v1::WaypointGraph& waypoints = graph.waypoints();
  if (waypoints.nodes().empty() || !waypoints.nodes(0).has_position()) {
    return absl::FailedPreconditionError("the graph has no positions, so it cannot be drawn");
  }
  return DrawOnWaypoints(waypoints, sdk::ShutEdges(graph), query, reply, room, terminal.colour);
}

}  // namespace waypost::cli
