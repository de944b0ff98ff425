#include "server/formats/navmesh/tile_updates.h"

#include <utility>

#include "common/status_macros.h"
#include "server/graph/navmesh/tiles/tile_splice.h"

namespace waypost::formats {

absl::StatusOr<const Navmesh*> NavmeshToUpdate(const Graph& graph) {
  const auto* navmesh = std::get_if<Navmesh>(&graph);
  if (navmesh == nullptr) {
    return absl::FailedPreconditionError(absl::StrCat(
        "only a navmesh has tiles to update, and the graph is ", TraitsOf(graph).name));
  }
  RETURN_IF_ERROR(CheckHasTiles(*navmesh));
  return navmesh;
}

absl::StatusOr<GraphUpdate> UpdateOf(const absl::StatusOr<Graph>& tiles) {
  RETURN_IF_ERROR(tiles.status());
  const auto& navmesh = std::get<Navmesh>(*tiles);
  if (navmesh.tile_source() == nullptr) {
    return Invalid("the files do not say where their map's tiles start, or how large they are");
  }
  return GraphUpdate{{{}, navmesh.patched().shared_mesh(), *navmesh.tile_source()}};
}

absl::StatusOr<GraphUpdate> WithRemovals(std::optional<GraphUpdate> update,
                                         const v1::TileUpdate& header, const Navmesh& navmesh) {
  if (header.remove_given() && (!update || update->baked_into != nullptr)) {
    return Invalid("update.remove_given needs files of Detour tiles");
  }
  if (!update) {
    if (header.remove().empty())
      return Invalid("the update is empty; send files, or tiles to remove");
    update = {{{}, nullptr, *navmesh.tile_source()}};
    update->tiles.source.geometry.clear();
    update->tiles.source.links.clear();
  }
  TileUpdate& tiles = update->tiles;
  if (header.remove_given()) {
    for (const Mesh::Tile& tile : tiles.added->content().tiles)
      tiles.removed.push_back(TilePlace::Of(tile));
    tiles.added = nullptr;
    tiles.source.links.clear();
  }
  for (const v1::TilePlace& place : header.remove()) {
    tiles.removed.push_back({place.column(), place.row(), place.layer()});
    // Otherwise the same geometry could not bring it back.
    if (tiles.source.kind == TileSource::Kind::kLevel) {
      tiles.source.geometry.try_emplace({place.column(), place.row()},
                                        std::make_shared<const std::string>());
    }
  }
  return *std::move(update);
}

}  // namespace waypost::formats
