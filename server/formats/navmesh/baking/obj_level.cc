#include "server/formats/navmesh/baking/obj_level.h"

#include <algorithm>
#include <string>
#include <utility>

#include "common/status_macros.h"
#include "server/formats/navmesh/baking/obj_parser.h"
#include "server/formats/navmesh/baking/tile_baker.h"
#include "server/formats/navmesh/tile_stitcher.h"

namespace waypost::formats {
namespace {

BakeSettings SettingsOf(const v1::BakeOptions& options) {
  BakeSettings settings;
  if (options.has_agent_radius()) settings.agent_radius = options.agent_radius();
  if (options.has_agent_height()) settings.agent_height = options.agent_height();
  if (options.has_agent_climb()) settings.agent_climb = options.agent_climb();
  if (options.has_agent_slope()) settings.agent_slope = options.agent_slope();
  if (options.has_voxel_size()) settings.voxel_size = options.voxel_size();
  if (options.has_voxel_height()) settings.voxel_height = options.voxel_height();
  if (options.has_tile_size()) settings.tile_size = options.tile_size();
  return settings;
}

absl::Status AddTile(const Level& level, const BakeLayout& layout, const BakeLayout::Tile& place,
                     TileStitcher& stitcher) {
  ASSIGN_OR_RETURN(const std::string bytes, BakeTile(level, layout, place));
  if (bytes.empty()) return absl::OkStatus();
  ASSIGN_OR_RETURN(const DetourTile tile, DetourTile::Parse(bytes));
  return stitcher.Add(tile);
}

}  // namespace

absl::StatusOr<Graph> ReadObjLevel(const Upload& upload) {
  const GraphFile& file = upload.file;
  if (!v1::UpAxis_IsValid(upload.options.up_axis())) {
    return Invalid("file_options: up_axis is ", upload.options.up_axis(),
                   ", which is no value of UpAxis");
  }
  const UpAxis up_axis = upload.options.up_axis() == v1::UP_AXIS_Z ? UpAxis::kZ : UpAxis::kY;
  const BakeSettings settings = SettingsOf(upload.options.bake());
  RETURN_IF_ERROR(Prefixed(CheckBakeSettings(settings), "file_options: bake."));
  ASSIGN_OR_RETURN(const Level level, InFile(file, ParseObj(file.bytes, up_axis, upload.limits)));
  ASSIGN_OR_RETURN(const BakeLayout layout,
                   InFile(file, LayOutBake(level, settings, upload.limits)));

  // Detour's slack would swallow a side of a few small voxels.
  TileStitcher stitcher(
      up_axis, [](uint16_t /*flags*/, uint8_t /*area*/) { return PolygonTraits(); }, upload.limits,
      std::min(kDetourBorderSlack, settings.voxel_size / 4));
  for (size_t done = 0;; ++done) {
    if (upload.progress) RETURN_IF_ERROR(upload.progress(done, layout.tiles.size()));
    if (done == layout.tiles.size()) break;
    const BakeLayout::Tile& tile = layout.tiles[done];
    RETURN_IF_ERROR(Prefixed(AddTile(level, layout, tile, stitcher), file.name,
                             ": the baked tile at column ", tile.column, ", row ", tile.row, ": "));
  }
  if (stitcher.polygon_count() == 0) {
    return InFile(file, Invalid("the agent can stand nowhere in the level; check up_axis, the ",
                                "agent's size in the level's units, and that floors face up"));
  }
  return InFile(file, std::move(stitcher).Finish(upload.options));
}

}  // namespace waypost::formats
