#include "server/graph/zone.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/base/metric.h"
#include "server/graph/edit.h"
#include "server/graph/grid/grid_editor.h"
#include "server/graph/navmesh/editing/mesh_editor.h"
#include "server/graph/waypoint/waypoint_editor.h"
#include "server/graph/zone_shapes.h"

namespace waypost {
namespace {

// Testing a point against this many sides counts as one more node.
constexpr size_t kSidesPerNode = 16;
// Opening a door takes as long, for each of its places, as looking at this many nodes.
constexpr uint64_t kNodesPerDoorPlace = 32;

Box Bounds(const Sphere& sphere) {
  const auto [x, y, z] = sphere.centre;
  const double reach = sphere.radius;
  return {{x - reach, y - reach, z - reach}, {x + reach, y + reach, z + reach}};
}
Box Bounds(const Polygon& polygon) {
  Box box;
  for (const Point& corner : polygon.corners) box.Add(corner);
  box.min.z = -kInfinity;
  box.max.z = kInfinity;
  return box;
}

bool Holds(const Sphere& sphere, const Point& point) {
  return Distance(sphere.centre, point) <= sphere.radius + kZoneSlack;
}
bool Holds(const Box& box, const Point& point) {
  return Distance(Metric::kManhattan, point, box) <= kZoneSlack;
}
bool Holds(const Polygon& polygon, const Point& point) {
  bool inside = false;
  const Point* a = &polygon.corners.back();
  for (const Point& b : polygon.corners) {
    const double across = (b.x - a->x) * (point.y - a->y) - (b.y - a->y) * (point.x - a->x);
    const double along = (point.x - a->x) * (point.x - b.x) + (point.y - a->y) * (point.y - b.y);
    if (std::abs(across) <= kZoneSlack && along <= kZoneSlack) return true;
    if ((a->y > point.y) != (b.y > point.y) && (across > 0) == (b.y > a->y)) inside = !inside;
    a = &b;
  }
  return inside;
}

template <typename Kind>
absl::StatusOr<Graph> MarkAll(const Kind& graph, std::span<const Zone> zones,
                              ZoneAllowance& allowance) {
  typename Kind::Editor editor(graph, {});
  constexpr bool kCuts = requires { editor.Settle(); };
  for (size_t i = 0; i < zones.size(); ++i) {
    const Zone& zone = zones[i];
    const auto mark = [&] {
      RETURN_IF_ERROR(CheckShape(zone.region));
      RETURN_IF_ERROR(CheckRange("factor", zone.factor.value_or(1), 1, kMaxFactor));
      if (NeedsNavmesh(zone) && !kCuts) {
        return absl::InvalidArgumentError(
            "cut, turned boxes, cylinders and a polygon's heights apply only to navmeshes");
      }
      return Mark(graph, zone, allowance, editor);
    };
    if (const absl::Status status = mark(); !status.ok()) {
      return absl::Status(status.code(), absl::StrCat("zones[", i, "]: ", status.message()));
    }
  }
  if constexpr (kCuts) RETURN_IF_ERROR(editor.Settle());
  return absl::StatusOr<Graph>(absl::in_place, std::move(editor).Finish());
}

}  // namespace

bool NeedsNavmesh(const Zone& zone) {
  if (zone.cut) return true;
  if (const auto* polygon = std::get_if<Polygon>(&zone.region)) return polygon->has_heights();
  return !std::holds_alternative<Sphere>(zone.region) && !std::holds_alternative<Box>(zone.region);
}

Box Bounds(const Zone& zone) {
  if (const auto* box = std::get_if<Box>(&zone.region)) return *box;
  const auto* sphere = std::get_if<Sphere>(&zone.region);
  return sphere != nullptr ? Bounds(*sphere) : Bounds(std::get<Polygon>(zone.region));
}

bool Holds(const Zone& zone, const Point& point) {
  if (const auto* box = std::get_if<Box>(&zone.region)) return Holds(*box, point);
  const auto* sphere = std::get_if<Sphere>(&zone.region);
  return sphere != nullptr ? Holds(*sphere, point) : Holds(std::get<Polygon>(zone.region), point);
}

absl::Status ZoneAllowance::Spend(uint64_t nodes, const Zone& zone) {
  const auto* polygon = std::get_if<Polygon>(&zone.region);
  return Spend(std::max<uint64_t>(nodes, 1) *
               (1 + (polygon == nullptr ? 0 : polygon->corners.size() / kSidesPerNode)));
}

absl::Status ZoneAllowance::Spend(uint64_t nodes) {
  spent_ += nodes;
  return CheckCount("nodes in and round zones and open doors", spent_, max_nodes_,
                    "--max-zone-nodes");
}

absl::StatusOr<Graph> ApplyZones(const Graph& graph, std::span<const Zone> zones,
                                 std::span<const std::string> open_doors, uint64_t max_nodes) {
  std::vector<Edit> openings;
  ZoneAllowance allowance(max_nodes);
  const Doors& doors =
      std::visit([](const auto& kind) -> const Doors& { return kind.doors(); }, graph);
  for (const std::string& name : open_doors) {
    openings.emplace_back(SetDoor{name, false});
    const Door* door = doors.by_name.Find(name);
    if (door == nullptr || !door->shut) continue;
    uint64_t places = door->places->edges.size();
    for (const CellRange& range : door->places->cells) places += range.count();
    RETURN_IF_ERROR(allowance.Spend(kNodesPerDoorPlace * places));
    RETURN_IF_ERROR(allowance.Spend(
        std::visit([&](const auto& kind) { return WorkInVolumes(kind, *door->places); }, graph)));
  }
  const absl::StatusOr<Graph> opened = ApplyEdits(graph, openings, {}, "open_doors");
  RETURN_IF_ERROR(opened.status());
  return std::visit([&](const auto& kind) { return MarkAll(kind, zones, allowance); }, *opened);
}

}  // namespace waypost
