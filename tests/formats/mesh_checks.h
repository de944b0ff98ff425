#pragma once

#include <set>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/graph/graph.h"
#include "tests/support/navmesh/baked_tiles.h"
#include "tests/support/navmesh/mesh_of.h"

namespace waypost::testing {

// The pairs of polygons that lead to each other, the lower first.
using Neighbours = std::set<std::pair<PolygonId, PolygonId>>;

inline Neighbours NeighboursOf(const Graph& graph) {
  const Mesh& mesh = *MeshOf(graph);
  Neighbours pairs;
  for (SideId id = 0; id < mesh.first_side(mesh.polygon_count()); ++id) {
    if (mesh.side(id).twin == kNoSide) continue;
    pairs.insert(std::minmax<PolygonId>({mesh.side(id).polygon, mesh.neighbour(id)}));
  }
  return pairs;
}

// The first side that breaks a promise of mesh.h, and how; empty if none does.
inline std::string FaultOfSides(const Mesh& mesh) {
  for (SideId id = 0; id < mesh.side_count(); ++id) {
    const Mesh::Side& side = mesh.side(id);
    const auto fault = [&](const char* what) {
      return absl::StrCat("side ", id, " of polygon ", PolygonId{side.polygon}, " ", what);
    };
    if (side.branch == 0 && mesh.end(id) != mesh.start(mesh.Next(id))) return fault("leaves a gap");
    if (side.branch != 0 && (side.forks == 0 || side.twin == kNoSide)) return fault("is no branch");
    if (side.twin == kNoSide) continue;
    const Mesh::Side& twin = mesh.side(side.twin);
    if (twin.twin != id || twin.polygon == side.polygon) return fault("has a false twin");
    if (twin.forks != side.forks || twin.folds != side.folds) return fault("has other flags");
    if (Dot(mesh.end(id).at - mesh.start(id).at,
            mesh.end(side.twin).at - mesh.start(side.twin).at) > 0) {
      return fault("runs the same way as its twin");
    }
  }
  return "";
}

// Whether each side starts exactly where its twin ends, as seen from above.
inline bool IsWatertight(const Mesh& mesh) {
  return std::ranges::all_of(Mesh::Sides(0, mesh.side_count()), [&mesh](SideId id) {
    return mesh.side(id).twin == kNoSide || mesh.start(id).at == mesh.end(mesh.side(id).twin).at;
  });
}

// The same as NeighboursOf, as Detour finds them, with polygons numbered through the tiles.
inline Neighbours NeighboursInDetour(const TileSet& set) {
  const std::shared_ptr<const dtNavMesh> mesh = LoadInDetour(set);
  std::vector<PolygonId> first{0};
  for (int t = 0; std::cmp_less(t, set.tiles.size()); ++t) {
    first.push_back(first.back() + static_cast<PolygonId>(mesh->getTile(t)->header->offMeshBase));
  }
  Neighbours pairs;
  for (size_t t = 0; t < set.tiles.size(); ++t) {
    const dtMeshTile& tile = *mesh->getTile(static_cast<int>(t));
    for (PolygonId id = first[t]; id < first[t + 1]; ++id) {
      const dtPoly& polygon = tile.polys[id - first[t]];
      for (uint32_t i = polygon.firstLink; i != DT_NULL_LINK; i = tile.links[i].next) {
        const uint32_t other_tile = mesh->decodePolyIdTile(tile.links[i].ref);
        const PolygonId other = first[other_tile] + mesh->decodePolyIdPoly(tile.links[i].ref);
        if (other < first[other_tile + 1]) pairs.insert(std::minmax({id, other}));
      }
    }
  }
  return pairs;
}

}  // namespace waypost::testing
