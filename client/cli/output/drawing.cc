#include "client/cli/output/drawing.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "client/cli/options/zones.h"
#include "client/cli/output/canvas.h"
#include "client/cli/path_ends.h"
#include "client/cli/picture/geometry.h"
#include "client/sdk/shut_edges.h"
#include "waypost/grid_reader.h"

namespace waypost::cli {
namespace {

using Point = Canvas::Point;
// Takes a place in the ground plane to one in the picture.
using Projection = std::function<Point(Spot at)>;

// The most characters that a picture may take.
struct Room {
  int columns = 0;
  int rows = 0;
};

void DrawReply(const v1::PathQuery& query, const v1::PathReply& reply, GroundPlane plane,
               const Projection& project, Canvas& canvas) {
  for (int i = 1; i < reply.points_size(); ++i) {
    const Point from = project(plane.Flatten(reply.points(i - 1)));
    const Point to = project(plane.Flatten(reply.points(i)));
    if (reply.points(i).link()) {
      canvas.Dot(from, Ink::kLink);
      canvas.Dot(to, Ink::kLink);
    } else {
      canvas.Line(from, to, Ink::kPath);
    }
  }
  for (const auto& [at, is_start] : EndsOf(query, reply)) {
    canvas.Dot(project(plane.Flatten(at)), is_start ? Ink::kStart : Ink::kGoal);
  }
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

std::string DrawOnGrid(const v1::Graph& graph, const v1::PathQuery& query,
                       const v1::PathReply& reply, Room room, bool colour) {
  const GridReader grid(graph);
  Span columns;
  Span rows;
  const auto cover = [&](double x, double y) {
    const v1::Point cell = CellCoordinates(grid.grid(), x, y);
    columns.Cover(std::clamp<double>(std::round(cell.x()), 0, grid.width() - 1));
    rows.Cover(std::clamp<double>(std::round(cell.y()), 0, grid.height() - 1));
  };
  for (const v1::PathPoint& point : reply.points()) cover(point.x(), point.y());
  for (const auto& [at, is_start] : EndsOf(query, reply)) cover(at.x(), at.y());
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
  const auto project = [&](Spot at) {
    const v1::Point cell = CellCoordinates(grid.grid(), at.x, at.y);
    return Point{across.Project(cell.x()), down.Project(cell.y())};
  };
  DrawReply(query, reply, GroundPlane(graph), project, canvas);

  std::string picture = canvas.Render(colour);
  if (across.characters < grid.width() || down.characters < grid.height()) {
    absl::StrAppend(&picture, "From cell ", across.first, ",", down.first, "; a character is ",
                    across.step, " x ", down.step, " cells.\n");
  }
  return picture;
}

// Shows a whole region.
class Fit {
 public:
  Fit(const Region& region, Room room)
      : region_(region),
        unit_(std::max({region.x.length() / (room.columns - 1),
                        region.y.length() / (room.rows - 1) / 2, 1e-9})) {}

  Point operator()(Spot at) const {
    return {(at.x - region_.x.low) / unit_, (at.y - region_.y.low) / unit_ / 2};
  }
  Canvas MakeCanvas() const {
    const Point corner = (*this)({region_.x.high, region_.y.high});
    return {static_cast<int>(corner.column + 1.5), static_cast<int>(corner.row + 1.5)};
  }

 private:
  Region region_;
  double unit_;  // The width of a character, which is about twice as tall.
};

std::string DrawOnWaypoints(const v1::Graph& graph, const v1::PathQuery& query,
                            const v1::PathReply& reply, Room room, bool colour) {
  const GroundPlane plane(graph);
  const auto& nodes = graph.waypoints().nodes();
  Region region;
  for (const v1::Node& node : nodes) region.Cover(plane.Flatten(node.position()));
  const Fit project(region, room);
  Canvas canvas = project.MakeCanvas();

  // Past this many, marks for the nodes would hide the edges.
  constexpr int kMostNodesMarked = 300;
  absl::flat_hash_map<uint64_t, Point> places;
  for (const v1::Node& node : nodes) {
    const Point at = project(plane.Flatten(node.position()));
    places[node.id()] = at;
    if (nodes.size() <= kMostNodesMarked) canvas.Dot(at, Ink::kNode);
  }
  const sdk::ShutEdges shut(graph);
  for (const v1::Edge& edge : graph.waypoints().edges()) {
    canvas.Line(places[edge.source()], places[edge.target()],
                shut.Contains(edge) ? Ink::kShutDoor : Ink::kEdge);
  }
  DrawReply(query, reply, plane, project, canvas);
  return canvas.Render(colour);
}

Ink InkOf(const v1::Graph& graph, const v1::NavmeshPolygon& polygon) {
  const auto reaches = [&](const v1::Box& box) { return GroundPlane(graph).Reaches(polygon, box); };
  for (const v1::Door& door : graph.doors()) {
    if (door.shut() && std::ranges::any_of(door.volumes(), reaches)) return Ink::kShutDoor;
  }
  if (polygon.blocked()) return Ink::kWall;
  uint32_t needs = polygon.needs();
  double cost = polygon.has_cost() ? polygon.cost() : 1;
  for (const v1::AreaType& type : graph.area_types()) {
    if (type.id() != polygon.area()) continue;
    needs |= type.needs();
    if (type.has_cost()) cost *= type.cost();
  }
  if (needs != 0) return Ink::kNeedsAbility;
  return cost == 1 ? Ink::kGround : cost < 1 ? Ink::kCheap : Ink::kCostly;
}

std::string DrawOnNavmesh(const v1::Graph& graph, const v1::PathQuery& query,
                          const v1::PathReply& reply, Room room, bool colour) {
  const GroundPlane plane(graph);
  Region region;
  for (const v1::NavmeshPolygon& polygon : graph.navmesh().polygons()) {
    for (const v1::Point& corner : polygon.corners()) region.Cover(plane.Flatten(corner));
  }
  const Fit project(region, room);
  Canvas canvas = project.MakeCanvas();
  for (const v1::NavmeshPolygon& polygon : graph.navmesh().polygons()) {
    std::vector<Point> corners;
    for (const Spot corner : plane.OutlineOf(polygon)) corners.push_back(project(corner));
    canvas.Fill(corners, InkOf(graph, polygon));
  }
  DrawReply(query, reply, plane, project, canvas);
  return canvas.Render(colour);
}

}  // namespace

absl::StatusOr<std::string> DrawPath(const v1::Graph& graph, const v1::PathQuery& query,
                                     const v1::PathReply& reply, const Terminal& terminal) {
  // A picture may scroll a little, but must not wrap.
  constexpr int kTextRows = 8;
  const Room room = {std::max(terminal.columns, 8), std::max(terminal.rows - kTextRows, 32)};
  if (graph.has_grid()) return DrawOnGrid(graph, query, reply, room, terminal.colour);
  if (!graph.navmesh().polygons().empty())
    return DrawOnNavmesh(graph, query, reply, room, terminal.colour);
  const v1::WaypointGraph& waypoints = graph.waypoints();
  if (waypoints.nodes().empty() || !waypoints.nodes(0).has_position()) {
    return absl::FailedPreconditionError("the graph has no positions, so it cannot be drawn");
  }
  return DrawOnWaypoints(graph, query, reply, room, terminal.colour);
}

}  // namespace waypost::cli
