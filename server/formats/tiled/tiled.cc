#include "server/formats/tiled/tiled.h"

#include <algorithm>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "common/status_macros.h"
#include "server/formats/messages/graph_proto.h"
#include "server/formats/tiled/layer_choice.h"
#include "server/formats/tiled/object_cells.h"
#include "server/formats/tiled/staggered.h"
#include "server/formats/tiled/tile_data.h"
#include "server/formats/tiled/tile_walls.h"
#include "server/formats/tiled/tmj.h"
#include "server/formats/tiled/tmx.h"

namespace waypost::formats {
namespace tiled {
namespace {

constexpr uint64_t kFullLayers = 16;

// Layers, chunks and objects may lie on top of each other, so the map's size bounds nothing.
uint64_t MostCellsToRead(const GraphLimits& limits) {
  return kFullLayers * std::min(limits.max_grid_cells, kMaxElements);
}

absl::Status CheckCellsToRead(const std::vector<LayerUse>& uses, const GraphLimits& limits) {
  const uint64_t most = MostCellsToRead(limits);
  uint64_t cells = 0;
  for (const LayerUse& use : uses) {
    for (const Layer* layer : use.layers) {
      for (const Chunk& chunk : layer->chunks) {
        cells += chunk.extent.area();
        if (cells <= most) continue;
        return absl::ResourceExhaustedError(
            absl::StrCat("the chosen layers have over ", most, " cells in all, ", kFullLayers,
                         " times the server's --max-grid-cells; merge some or raise that"));
      }
    }
  }
  return absl::OkStatus();
}

// The origin in the options is that of tile 0,0, which an infinite map need not start at.
absl::StatusOr<GridSettings> SettingsFor(const Extent& extent, const v1::FileOptions& options) {
  v1::Grid header;
  header.set_width(static_cast<uint32_t>(extent.width));
  header.set_height(static_cast<uint32_t>(extent.height));
  ApplyGridOptions(options, header);
  ASSIGN_OR_RETURN(GridSettings settings, FromProto(header));
  settings.origin.x += static_cast<double>(extent.x) * settings.cell_size;
  settings.origin.y += static_cast<double>(extent.y) * settings.cell_size;
  return settings;
}

Cell CellAt(const TileMap& map, int64_t x, int64_t y) {
  return {static_cast<int>(x - map.extent.x), static_cast<int>(y - map.extent.y)};
}

// Blocks cells, and tells of those that only a line on their border blocks. Its author meant a wall
// between two open cells, which a grid cannot hold.
class Walls {
 public:
  Walls(const TileMap& map, GridBuilder& builder) : map_(map), builder_(builder) {}

  void Add(int64_t x, int64_t y, bool by_border) {
    const Cell cell = CellAt(map_, x, y);
    if (!by_border) return builder_.Block(cell);
    by_border_.resize(map_.extent.area());
    by_border_[static_cast<size_t>(cell.y * map_.extent.width + cell.x)] = true;
  }

  void Finish(const Upload& upload) {
    size_t count = 0;
    std::string first;
    for (int64_t i = 0; i < std::ssize(by_border_); ++i) {
      if (!by_border_[static_cast<size_t>(i)]) continue;
      const int64_t x = map_.extent.x + i % map_.extent.width;
      const int64_t y = map_.extent.y + i / map_.extent.width;
      if (!builder_.IsOpen(CellAt(map_, x, y))) continue;
      builder_.Block(CellAt(map_, x, y));
      if (count++ == 0) first = absl::StrCat(x, ",", y);
    }
    if (count == 0) return;
    upload.Warn(
        "a line on the border of two tiles blocks the one to its right or below, which may ",
        "shut a passage; that is so for tile ", first,
        count > 1 ? absl::StrCat(" and ", count - 1, " more") : "",
        "; to choose, move the line into the tile that should block");
  }

 private:
  const TileMap& map_;
  GridBuilder& builder_;
  std::vector<bool> by_border_;
};

absl::Status Paint(const TileMap& map, const LayerUse& use, const Upload& upload, int64_t& work,
                   GridBuilder& builder, Walls& walls) {
  const auto paint = [&](int64_t x, int64_t y, bool by_border) {
    if (use.area) {
      builder.SetArea(CellAt(map, x, y), static_cast<AreaId>(use.area->id));
    } else {
      walls.Add(x, y, by_border);
    }
  };
  for (const Layer* layer : use.layers) {
    RETURN_IF_ERROR(map.InLayer(
        *layer,
        ForEachTile(*layer, [&](int64_t x, int64_t y, uint32_t /*id*/) { paint(x, y, false); })));
    const absl::StatusOr<size_t> unread =
        map.is_staggered() ? layer->objects.size() : ForEachObjectCell(map, *layer, work, paint);
    RETURN_IF_ERROR(map.InLayer(*layer, unread.status()));
    if (*unread == 0) continue;
    upload.Warn("layer ", Quote(map.PathOf(*layer)), ": ", *unread, " of its objects ",
                *unread == 1 ? "is" : "are", " left out; ",
                map.is_staggered() ? "on a hexagonal or staggered map, draw them in tiles"
                                   : "points, text, templates and an isometric map's tiles "
                                     "cover no ground, so draw them as shapes");
  }
  return absl::OkStatus();
}

// Looks at every layer, but where a layer for collision is enough, only if that is quick.
absl::StatusOr<WallRule> FindWallRule(const TileMap& map, TileLookup& tiles, bool has_layer,
                                      const Upload& upload) {
  LayerUse all;
  for (const Layer& layer : map.layers) all.layers.push_back(&layer);
  const absl::Status affordable = CheckCellsToRead({all}, upload.limits);
  const bool is_asked =
      !upload.options.collision_property().empty() || upload.options.collision_shapes();
  if (!is_asked && (!affordable.ok() || map.tilesets.empty()) && has_layer) return WallRule();
  RETURN_IF_ERROR(affordable);
  ASSIGN_OR_RETURN(WallRule rule, ChooseWallRule(map, tiles, has_layer, upload));
  if (has_layer || !rule.empty()) return rule;
  return NoCollision(map, tiles.missing().empty() ? "" : *tiles.missing().begin());
}

absl::StatusOr<Graph> ReadTileMap(const Upload& upload) {
  ASSIGN_OR_RETURN(TileMap map, ParseTiledFile(upload.file.bytes));
  RETURN_IF_ERROR(map.Settle());
  ASSIGN_OR_RETURN(const std::vector<LayerUse> uses, ChooseLayers(map, upload.options));
  RETURN_IF_ERROR(
      CheckCount("cells", map.extent.area(), upload.limits.max_grid_cells, "--max-grid-cells"));
  RETURN_IF_ERROR(CheckCellsToRead(uses, upload.limits));
  ASSIGN_OR_RETURN(TileLookup tiles, TileLookup::Create(map, upload.companions));
  const bool has_layer = !uses.empty() && !uses.front().area;
  ASSIGN_OR_RETURN(const WallRule rule, FindWallRule(map, tiles, has_layer, upload));

  ASSIGN_OR_RETURN(const GridSettings settings, SettingsFor(map.extent, upload.options));
  ASSIGN_OR_RETURN(GridBuilder builder, GridBuilder::Create(settings, upload.limits));
  auto work = static_cast<int64_t>(MostCellsToRead(upload.limits));
  Walls walls(map, builder);
  ASSIGN_OR_RETURN(const size_t left_out,
                   ForEachWallCell(map, tiles, rule, work, std::bind_front(&Walls::Add, &walls)));
  if (left_out > 0)
    upload.Warn("objects that should block are left out, ", left_out,
                " in all; draw them in a tile layer");
  AreaSet named;
  for (const LayerUse& use : uses) {
    RETURN_IF_ERROR(Paint(map, use, upload, work, builder, walls));
    if (!use.area || named[use.area->id]) continue;
    named[use.area->id] = true;
    RETURN_IF_ERROR(builder.AddAreaType(*use.area));
  }
  walls.Finish(upload);
  Grid grid = std::move(builder).Build();
  if (!map.is_staggered()) return grid;
  return JoinStaggeredCells(map, grid, upload.limits);
}

}  // namespace
}  // namespace tiled

bool IsTiledMap(std::string_view text) { return tiled::IsTmx(text) || tiled::IsTmj(text); }
bool IsTiledTileset(std::string_view text) { return tiled::IsTsx(text) || tiled::IsTsj(text); }

absl::StatusOr<Graph> ReadTiled(const Upload& upload) {
  return InFile(upload.file, tiled::ReadTileMap(upload));
}

}  // namespace waypost::formats
