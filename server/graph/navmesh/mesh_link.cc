#include "server/graph/navmesh/mesh_link.h"

#include <algorithm>

#include "common/status_macros.h"
#include "server/graph/limits.h"
#include "server/graph/navmesh/outline.h"

namespace waypost {
namespace {

// An end that is on the mesh stays exactly there, so that a download uploads as the same graph.
std::optional<MeshPoint> PlaceLinkEnd(const Mesh& mesh, const Spot& end, double range) {
  const auto any = [](PolygonId /*polygon*/) { return true; };
  std::optional<MeshPoint> place = mesh.Nearest(end, range, any);
  if (!place) return std::nullopt;
  if (Distance(place->spot, end) <= Hair(end.at)) return MeshPoint{place->polygon, end};
  place->polygon = mesh.Nearest(place->spot, kInfinity, any).value_or(*place).polygon;
  return place;
}

}  // namespace

absl::Status CheckMeshLink(const MeshLink& link) {
  RETURN_IF_ERROR(CheckPoint("source", link.from));
  RETURN_IF_ERROR(CheckPoint("target", link.to));
  RETURN_IF_ERROR(CheckRange("snap_distance", link.snap_distance.value_or(0), 0, kMaxMagnitude));
  std::vector<Edge> checked;
  return AppendEdges(0, 0, 0, link.traits, kMaxElements, checked);
}

double UsualLinkReach(const Mesh& mesh) {
  return std::max(2 * mesh.content().tiles.front().climb, mesh.typical_length() / 4);
}

std::vector<Mesh::Link> PlaceMeshLink(const Mesh& mesh, const MeshLink& link) {
  const double range = link.snap_distance.value_or(kInfinity);
  const std::optional<MeshPoint> from = PlaceLinkEnd(mesh, mesh.ToSpot(link.from), range);
  const std::optional<MeshPoint> to = PlaceLinkEnd(mesh, mesh.ToSpot(link.to), range);
  if (!from || !to) return {};
  const double length = Distance(mesh.ToPoint(from->spot), mesh.ToPoint(to->spot));
  std::vector<Edge> ways;
  AppendEdges(from->polygon, to->polygon, std::min(length, kMaxMagnitude), link.traits,
              kMaxElements, ways)
      .IgnoreError();
  std::vector<Mesh::Link> placed{{ways.front(), from->spot, to->spot, link.traits.two_way}};
  if (link.traits.two_way) placed.push_back({ways.back(), to->spot, from->spot});
  return placed;
}

}  // namespace waypost
