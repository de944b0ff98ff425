#include "server/formats/tiled/object_cells.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

#include "server/formats/errors.h"
#include "server/graph/limits.h"

namespace waypost::formats::tiled {
namespace {

using Form = MapObject::Form;

// Tiled turns an object, and shifts a layer, as it is seen on the screen.
class Projection {
 public:
  explicit Projection(const TileMap& map)
      : tile_{static_cast<double>(map.tile_width), static_cast<double>(map.tile_height)} {
    if (map.orientation == Orientation::kIsometric) {
      x_ = {tile_.x / tile_.y / 2, 0.5};
      y_ = {-x_.x, 0.5};
      tile_.x = tile_.y;
    } else if (map.orientation == Orientation::kOblique) {
      x_.y = map.skew.y / tile_.x;
      y_.x = map.skew.x / tile_.y;
    }
  }

  Flat InTiles(const Layer& layer, const MapObject& object, Flat corner) const {
    Flat pixels = object.at + corner;
    if (object.degrees != 0 || layer.offset != Flat()) {
      const double angle = object.degrees * (std::numbers::pi / 180);
      const Flat seen = x_ * corner.x + y_ * corner.y;
      const Flat moved =
          seen * std::cos(angle) + Flat{-seen.y, seen.x} * std::sin(angle) + layer.offset;
      pixels = object.at + Flat{Cross(moved, y_), Cross(x_, moved)} * (1 / Cross(x_, y_));
    }
    return {pixels.x / tile_.x, pixels.y / tile_.y};
  }

 private:
  Flat tile_;
  // What a pixel along each axis of the map is on the screen.
  Flat x_{1, 0};
  Flat y_{0, 1};
};

// The first cell whose centre is not before a coordinate.
int64_t CellFrom(double at) { return static_cast<int64_t>(std::ceil(at - 0.5)); }

// Follows an outline, in tiles, along the centres of each row. Gives false if `work` runs out.
bool ScanRows(const std::vector<Flat>& corners, bool closed, const Extent& extent, int64_t& work,
              CellVisitor visit) {
  // A crossing is kept and sorted, which is far more work than a cell.
  constexpr int64_t kWorkOfCrossing = 256;
  std::vector<std::pair<int64_t, double>> crossings;
  for (size_t i = closed ? 0 : 1; i < corners.size(); ++i) {
    const auto [a, b] = std::minmax(corners[(i == 0 ? corners.size() : i) - 1], corners[i],
                                    [](Flat one, Flat other) { return one.y < other.y; });
    const int64_t end = std::min(CellFrom(b.y), extent.y + extent.height);
    for (int64_t row = std::max(CellFrom(a.y), extent.y); row < end; ++row) {
      if ((work -= kWorkOfCrossing) < 0) return false;
      const double share = (static_cast<double>(row) + 0.5 - a.y) / (b.y - a.y);
      crossings.emplace_back(row, a.x + (b.x - a.x) * std::clamp(share, 0.0, 1.0));
    }
  }
  std::ranges::sort(crossings);
  const size_t step = closed ? 2 : 1;
  for (size_t i = 0; i + step <= crossings.size(); i += step) {
    const auto [row, left] = crossings[i];
    const double right = crossings[i + step - 1].second;
    int64_t first = CellFrom(left);
    int64_t end = CellFrom(right);
    if (first == end) end = (first = static_cast<int64_t>(std::floor((left + right) / 2))) + 1;
    const bool by_border = right == static_cast<double>(first);
    first = std::max(first, extent.x);
    end = std::min(end, extent.x + extent.width);
    if ((work -= std::max<int64_t>(end - first, 0)) < 0) return false;
    for (; first < end; ++first) visit(first, row, by_border);
  }
  return true;
}

bool ScanOutline(std::vector<Flat> corners, bool closed, const Extent& extent, int64_t& work,
                 CellVisitor visit) {
  bool any = false;
  const auto by_rows = [&](int64_t x, int64_t y, bool by_border) {
    any = true;
    visit(x, y, by_border);
  };
  if (!ScanRows(corners, closed, extent, work, by_rows)) return false;
  Flat middle;
  for (Flat& corner : corners) {
    middle = middle + corner * (1 / static_cast<double>(corners.size()));
    std::swap(corner.x, corner.y);
  }
  if (!ScanRows(corners, closed, {extent.y, extent.x, extent.height, extent.width}, work,
                [&](int64_t y, int64_t x, bool by_border) { by_rows(x, y, by_border); })) {
    return false;
  }
  // One that lies wholly between four centres still takes a cell.
  const auto near = [&](Flat turned) { return Distance({turned.y, turned.x}, middle) < 1; };
  const auto x = static_cast<int64_t>(std::floor(middle.x));
  const auto y = static_cast<int64_t>(std::floor(middle.y));
  if (!any && std::ranges::all_of(corners, near) && extent.Holds(x, y)) {
    visit(x, y, false);
  }
  return true;
}

}  // namespace

std::vector<Flat> CornersOf(const MapObject& object, Orientation orientation) {
  constexpr int kEllipseCorners = 64;
  if (object.form == Form::kPolygon || object.form == Form::kPolyline) return object.points;
  // On an isometric map a tile's picture stands upright, and says nothing of the ground.
  const bool upright = object.form == Form::kTile && orientation == Orientation::kIsometric;
  if (object.form == Form::kMark || object.size == Flat() || upright) return {};
  const auto [width, height] = object.size;
  if (object.form != Form::kEllipse) {
    const double top = object.form == Form::kTile ? -height : 0;
    return {{0, top}, {width, top}, {width, top + height}, {0, top + height}};
  }
  std::vector<Flat> corners;
  for (int i = 0; i < kEllipseCorners; ++i) {
    const double angle = 2 * std::numbers::pi * i / kEllipseCorners;
    corners.push_back({width * (1 + std::cos(angle)) / 2, height * (1 + std::sin(angle)) / 2});
  }
  return corners;
}

absl::Status Spend(size_t amount, int64_t& work) {
  if ((work -= static_cast<int64_t>(amount)) >= 0) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      "the objects cover too many cells in all; merge some, or raise --max-grid-cells");
}

absl::StatusOr<size_t> ForEachObjectCell(const TileMap& map, const Layer& layer, int64_t& work,
                                         CellVisitor visit) {
  const Projection projection(map);
  size_t shapeless = 0;
  for (size_t index = 0; index < layer.objects.size(); ++index) {
    const MapObject& object = layer.objects[index];
    std::vector<Flat> corners = CornersOf(object, map.orientation);
    if (object.form == Form::kTile && object.size == Flat()) {
      // Older versions of Tiled give a tile object no size.
      MapObject sized = object;
      sized.size = {static_cast<double>(map.tile_width), static_cast<double>(map.tile_height)};
      corners = CornersOf(sized, map.orientation);
    }
    if (corners.empty()) {
      ++shapeless;
      continue;
    }
    if (map.tile_width == 0 || map.tile_height == 0) {
      return Invalid("objects are in pixels, but the map lacks tilewidth or tileheight");
    }
    for (Flat& corner : corners) {
      corner = projection.InTiles(layer, object, corner);
      if (std::abs(corner.x) <= kMaxMagnitude && std::abs(corner.y) <= kMaxMagnitude) continue;
      return Invalid("object ", index + 1, " has a place, size, rotation or corner that is no ",
                     "number or is too large; correct it in Tiled");
    }
    if (!ScanOutline(std::move(corners), object.form != Form::kPolyline, map.extent, work, visit)) {
      return Spend(0, work);
    }
  }
  return shapeless;
}

}  // namespace waypost::formats::tiled
