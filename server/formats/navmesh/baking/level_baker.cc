#include "server/formats/navmesh/baking/level_baker.h"

#include <algorithm>
#include <numeric>
#include <string>
#include <utility>

#include "common/status_macros.h"
#include "server/formats/navmesh/baking/bake_options.h"
#include "server/formats/navmesh/baking/level_files.h"
#include "server/formats/navmesh/baking/level_warnings.h"
#include "server/formats/navmesh/baking/tile_baker.h"
#include "server/formats/navmesh/baking/tile_geometry.h"
#include "server/formats/navmesh/finished_mesh.h"
#include "server/formats/navmesh/tile_stitcher.h"

namespace waypost::formats {
namespace {

// Bakes the tiles of one level into a navmesh.
class LevelBaker {
 public:
  explicit LevelBaker(const Upload& upload) : upload_(upload), file_(upload.file) {}

  // `old` is the source of the navmesh that the level updates, or null.
  absl::Status Read(v1::FileOptions options, const TileSource* old) {
    options_ = std::move(options);
    absl::StatusOr<BakeOptions> bake = ReadBakeOptions(options_);
    RETURN_IF_ERROR(Prefixed(bake.status(), "file_options: "));
    bake_ = *std::move(bake);
    ASSIGN_OR_RETURN(level_, ParseLevel(upload_, options_, bake_.up_axis));
    std::optional<Box> frame;
    if (old != nullptr) {
      frame = {{old->origin.y, old->bottom, old->origin.x},
               {old->origin.y, old->top, old->origin.x}};
    }
    absl::StatusOr<BakeLayout> layout = LayOutBake(level_, bake_.settings, upload_.limits, frame);
    // A level in centimetres is usually too large to bake for the default agent.
    if (const auto advice = layout.ok() ? std::nullopt : WrongScale(level_, bake_.settings)) {
      layout = absl::Status(layout.status().code(),
                            absl::StrCat(layout.status().message(), "; also, ", *advice));
    }
    ASSIGN_OR_RETURN(layout_, InFile(file_, std::move(layout)));
    layout_.volumes = bake_.volumes;
    options_.clear_links();

    const rcConfig& config = layout_.config;
    const double size = config.tileSize * double{config.cs};
    // Detour's slack would swallow a side of a few small voxels.
    source_ = {.kind = TileSource::Kind::kLevel,
               .origin = {config.bmin[2], config.bmin[0]},
               .size = {size, size},
               .border_slack = std::min(kDetourBorderSlack, bake_.settings.voxel_size / 4),
               .bottom = config.bmin[1],
               .top = layout_.top,
               .options = options_.SerializeAsString()};
    for (const MeshLink& link : bake_.links) source_.links.push_back({std::nullopt, link});
    stitcher_.emplace(
        bake_.up_axis,
        [this](uint16_t /*flags*/, uint8_t code) { return PolygonTraits{.area = areas_[code]}; },
        upload_.limits, source_.border_slack);
    return absl::OkStatus();
  }

  absl::StatusOr<Graph> BakeAll() {
    RETURN_IF_ERROR(ForEachTile([this](const BakeLayout::Tile& tile) {
      Keep(tile, PackTriangles(level_, tile.triangles));
      return Bake(level_, tile);
    }));
    if (stitcher_->polygon_count() == 0) {
      return InFile(file_, Invalid("the agent can stand nowhere in the level; ",
                                   WrongWayUp(level_, bake_.up_axis)
                                       .value_or("check up_axis, the agent's size in the level's "
                                                 "units, and that floors face up")));
    }
    ASSIGN_OR_RETURN(const Graph graph, Stitch());
    const Mesh& mesh = std::get<Navmesh>(graph).mesh();
    for (const std::string& warning : WarningsAbout(level_, bake_.settings, mesh))
      upload_.Warn(warning);
    return ApplyEdits(graph, bake_.edits, upload_.limits, "file_options: named links");
  }

  absl::StatusOr<GraphUpdate> BakeInto(const Navmesh& navmesh) {
    const TileSource& old = *navmesh.tile_source();
    const bool same_volumes = upload_.options.area_volumes().empty();
    RETURN_IF_ERROR(ForEachTile([&](const BakeLayout::Tile& place) -> absl::Status {
      const auto known = old.geometry.find({place.column, place.row});
      if (known == old.geometry.end() && !place.inner) return absl::OkStatus();
      ASSIGN_OR_RETURN(const Level level, Merged(old, place));
      BakeLayout::Tile tile{place.column, place.row, std::vector<uint32_t>(level.triangles.size())};
      std::iota(tile.triangles.begin(), tile.triangles.end(), 0);
      std::string packed = PackTriangles(level, tile.triangles);
      if (known == old.geometry.end() ? packed.empty() : packed == *known->second && same_volumes) {
        return absl::OkStatus();
      }
      Keep(tile, std::move(packed));
      return Bake(level, tile);
    }));
    GraphUpdate update{{{}, nullptr, source_}, bake_.edits, navmesh.tile_source()};
    for (const Mesh::Tile& tile : navmesh.mesh().content().tiles) {
      if (source_.geometry.contains({tile.column, tile.row}))
        update.tiles.removed.push_back(TilePlace::Of(tile));
    }
    if (stitcher_->polygon_count() == 0) return update;
    ASSIGN_OR_RETURN(const Graph added, Stitch());
    update.tiles.added = std::get<Navmesh>(added).patched().shared_mesh();
    return update;
  }

 private:
  absl::Status ForEachTile(absl::FunctionRef<absl::Status(const BakeLayout::Tile&)> visit) const {
    for (size_t done = 0;; ++done) {
      if (upload_.progress) RETURN_IF_ERROR(upload_.progress(done, layout_.tiles.size()));
      if (done == layout_.tiles.size()) return absl::OkStatus();
      const BakeLayout::Tile& tile = layout_.tiles[done];
      RETURN_IF_ERROR(Prefixed(visit(tile), file_.name, ": the baked tile at column ", tile.column,
                               ", row ", tile.row, ": "));
    }
  }

  // A tile's new triangles, after the old ones that they do not replace.
  absl::StatusOr<Level> Merged(const TileSource& old, const BakeLayout::Tile& tile) const {
    Level level;
    // A tile that is new must still see the old ground in its border, which its neighbours have.
    const int reach = old.geometry.contains({tile.column, tile.row}) ? 0 : 1;
    const FlatBox within = BoundsWithBorder(layout_, tile).Grown(layout_.config.cs);
    for (int column = tile.column - reach; column <= tile.column + reach; ++column) {
      for (int row = tile.row - reach; row <= tile.row + reach; ++row) {
        const auto known = old.geometry.find({column, row});
        if (known == old.geometry.end()) continue;
        RETURN_IF_ERROR(AppendTrianglesOutside(*known->second, within, layout_.footprint, level));
      }
    }
    for (const uint32_t triangle : tile.triangles) AppendTriangle(level_, triangle, level);
    return level;
  }

  void Keep(const BakeLayout::Tile& tile, std::string packed) {
    source_.geometry[{tile.column, tile.row}] =
        std::make_shared<const std::string>(std::move(packed));
  }

  absl::Status Bake(const Level& level, const BakeLayout::Tile& place) {
    ASSIGN_OR_RETURN(const std::string bytes, BakeTile(level, layout_, place, &areas_));
    if (bytes.empty()) return absl::OkStatus();
    ASSIGN_OR_RETURN(const DetourTile tile, DetourTile::Parse(bytes));
    return stitcher_->Add(tile);
  }

  absl::StatusOr<Graph> Stitch() {
    return InFile(file_, std::move(*stitcher_).Finish(options_, source_));
  }

  const Upload& upload_;
  const GraphFile& file_;
  v1::FileOptions options_;
  BakeOptions bake_;
  Level level_;
  BakeLayout layout_;
  TileSource source_;
  // Of the tile at hand.
  std::vector<uint8_t> areas_;
  std::optional<TileStitcher> stitcher_;
};

}  // namespace

absl::StatusOr<Graph> ReadLevel(const Upload& upload) {
  if (upload.options.as_navmesh()) return ReadFinishedMesh(upload);
  LevelBaker baker(upload);
  RETURN_IF_ERROR(baker.Read(upload.options, nullptr));
  return baker.BakeAll();
}

absl::StatusOr<GraphUpdate> ReadLevelUpdate(const Upload& upload, const Navmesh& navmesh) {
  if (upload.options.as_navmesh()) {
    return Invalid(
        "file_options: as_navmesh makes no tiles, so it cannot update any; upload all of the "
        "navmesh");
  }
  const TileSource& old = *navmesh.tile_source();
  if (old.kind != TileSource::Kind::kLevel) {
    return InFile(upload.file,
                  Invalid("the tiles are of another map: the navmesh came as Detour tiles, ",
                          "so it has no geometry to bake this into; send tiles"));
  }
  absl::StatusOr<v1::FileOptions> options = MergeBakeOptions(old.options, upload.options);
  RETURN_IF_ERROR(Prefixed(options.status(), "file_options: "));
  LevelBaker baker(upload);
  RETURN_IF_ERROR(baker.Read(*std::move(options), &old));
  return baker.BakeInto(navmesh);
}

}  // namespace waypost::formats
