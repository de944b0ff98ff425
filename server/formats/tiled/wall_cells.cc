#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>
#include <tuple>
#include <utility>
#include <vector>

#include "common/status_macros.h"
#include "server/formats/tiled/object_cells.h"
#include "server/formats/tiled/tile_data.h"
#include "server/formats/tiled/tile_walls.h"

namespace waypost::formats::tiled {
namespace {

// A tile's shapes as objects at `placed`, for a picture of `size` whose top left is `corner` away.
std::vector<MapObject> PlaceShapes(const TileLookup::Entry& entry, uint32_t id,
                                   const MapObject& placed, Flat corner, Flat size) {
  const Flat own = entry.tileset->SizeOf(*entry.tile);
  std::vector<MapObject> objects;
  for (const MapObject& shape : entry.tile->shapes) {
    MapObject object{
        .form = shape.form == MapObject::Form::kPolyline ? shape.form : MapObject::Form::kPolygon,
        .at = placed.at,
        .degrees = placed.degrees};
    const double angle = shape.degrees * (std::numbers::pi / 180);
    for (const Flat point : CornersOf(shape, Orientation::kOrthogonal)) {
      const Flat turned =
          shape.at + point * std::cos(angle) + Flat{-point.y, point.x} * std::sin(angle);
      Flat share{turned.x / own.x, turned.y / own.y};
      if ((id & kFlipsDiagonally) != 0) std::swap(share.x, share.y);
      if ((id & kFlipsAcross) != 0) share.x = 1 - share.x;
      if ((id & kFlipsUpward) != 0) share.y = 1 - share.y;
      object.points.push_back(corner + Flat{share.x * size.x, share.y * size.y});
    }
    if (!object.points.empty()) objects.push_back(std::move(object));
  }
  return objects;
}

class WallPainter {
 public:
  WallPainter(const TileMap& map, TileLookup& tiles, const WallRule& rule, int64_t& work,
              CellVisitor visit)
      : map_(map), tiles_(tiles), rule_(rule), work_(work), visit_(visit) {
    around_.tile_width = map.tile_width;
    around_.tile_height = map.tile_height;
    around_.extent = {-map.extent.width, -map.extent.height, 2 * map.extent.width,
                      2 * map.extent.height};
  }

  absl::Status PaintTiles(const Layer& layer, bool all_block) {
    absl::Status status;
    const Extent& extent = map_.extent;
    RETURN_IF_ERROR(ForEachTile(layer, [&](int64_t x, int64_t y, uint32_t id) {
      if (all_block) return visit_(x, y, false);
      if (!status.ok()) return;
      const auto [stamp, is_new] = stamps_.try_emplace(id);
      if (is_new) status = MakeStamp(id, stamp->second);
      if (status.ok()) status = Spend(stamp->second.size(), work_);
      for (const auto& [dx, dy, by_border] : stamp->second) {
        if (extent.Holds(x + dx, y + dy)) visit_(x + dx, y + dy, by_border);
      }
      // Only a file of nonsense has so many kinds of tile.
      if (stamps_.size() > kMostStamps) stamps_.clear();
    }));
    return status;
  }

  absl::Status PaintObjects(const Layer& layer, bool all_block) {
    Layer one;
    one.offset = layer.offset;
    for (const MapObject& object : layer.objects) {
      const TileLookup::Entry entry = tiles_.Find(object.tile);
      RETURN_IF_ERROR(Spend(WorkOf(entry), work_));
      one.objects = ObjectsFor(object, entry, all_block);
      const absl::StatusOr<size_t> unread =
          map_.is_staggered() ? one.objects.size() : ForEachObjectCell(map_, one, work_, visit_);
      RETURN_IF_ERROR(unread.status());
      left_out_ += *unread;
    }
    return absl::OkStatus();
  }

  size_t left_out() const { return left_out_; }

 private:
  // The cells that a tile blocks, counted from its own, as a CellVisitor takes them.
  using Stamp = std::vector<std::tuple<int64_t, int64_t, bool>>;
  static constexpr size_t kMostStamps = size_t{1} << 20;

  static size_t WorkOf(const TileLookup::Entry& entry) {
    constexpr size_t kWorkOfCorner = 16;
    if (entry.tile == nullptr) return 0;
    size_t corners = entry.tile->properties.size();
    for (const MapObject& shape : entry.tile->shapes) corners += CornersOf(shape, {}).size() + 1;
    return kWorkOfCorner * corners;
  }
  bool IsMarked(const TileLookup::Entry& entry) const {
    return entry.tile != nullptr && Has(entry.tile->properties, rule_.property);
  }
  bool UsesShapes(const TileLookup::Entry& entry) const {
    return rule_.shapes && entry.tile != nullptr && !entry.tile->shapes.empty();
  }

  absl::Status MakeStamp(uint32_t id, Stamp& stamp) {
    const TileLookup::Entry entry = tiles_.Find(id);
    RETURN_IF_ERROR(Spend(WorkOf(entry), work_));
    // Only on an orthogonal map does a picture show the ground from above.
    const bool from_above = map_.orientation == Orientation::kOrthogonal;
    if (IsMarked(entry) || (UsesShapes(entry) && !from_above)) stamp.emplace_back(0, 0, false);
    if (!UsesShapes(entry) || !from_above) return absl::OkStatus();
    const Flat cell{static_cast<double>(map_.tile_width), static_cast<double>(map_.tile_height)};
    Flat size = entry.tileset->fills_cell ? cell : entry.tileset->SizeOf(*entry.tile);
    if ((id & kFlipsDiagonally) != 0) std::swap(size.x, size.y);
    // A picture stands on the bottom left of its cell.
    Layer shapes;
    shapes.objects =
        PlaceShapes(entry, id, {}, entry.tileset->offset + Flat{0, cell.y - size.y}, size);
    std::set<Stamp::value_type> cells;
    // A cell that is kept is far more work than one that is painted.
    constexpr int64_t kWorkOfKeptCell = 64;
    int64_t work = work_ / kWorkOfKeptCell;
    const int64_t before = work;
    const auto add = [&](int64_t x, int64_t y, bool by_border) {
      if (--work >= 0) cells.emplace(x, y, by_border);
    };
    RETURN_IF_ERROR(Prefixed(ForEachObjectCell(around_, shapes, work_, add).status(), "tile ",
                             id & kTileIdBits, ": "));
    stamp.insert(stamp.end(), cells.begin(), cells.end());
    return Spend(static_cast<size_t>((before - work) * kWorkOfKeptCell), work_);
  }

  std::vector<MapObject> ObjectsFor(const MapObject& object, const TileLookup::Entry& entry,
                                    bool all_block) const {
    const bool marked = all_block || IsMarked(entry) || Has(object.properties, rule_.property);
    if (entry.tileset == nullptr || map_.orientation != Orientation::kOrthogonal) {
      return marked || UsesShapes(entry) ? std::vector{object} : std::vector<MapObject>();
    }
    Flat size = object.size;
    if (size == Flat())
      size = entry.tile ? entry.tileset->SizeOf(*entry.tile) : entry.tileset->tile_size;
    const Flat corner = entry.tileset->offset -
                        Flat{entry.tileset->anchor.x * size.x, entry.tileset->anchor.y * size.y};
    if (UsesShapes(entry)) return PlaceShapes(entry, object.tile, object, corner, size);
    if (!marked) return {};
    return {
        {.form = MapObject::Form::kPolygon,
         .at = object.at,
         .degrees = object.degrees,
         .points = {corner, corner + Flat{size.x, 0}, corner + size, corner + Flat{0, size.y}}}};
  }

  const TileMap& map_;
  TileLookup& tiles_;
  const WallRule& rule_;
  int64_t& work_;
  CellVisitor visit_;
  // An orthogonal map with the cell of a tile in its middle.
  TileMap around_;
  absl::flat_hash_map<uint32_t, Stamp> stamps_;
  size_t left_out_ = 0;
};

}  // namespace

absl::StatusOr<size_t> ForEachWallCell(const TileMap& map, TileLookup& tiles, const WallRule& rule,
                                       int64_t& work, CellVisitor visit) {
  if (rule.empty()) return 0;
  WallPainter painter(map, tiles, rule, work, visit);
  std::vector<bool> marked;
  for (const Layer& layer : map.layers) {
    marked.push_back((layer.group && marked[*layer.group]) || Has(layer.properties, rule.property));
    RETURN_IF_ERROR(map.InLayer(layer, painter.PaintTiles(layer, marked.back())));
    RETURN_IF_ERROR(map.InLayer(layer, painter.PaintObjects(layer, marked.back())));
  }
  return painter.left_out();
}

}  // namespace waypost::formats::tiled
