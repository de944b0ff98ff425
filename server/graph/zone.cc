#include "server/graph/zone.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/graph/edit.h"
#include "server/graph/grid/grid_editor.h"
#include "server/graph/metric.h"
#include "server/graph/navmesh/mesh_editor.h"
#include "server/graph/navmesh/mesh_overlap.h"
#include "server/graph/waypoint/waypoint_editor.h"

namespace waypost {
namespace {

constexpr size_t kMaxCorners = 256;
// Testing a point against this many sides counts as one more node.
constexpr size_t kSidesPerNode = 16;
// Opening a door takes as long, for each of its places, as looking at this many nodes.
constexpr uint64_t kNodesPerDoorPlace = 32;
// Copying this much of a grid counts as one.
constexpr double kBytesPerNode = 128;
// Keeps a point on the border inside, however its position was rounded.
constexpr double kSlack = 1e-9;

absl::Status Check(const Sphere& sphere) {
  RETURN_IF_ERROR(CheckPoint("sphere.centre", sphere.centre));
  return CheckRange("sphere.radius", sphere.radius, 0, kMaxMagnitude);
}
absl::Status Check(const Box& box) { return CheckBox("box", box); }
absl::Status Check(const Polygon& polygon) {
  RETURN_IF_ERROR(CheckRange("the number of polygon.corners",
                             static_cast<double>(polygon.corners.size()), 3, kMaxCorners));
  for (const Point& corner : polygon.corners)
    RETURN_IF_ERROR(CheckPoint("polygon.corners", corner));
  return absl::OkStatus();
}

Box Bounds(const Sphere& sphere) {
  const auto [x, y, z] = sphere.centre;
  const double reach = sphere.radius;
  return {{x - reach, y - reach, z - reach}, {x + reach, y + reach, z + reach}};
}
Box Bounds(const Box& box) { return box; }
Box Bounds(const Polygon& polygon) {
  Box box;
  for (const Point& corner : polygon.corners) box.Add(corner);
  box.min.z = -kInfinity;
  box.max.z = kInfinity;
  return box;
}

bool Holds(const Sphere& sphere, const Point& point) {
  return Distance(sphere.centre, point) <= sphere.radius + kSlack;
}
bool Holds(const Box& box, const Point& point) {
  return Distance(Metric::kManhattan, point, box) <= kSlack;
}
bool Holds(const Polygon& polygon, const Point& point) {
  bool inside = false;
  const Point* a = &polygon.corners.back();
  for (const Point& b : polygon.corners) {
    const double across = (b.x - a->x) * (point.y - a->y) - (b.y - a->y) * (point.x - a->x);
    const double along = (point.x - a->x) * (point.x - b.x) + (point.y - a->y) * (point.y - b.y);
    if (std::abs(across) <= kSlack && along <= kSlack) return true;
    if ((a->y > point.y) != (b.y > point.y) && (across > 0) == (b.y > a->y)) inside = !inside;
    a = &b;
  }
  return inside;
}

// Counts the nodes looked at, and the memory copied.
class Allowance {
 public:
  explicit Allowance(uint64_t max_nodes) : max_nodes_(max_nodes) {}

  absl::Status Spend(uint64_t nodes, const Zone& zone) {
    const auto* polygon = std::get_if<Polygon>(&zone.region);
    return Spend(std::max<uint64_t>(nodes, 1) *
                 (1 + (polygon == nullptr ? 0 : polygon->corners.size() / kSidesPerNode)));
  }
  absl::Status Spend(uint64_t nodes) {
    spent_ += nodes;
    return CheckCount("nodes in and round zones and open doors", spent_, max_nodes_,
                      "--max-zone-nodes");
  }

 private:
  uint64_t max_nodes_;
  uint64_t spent_ = 0;
};

template <typename Region>
absl::Status Mark(const Grid& grid, const Zone& zone, const Region& region, Allowance& allowance,
                  GridEditor& editor) {
  const GridSettings& settings = grid.settings();
  const Box bounds = Bounds(region);
  const auto cell_near = [&](const Point& point) {
    const auto index = [&](double offset, int size) {
      return static_cast<int>(std::clamp(std::round(offset / settings.cell_size), 0.0, size - 1.0));
    };
    return Cell{index(point.x - settings.origin.x, grid.width()),
                index(point.y - settings.origin.y, grid.height())};
  };
  const CellBox cells{cell_near(bounds.min), cell_near(bounds.max)};
  const Cell size = cells.max - cells.min + Cell{1, 1};
  RETURN_IF_ERROR(allowance.Spend(static_cast<uint64_t>(int64_t{size.x} * size.y), zone));
  // A change copies a page of costs for each row, or the bits of its rows and columns.
  const double page = std::sqrt(grid.node_count());
  const double copied = zone.factor
                            ? std::min<double>(size.y * page, grid.node_count()) * sizeof(double)
                            : (2.0 * size.y * grid.width() + 1.0 * size.x * grid.height()) / 8;
  RETURN_IF_ERROR(allowance.Spend(static_cast<uint64_t>(copied / kBytesPerNode)));
  const double height = std::isinf(bounds.min.z) ? 0 : std::midpoint(bounds.min.z, bounds.max.z);
  cells.ForEach([&](Cell cell) {
    const Point centre = grid.position(cell);
    if (!Holds(region, {centre.x, centre.y, height})) return;
    zone.factor ? editor.ScaleCost(cell, *zone.factor) : editor.SetOpen(cell, false);
  });
  return absl::OkStatus();
}

template <typename Region>
absl::Status Mark(const WaypointGraph& graph, const Zone& zone, const Region& region,
                  Allowance& allowance, WaypointEditor& editor) {
  if (!graph.has_positions()) {
    return absl::FailedPreconditionError("a zone needs a graph with positions");
  }
  Box bounds = Bounds(region);
  bounds.min.z = std::max(bounds.min.z, graph.bounds().min.z);
  bounds.max.z = std::min(bounds.max.z, graph.bounds().max.z);
  const Point middle{std::midpoint(bounds.min.x, bounds.max.x),
                     std::midpoint(bounds.min.y, bounds.max.y),
                     std::midpoint(bounds.min.z, bounds.max.z)};
  std::vector<NodeId> near;
  graph.ForEachWithin(middle, Distance(middle, bounds.max) * (1 + kSlack) + kSlack,
                      [&](NodeId node) {
                        if (Holds(bounds, graph.position(node))) near.push_back(node);
                      });
  RETURN_IF_ERROR(allowance.Spend(near.size(), zone));
  for (const NodeId node : near) {
    if (Holds(region, graph.position(node))) {
      editor.ScaleEdgesInto(node, zone.factor.value_or(kInfinity));
    }
  }
  return absl::OkStatus();
}

// Changing a polygon takes about as long as changing this many cells.
constexpr uint64_t kNodesPerPolygon = 64;

std::vector<PolygonId> PolygonsNear(const Mesh& mesh, const Box& box) {
  std::vector<PolygonId> near;
  mesh.ForEachNear(mesh.ToSpot(box.min), mesh.ToSpot(box.max),
                   [&near](PolygonId polygon) { near.push_back(polygon); });
  return near;
}

bool Holds(const Sphere& sphere, const Mesh& mesh, PolygonId polygon) {
  const Spot centre = mesh.ToSpot(sphere.centre);
  return Distance(mesh.Clamp(polygon, centre.at), centre) <= sphere.radius * (1 - kSlack);
}
bool Holds(const Box& box, const Mesh& mesh, PolygonId polygon) {
  return ReachesInto(mesh, polygon, box);
}
bool Holds(const Polygon& outline, const Mesh& mesh, PolygonId polygon) {
  return ReachesInto(mesh, polygon, outline.corners);
}

template <typename Region>
absl::Status Mark(const WaypointGraph& graph, const Zone& zone, const Region& region,
                  Allowance& allowance, MeshEditor& editor) {
  const Mesh& mesh = *graph.mesh();
  Box bounds = Bounds(region);
  if constexpr (std::is_same_v<Region, Polygon>) {
    const Flat first = mesh.ToSpot(region.corners.front()).at;
    if (std::ranges::all_of(region.corners, [&](const Point& corner) {
          return mesh.ToSpot(corner).at.y == first.y;
        })) {
      return absl::InvalidArgumentError(
          "polygon.corners are in one line as seen from above; check which axis is up");
    }
    bounds = {};
    for (const Point& corner : region.corners) {
      for (const double height : {-kMaxMagnitude, kMaxMagnitude}) {
        bounds.Add(mesh.ToPoint({mesh.ToSpot(corner).at, height}));
      }
    }
  }
  const std::vector<PolygonId> near = PolygonsNear(mesh, bounds);
  RETURN_IF_ERROR(allowance.Spend(kNodesPerPolygon * near.size(), zone));
  for (const PolygonId polygon : near) {
    if (Holds(region, mesh, polygon)) editor.ScaleCost(polygon, zone.factor.value_or(kInfinity));
  }
  return absl::OkStatus();
}

template <typename Editor, typename Kind>
absl::StatusOr<Graph> MarkAll(const Kind& graph, std::span<const Zone> zones,
                              Allowance& allowance) {
  Editor editor(graph, {});
  for (size_t i = 0; i < zones.size(); ++i) {
    const Zone& zone = zones[i];
    const auto mark = [&](const auto& region) {
      RETURN_IF_ERROR(Check(region));
      RETURN_IF_ERROR(CheckRange("factor", zone.factor.value_or(1), 1, kMaxFactor));
      return Mark(graph, zone, region, allowance, editor);
    };
    if (const absl::Status status = std::visit(mark, zone.region); !status.ok()) {
      return absl::Status(status.code(), absl::StrCat("zones[", i, "]: ", status.message()));
    }
  }
  return absl::StatusOr<Graph>(absl::in_place, std::move(editor).Finish());
}

}  // namespace

absl::StatusOr<Graph> ApplyZones(const Graph& graph, std::span<const Zone> zones,
                                 std::span<const std::string> open_doors, uint64_t max_nodes) {
  std::vector<Edit> openings;
  Allowance allowance(max_nodes);
  const Doors& doors =
      std::visit([](const auto& kind) -> const Doors& { return kind.doors(); }, graph);
  for (const std::string& name : open_doors) {
    openings.emplace_back(SetDoor{name, false});
    const Door* door = doors.by_name.Find(name);
    if (door == nullptr || !door->shut) continue;
    uint64_t places = door->places->edges.size();
    for (const CellRange& range : door->places->cells) places += range.count();
    RETURN_IF_ERROR(allowance.Spend(kNodesPerDoorPlace * places));
    for (const Box& volume : door->places->volumes) {
      RETURN_IF_ERROR(
          allowance.Spend(kNodesPerPolygon * PolygonsNear(*MeshOf(graph), volume).size()));
    }
  }
  ASSIGN_OR_RETURN(const Graph opened, ApplyEdits(graph, openings, {}, "open_doors"));
  if (const auto* grid = std::get_if<Grid>(&opened)) {
    return MarkAll<GridEditor>(*grid, zones, allowance);
  }
  const auto& waypoints = std::get<WaypointGraph>(opened);
  if (waypoints.mesh() != nullptr) return MarkAll<MeshEditor>(waypoints, zones, allowance);
  return MarkAll<WaypointEditor>(waypoints, zones, allowance);
}

}  // namespace waypost
