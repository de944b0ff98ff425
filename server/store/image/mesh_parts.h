#pragma once

// What the layouts of a navmesh have in common, in every format.

#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "common/status_macros.h"
#include "server/graph/limits.h"
#include "server/graph/navmesh/mesh.h"
#include "server/store/bytes.h"
#include "server/store/image/coordinates.h"

namespace waypost::store {

// What the limits apply to.
struct MeshCounts {
  uint64_t polygons = 0;
  uint64_t sides = 0;
  uint64_t triangles = 0;
  uint64_t links = 0;  // One that leads both ways counts once.
};

inline absl::Status CheckMeshCounts(const MeshCounts& counts, const GraphLimits& limits) {
  RETURN_IF_ERROR(CheckCount("polygons", counts.polygons, limits.max_nodes, "--max-nodes"));
  RETURN_IF_ERROR(CheckCount("links", counts.links, limits.max_nodes, "--max-nodes"));
  RETURN_IF_ERROR(CheckCount("sides", counts.sides, limits.max_edges, "--max-edges"));
  // An upload counts corners before joins split its sides, and what it took must be restored.
  return CheckCount("corners and detail triangles", 3 * counts.polygons + counts.triangles,
                    limits.max_edges, "--max-edges");
}

inline void WriteTraits(const PolygonTraits& traits, ByteWriter& out) {
  out.Number(traits.area);
  out.Number(traits.needs);
  out.Real(traits.cost);
  out.Flag(traits.blocked);
}

inline PolygonTraits ReadTraits(ByteReader& in) {
  return {in.Below(kAreaCount), in.Below(), in.Within(kMinFactor, kMaxFactor), in.Flag()};
}

inline Spot ReadSpot(ByteReader& in) {
  const auto coordinate = [&in] { return in.Within(-kMaxCoordinate, kMaxCoordinate); };
  return {{coordinate(), coordinate()}, coordinate()};
}

inline bool IsLinkEdge(const Edge& edge) {
  return edge.cost <= kMaxMagnitude && !edge.shut && !edge.blocked;
}

inline Mesh::Link WayBack(const Mesh::Link& link, double cost) {
  return {
      {link.edge.to, link.edge.from, cost, link.edge.needs, link.edge.area}, link.end, link.start};
}

// `content` is sound, and may have links.
inline std::shared_ptr<const Mesh> MakeMesh(Mesh::Content content) {
  std::vector<Mesh::Link> links = std::exchange(content.links, {});
  const auto mesh = std::make_shared<Mesh>(std::move(content));
  mesh->SetLinks(std::move(links));
  return mesh;
}

}  // namespace waypost::store
