#include "tests/bench/worlds/tile_cache_peer.h"

#include <recastnavigation/DetourNavMeshBuilder.h>
#include <recastnavigation/DetourTileCacheBuilder.h>

#include <algorithm>
#include <array>
#include <stdexcept>

#include "server/formats/navmesh/baking/obj_parser.h"
#include "server/formats/navmesh/baking/tile_baker.h"

namespace waypost::bench {
namespace {

constexpr formats::BakeSettings kCacheSettings{.tile_size = 48};
constexpr int kMostCachedTiles = 1024;

void Succeed(dtStatus status) {
  if (dtStatusFailed(status)) throw std::runtime_error("the tile cache has failed");
}

std::array<float, 3> Floats(const Point& at) {
  return {static_cast<float>(at.x), static_cast<float>(at.y), static_cast<float>(at.z)};
}

dtTileCacheLayerHeader HeaderOf(const rcHeightfieldLayer& layer, int column, int row, int number) {
  const auto byte = [](int value) { return static_cast<unsigned char>(value); };
  return {DT_TILECACHE_MAGIC,
          DT_TILECACHE_VERSION,
          column,
          row,
          number,
          {layer.bmin[0], layer.bmin[1], layer.bmin[2]},
          {layer.bmax[0], layer.bmax[1], layer.bmax[2]},
          static_cast<uint16_t>(layer.hmin),
          static_cast<uint16_t>(layer.hmax),
          byte(layer.width),
          byte(layer.height),
          byte(layer.minx),
          byte(layer.maxx),
          byte(layer.miny),
          byte(layer.maxy)};
}

}  // namespace

struct TileCachePeer::Hooks : dtTileCacheAlloc, dtTileCacheCompressor, dtTileCacheMeshProcess {
  int maxCompressedSize(int size) override { return size; }
  dtStatus compress(const unsigned char* in, int size, unsigned char* out, int /*room*/,
                    int* written) override {
    std::copy_n(in, *written = size, out);
    return DT_SUCCESS;
  }
  dtStatus decompress(const unsigned char* in, int size, unsigned char* out, int room,
                      int* written) override {
    return compress(in, size, out, room, written);
  }
  void process(dtNavMeshCreateParams* params, unsigned char* /*areas*/, uint16_t* flags) override {
    std::fill_n(flags, params->polyCount, 1);
  }
};

TileCachePeer::TileCachePeer(std::string_view obj) : hooks_(std::make_unique<Hooks>()) {
  const formats::Level level = formats::ParseObj(obj, UpAxis::kY, {}).value();
  const formats::BakeLayout layout = formats::LayOutBake(level, kCacheSettings, {}).value();
  const rcConfig& config = layout.config;
  const dtTileCacheParams params{{config.bmin[0], config.bmin[1], config.bmin[2]},
                                 config.cs,
                                 config.ch,
                                 config.tileSize,
                                 config.tileSize,
                                 static_cast<float>(kCacheSettings.agent_height),
                                 static_cast<float>(kCacheSettings.agent_radius),
                                 static_cast<float>(kCacheSettings.agent_climb),
                                 config.maxSimplificationError,
                                 kMostCachedTiles,
                                 128};
  const float width = static_cast<float>(config.tileSize) * config.cs;
  const dtNavMeshParams grid{
      {config.bmin[0], config.bmin[1], config.bmin[2]}, width, width, kMostCachedTiles, 4096};
  Succeed(cache_.init(&params, hooks_.get(), hooks_.get(), hooks_.get()));
  Succeed(mesh_.init(&grid));
  rcContext context(/*state=*/false);
  for (const formats::BakeLayout::Tile& tile : layout.tiles) {
    const std::shared_ptr<rcCompactHeightfield> room(rcAllocCompactHeightfield(),
                                                     rcFreeCompactHeightfield);
    const std::shared_ptr<rcHeightfieldLayerSet> layers(rcAllocHeightfieldLayerSet(),
                                                        rcFreeHeightfieldLayerSet);
    if (!formats::VoxelizeTile(level, layout, tile, *room).ok() ||
        !rcBuildHeightfieldLayers(&context, *room, config.borderSize, config.walkableHeight,
                                  *layers)) {
      throw std::runtime_error("Recast could not make a tile's layers");
    }
    for (int i = 0; i < layers->nlayers; ++i) {
      const rcHeightfieldLayer& layer = layers->layers[i];
      dtTileCacheLayerHeader header = HeaderOf(layer, tile.column, tile.row, i);
      unsigned char* data = nullptr;
      int size = 0;
      Succeed(dtBuildTileCacheLayer(hooks_.get(), &header, layer.heights, layer.areas, layer.cons,
                                    &data, &size));
      Succeed(cache_.addTile(data, size, DT_COMPRESSEDTILE_FREE_DATA, nullptr));
    }
    Succeed(cache_.buildNavMeshTilesAt(tile.column, tile.row, &mesh_));
  }
  Succeed(query_.init(&mesh_, 2048));
}

TileCachePeer::~TileCachePeer() = default;

dtObstacleRef TileCachePeer::Put(const Box& box) {
  dtObstacleRef obstacle = 0;
  Succeed(cache_.addBoxObstacle(Floats(box.min).data(), Floats(box.max).data(), &obstacle));
  Rebuild();
  return obstacle;
}

void TileCachePeer::Remove(dtObstacleRef obstacle) {
  Succeed(cache_.removeObstacle(obstacle));
  Rebuild();
}

void TileCachePeer::Rebuild() {
  for (bool done = false; !done;) Succeed(cache_.update(0, &mesh_, &done));
}

bool TileCachePeer::FindsPath(const Point& from, const Point& to) {
  constexpr int kMostSteps = 256;
  const dtQueryFilter filter;
  std::array<dtPolyRef, 2> ends{};
  std::array<std::array<float, 3>, 2> places{};
  for (size_t i = 0; i < 2; ++i) {
    query_.findNearestPoly(Floats(i == 0 ? from : to).data(), Floats({3, 5, 3}).data(), &filter,
                           &ends[i], places[i].data());
  }
  std::array<dtPolyRef, kMostSteps> corridor{};
  std::array<float, size_t{3} * kMostSteps> corners{};
  int steps = 0;
  int corner_count = 0;
  return query_.findPath(ends[0], ends[1], places[0].data(), places[1].data(), &filter,
                         corridor.data(), &steps, kMostSteps) == DT_SUCCESS &&
         dtStatusSucceed(query_.findStraightPath(places[0].data(), places[1].data(),
                                                 corridor.data(), steps, corners.data(), nullptr,
                                                 nullptr, &corner_count, kMostSteps));
}

}  // namespace waypost::bench
