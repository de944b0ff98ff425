#include "server/formats/navmesh/baking/bake_layout.h"

#include <algorithm>
#include <cmath>
#include <span>
#include <utility>

#include "common/status_macros.h"
#include "server/formats/errors.h"

namespace waypost::formats {
namespace {

// Keeps 0.6 / 0.2, which is a little under 3, from being rounded down to 2.
constexpr double kRounding = 1e-6;
// Beyond this many voxels from the origin, floats no longer keep neighbouring ones apart.
constexpr double kMaxReach = 1 << 19;
// Each triangle is drawn into the columns under it. These bound the time for a level, as a multiple
// of the limit on its columns, and the memory for a tile.
constexpr uint64_t kMaxMeanLayers = 16;
constexpr uint64_t kMaxDrawnPerTile = uint64_t{1} << 26;

template <typename... Parts>
absl::Status TooLarge(const Parts&... parts) {
  return absl::ResourceExhaustedError(absl::StrCat(parts...));
}

// What BakeSettings does not give is as in Recast's demo.
rcConfig Configure(const BakeSettings& settings, const Box& bounds) {
  rcConfig config{};
  config.cs = static_cast<float>(settings.voxel_size);
  config.ch = static_cast<float>(settings.voxel_height);
  config.walkableSlopeAngle = static_cast<float>(settings.agent_slope);
  config.walkableHeight =
      static_cast<int>(std::ceil(settings.agent_height / settings.voxel_height - kRounding));
  config.walkableClimb = static_cast<int>(settings.agent_climb / settings.voxel_height + kRounding);
  config.walkableRadius =
      static_cast<int>(std::ceil(settings.agent_radius / settings.voxel_size - kRounding));
  config.maxEdgeLen = 40;
  config.maxSimplificationError = 1.3F;
  config.minRegionArea = 8 * 8;
  config.mergeRegionArea = 20 * 20;
  config.maxVertsPerPoly = 6;
  config.detailSampleDist = 6 * config.cs;
  config.detailSampleMaxError = config.ch;
  config.tileSize = static_cast<int>(settings.tile_size);
  config.borderSize = config.walkableRadius + 3;
  config.width = config.height = config.tileSize + 2 * config.borderSize;
  const auto set = [](float* xyz, const Point& point) {
    xyz[0] = static_cast<float>(point.x);
    xyz[1] = static_cast<float>(point.y);
    xyz[2] = static_cast<float>(point.z);
  };
  set(config.bmin, bounds.min);
  set(config.bmax, bounds.max);
  config.bmax[1] += config.ch;
  return config;
}

Box BoundsOf(const Level& level, std::span<const std::array<int, 3>> triangles) {
  Box bounds;
  for (const std::array<int, 3>& triangle : triangles) {
    for (const int corner : triangle) {
      const auto [x, y, z] = level.vertices[static_cast<size_t>(corner)];
      bounds.Add({x, y, z});
    }
  }
  return bounds;
}

absl::Status CheckExtent(const Box& bounds, const BakeSettings& settings) {
  const double reach = std::max({-bounds.min.x, -bounds.min.z, bounds.max.x, bounds.max.z});
  const double altitude = std::max(-bounds.min.y, bounds.max.y);
  if (reach > kMaxReach * settings.voxel_size || altitude > kMaxReach * settings.voxel_height) {
    return TooLarge("the level reaches ", std::max(reach, altitude), " from the origin, more than ",
                    kMaxReach, " voxels; move it nearer or raise voxel_size and voxel_height");
  }
  const double height = bounds.max.y - bounds.min.y;
  if (height / settings.voxel_height < RC_SPAN_MAX_HEIGHT - 1) return absl::OkStatus();
  return TooLarge("the level is ", height, " high, more than Recast's ", RC_SPAN_MAX_HEIGHT - 1,
                  " voxels; check up_axis or raise voxel_height");
}

// One horizontal axis of the level, in voxels from its corner.
class Axis {
 public:
  struct Range {
    int first = 0;
    int last = 0;
  };

  // In a frame it also has the tiles whose border alone the level reaches.
  Axis(const rcConfig& config, int index, double min, double max, bool framed)
      : config_(config), origin_(config.bmin[index]) {
    const double voxels = std::ceil((static_cast<float>(max) - origin_) / config.cs - kRounding);
    inner_.first = TileOf(Voxels(min, max).first);
    inner_.last = std::max(inner_.first, static_cast<int>(std::ceil(voxels / config.tileSize)) - 1);
    all_ = framed ? Seeing(Voxels(min, max)) : inner_;
  }

  int first_tile() const { return all_.first; }
  int tile_count() const { return all_.last - all_.first + 1; }
  bool IsInner(int tile) const { return tile >= inner_.first && tile <= inner_.last; }
  Range Voxels(double min, double max) const {
    return {static_cast<int>(std::floor((min - origin_) / config_.cs)),
            static_cast<int>(std::floor((max - origin_) / config_.cs))};
  }
  Range Tiles(Range voxels) const {
    return {std::max(all_.first, Seeing(voxels).first), std::min(all_.last, Seeing(voxels).last)};
  }
  uint64_t CountIn(int tile, Range voxels) const {
    const int first = tile * config_.tileSize - config_.borderSize;
    return static_cast<uint64_t>(std::min(voxels.last + 1, first + config_.width) -
                                 std::max(voxels.first, first));
  }

 private:
  int TileOf(int voxel) const {
    return static_cast<int>(std::floor(1.0 * voxel / config_.tileSize));
  }
  // A tile also sees a border round itself.
  Range Seeing(Range voxels) const {
    return {TileOf(voxels.first - config_.borderSize), TileOf(voxels.last + config_.borderSize)};
  }

  const rcConfig& config_;
  double origin_;
  Range inner_;
  Range all_;
};

absl::Status SortIntoTiles(const Level& level, const GraphLimits& limits, bool framed,
                           BakeLayout& layout) {
  const Axis x(layout.config, 0, layout.footprint.min.y, layout.footprint.max.y, framed);
  const Axis z(layout.config, 2, layout.footprint.min.x, layout.footprint.max.x, framed);
  const size_t count = static_cast<size_t>(x.tile_count()) * static_cast<size_t>(z.tile_count());
  const uint64_t columns =
      count * static_cast<uint64_t>(layout.config.width * layout.config.height);
  const uint64_t max_columns = std::min(limits.max_grid_cells, kMaxElements);
  if (columns > max_columns) {
    return TooLarge("the bake needs ", columns, " columns of voxels, past the server's limit of ",
                    max_columns, "; raise voxel_size or the server's --max-grid-cells");
  }
  std::vector<BakeLayout::Tile> tiles(count);
  for (size_t i = 0; i < count; ++i) {
    tiles[i].column = x.first_tile() + static_cast<int>(i) % x.tile_count();
    tiles[i].row = z.first_tile() + static_cast<int>(i) / x.tile_count();
    tiles[i].inner = x.IsInner(tiles[i].column) && z.IsInner(tiles[i].row);
  }
  std::vector<uint64_t> drawn(count);
  uint64_t drawn_in_all = 0;
  for (uint32_t i = 0; i < level.triangles.size(); ++i) {
    const Box box = BoundsOf(level, {&level.triangles[i], 1});
    const Axis::Range wide = x.Voxels(box.min.x, box.max.x);
    const Axis::Range deep = z.Voxels(box.min.z, box.max.z);
    for (int row = z.Tiles(deep).first; row <= z.Tiles(deep).last; ++row) {
      for (int column = x.Tiles(wide).first; column <= x.Tiles(wide).last; ++column) {
        const int place = (row - z.first_tile()) * x.tile_count() + column - x.first_tile();
        const auto tile = static_cast<size_t>(place);
        tiles[tile].triangles.push_back(i);
        const uint64_t covered = x.CountIn(column, wide) * z.CountIn(row, deep);
        drawn[tile] += covered;
        drawn_in_all += covered;
        if (drawn[tile] > kMaxDrawnPerTile) {
          return TooLarge("the faces of one tile cover more than ", kMaxDrawnPerTile,
                          " columns of voxels; lower tile_size or remove faces that overlap");
        }
      }
    }
    if (drawn_in_all > kMaxMeanLayers * max_columns) {
      return TooLarge("the faces cover more than ", kMaxMeanLayers * max_columns,
                      " columns of voxels; raise voxel_size or the server's --max-grid-cells");
    }
  }
  if (!framed)
    std::erase_if(tiles, [](const BakeLayout::Tile& tile) { return tile.triangles.empty(); });
  layout.tiles = std::move(tiles);
  return absl::OkStatus();
}

}  // namespace

absl::Status CheckBakeSettings(const BakeSettings& settings) {
  RETURN_IF_ERROR(CheckRange("voxel_size", settings.voxel_size, 0.01, 1e4));
  RETURN_IF_ERROR(CheckRange("voxel_height", settings.voxel_height, 0.01, 1e4));
  RETURN_IF_ERROR(CheckRange("tile_size", settings.tile_size, 16, 512));
  RETURN_IF_ERROR(CheckRange("agent_slope", settings.agent_slope, 0.1, 89.9));
  // Recast keeps these in bytes.
  const auto check = [](const char* field, double voxels, double min, double max) {
    if (voxels >= min - kRounding && voxels <= max + kRounding) return absl::OkStatus();
    return Invalid(field, " is ", voxels, " voxels but must be ", min, " to ", max,
                   "; change it or the size of a voxel");
  };
  RETURN_IF_ERROR(check("agent_radius", settings.agent_radius / settings.voxel_size, 0,
                        std::min(settings.tile_size, 120.0)));
  RETURN_IF_ERROR(check("agent_height", settings.agent_height / settings.voxel_height, 3, 250));
  return check("agent_climb", settings.agent_climb / settings.voxel_height, 0, 250);
}

absl::StatusOr<BakeLayout> LayOutBake(const Level& level, const BakeSettings& settings,
                                      const GraphLimits& limits, const std::optional<Box>& frame) {
  RETURN_IF_ERROR(CheckBakeSettings(settings));
  if (level.triangles.empty()) return Invalid("the level has no faces; export it as a mesh");
  const Box own = BoundsOf(level, level.triangles);
  Box bounds = own;
  if (frame) {
    const double voxels_below =
        std::ceil(std::max(frame->min.y - own.min.y, 0.0) / settings.voxel_height);
    bounds.Add({frame->min.x, frame->min.y - voxels_below * settings.voxel_height, frame->min.z});
    bounds.Add(frame->max);
  }
  RETURN_IF_ERROR(CheckExtent(bounds, settings));
  if (frame) bounds.min = {frame->min.x, bounds.min.y, frame->min.z};
  BakeLayout layout{settings,
                    Configure(settings, bounds),
                    {},
                    {{own.min.z, own.min.x}, {own.max.z, own.max.x}},
                    bounds.max.y};
  RETURN_IF_ERROR(SortIntoTiles(level, limits, frame.has_value(), layout));
  return layout;
}

FlatBox BoundsWithBorder(const BakeLayout& layout, const BakeLayout::Tile& tile) {
  const rcConfig& config = layout.config;
  const auto edge = [&](int axis, int place, int voxels) {
    return config.bmin[axis] +
           (1.0 * place * config.tileSize - config.borderSize + voxels) * config.cs;
  };
  return {{edge(2, tile.row, 0), edge(0, tile.column, 0)},
          {edge(2, tile.row, config.width), edge(0, tile.column, config.width)}};
}

}  // namespace waypost::formats
