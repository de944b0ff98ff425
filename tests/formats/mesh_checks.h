#pragma once

#include <set>
#include <utility>

#include "server/graph/graph.h"
#include "tests/support/baked_tiles.h"

namespace waypost::testing {

// The pairs of polygons that lead to each other, the lower first.
using Neighbours = std::set<std::pair<PolygonId, PolygonId>>;

inline Neighbours NeighboursOf(const Graph& graph) {
  const Mesh& mesh = *MeshOf(graph);
  Neighbours pairs;
  for (SideId id = 0; id < mesh.first_side(mesh.polygon_count()); ++id) {
    if (mesh.side(id).twin == kNoSide) continue;
    pairs.insert(std::minmax({mesh.side(id).polygon, mesh.neighbour(id)}));
  }
  return pairs;
}

// The same as Detour finds them, with polygons numbered through the tiles.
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
