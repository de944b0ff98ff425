#include <algorithm>
#include <vector>

#include "common/status_macros.h"
#include "server/graph/navmesh/cutting/solid.h"
#include "server/graph/navmesh/editing/mesh_editor.h"
#include "server/graph/navmesh/editing/mesh_overlap.h"
#include "server/graph/zone_shapes.h"

namespace waypost {
namespace {

// Changing a polygon takes about as long as changing this many cells.
constexpr uint64_t kNodesPerPolygon = 64;
constexpr uint64_t kNodesPerCutPolygon = 256;

std::vector<PolygonId> PolygonsNear(const Mesh& mesh, const Box& box) {
  std::vector<PolygonId> near;
  mesh.ForEachNear(mesh.ToSpot(box.min), mesh.ToSpot(box.max),
                   [&near](PolygonId polygon) { near.push_back(polygon); });
  return near;
}

bool HoldsPolygon(const Shape& region, const Mesh& mesh, PolygonId polygon) {
  if (const auto* box = std::get_if<Box>(&region)) return ReachesInto(mesh, polygon, *box);
  if (const auto* outline = std::get_if<Polygon>(&region)) {
    return ReachesInto(mesh, polygon, outline->corners);
  }
  const auto& sphere = std::get<Sphere>(region);
  const Spot centre = mesh.ToSpot(sphere.centre);
  return Distance(mesh.Clamp(polygon, centre.at), centre) <= sphere.radius * (1 - kZoneSlack);
}

absl::Status MarkSolid(const Mesh& mesh, const Zone& zone, ZoneAllowance& allowance,
                       MeshEditor& editor) {
  ASSIGN_OR_RETURN(const uint64_t count, editor.CheckCut(zone.region));
  RETURN_IF_ERROR(allowance.Spend(kNodesPerCutPolygon * count, zone));
  const double factor = zone.factor.value_or(kInfinity);
  if (zone.cut) {
    editor.placer().CutZone(zone.region, factor);
  } else {
    ForEachPolygonIn(mesh, zone.region,
                     [&](PolygonId polygon) { editor.placer().ScaleCost(polygon, factor); });
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status Mark(const Navmesh& graph, const Zone& zone, ZoneAllowance& allowance,
                  MeshEditor& editor) {
  const Mesh& mesh = graph.mesh();
  if (NeedsNavmesh(zone)) return MarkSolid(mesh, zone, allowance, editor);
  Box bounds = Bounds(zone);
  if (const auto* outline = std::get_if<Polygon>(&zone.region)) {
    const Flat first = mesh.ToSpot(outline->corners.front()).at;
    if (std::ranges::all_of(outline->corners, [&](const Point& corner) {
          return mesh.ToSpot(corner).at.y == first.y;
        })) {
      return absl::InvalidArgumentError(
          "polygon.corners are in one line as seen from above; check which axis is up");
    }
    bounds = {};
    for (const Point& corner : outline->corners) {
      for (const double height : {-kMaxMagnitude, kMaxMagnitude}) {
        bounds.Add(mesh.ToPoint({mesh.ToSpot(corner).at, height}));
      }
    }
  }
  const std::vector<PolygonId> near = PolygonsNear(mesh, bounds);
  RETURN_IF_ERROR(allowance.Spend(kNodesPerPolygon * near.size(), zone));
  for (const PolygonId polygon : near) {
    if (!HoldsPolygon(zone.region, mesh, polygon)) continue;
    editor.placer().ScaleCost(polygon, zone.factor.value_or(kInfinity));
  }
  return absl::OkStatus();
}

uint64_t WorkInVolumes(const Navmesh& graph, const DoorPlaces& places) {
  uint64_t polygons = 0;
  places.ForEachShape([&](const Shape& shape) {
    Solid::Of(shape, graph.up_axis())
        ->ForEachPolygonNear(graph.mesh(), [&polygons](PolygonId /*polygon*/) { ++polygons; });
  });
  return (places.cut ? kNodesPerCutPolygon : kNodesPerPolygon) * (polygons + places.links.size());
}

}  // namespace waypost
