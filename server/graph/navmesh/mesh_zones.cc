#include <algorithm>
#include <vector>

#include "common/status_macros.h"
#include "server/graph/navmesh/mesh_editor.h"
#include "server/graph/navmesh/mesh_overlap.h"
#include "server/graph/zone_shapes.h"

namespace waypost {
namespace {

// Changing a polygon takes about as long as changing this many cells.
constexpr uint64_t kNodesPerPolygon = 64;

std::vector<PolygonId> PolygonsNear(const Mesh& mesh, const Box& box) {
  std::vector<PolygonId> near;
  mesh.ForEachNear(mesh.ToSpot(box.min), mesh.ToSpot(box.max),
                   [&near](PolygonId polygon) { near.push_back(polygon); });
  return near;
}

bool HoldsPolygon(const Sphere& sphere, const Mesh& mesh, PolygonId polygon) {
  const Spot centre = mesh.ToSpot(sphere.centre);
  return Distance(mesh.Clamp(polygon, centre.at), centre) <= sphere.radius * (1 - kZoneSlack);
}
bool HoldsPolygon(const Box& box, const Mesh& mesh, PolygonId polygon) {
  return ReachesInto(mesh, polygon, box);
}
bool HoldsPolygon(const Polygon& outline, const Mesh& mesh, PolygonId polygon) {
  return ReachesInto(mesh, polygon, outline.corners);
}

}  // namespace

absl::Status Mark(const Navmesh& graph, const Zone& zone, ZoneAllowance& allowance,
                  MeshEditor& editor) {
  const Mesh& mesh = graph.mesh();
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
    const auto holds = [&](const auto& region) { return HoldsPolygon(region, mesh, polygon); };
    if (std::visit(holds, zone.region)) editor.ScaleCost(polygon, zone.factor.value_or(kInfinity));
  }
  return absl::OkStatus();
}

uint64_t WorkInVolumes(const Navmesh& graph, const DoorPlaces& places) {
  uint64_t polygons = 0;
  for (const Box& volume : places.volumes) polygons += PolygonsNear(graph.mesh(), volume).size();
  return kNodesPerPolygon * polygons;
}

}  // namespace waypost
