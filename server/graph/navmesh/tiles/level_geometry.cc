#include "server/graph/navmesh/tiles/level_geometry.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <limits>
#include <utility>

#include "server/graph/limits.h"

namespace waypost {
namespace {

// With z as height.
using Vector = Point;

Vector Minus(const Vector& a, const Vector& b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
double Inner(const Vector& a, const Vector& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
Vector Outer(const Vector& a, const Vector& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

std::array<Vector, 3> StoredTriangle(const std::string& triangles, uint32_t index) {
  std::array<std::array<float, 3>, 3> stored{};
  std::memcpy(&stored, &triangles[index * TileSource::kTriangleBytes], sizeof stored);
  std::array<Vector, 3> corners;
  for (size_t i = 0; i < 3; ++i) {
    corners[i] = {stored[i][2], stored[i][0], stored[i][1]};
    // A backup comes from outside.
    if (!(Inner(corners[i], corners[i]) <= kMaxMagnitude * kMaxMagnitude)) return {};
  }
  return corners;
}

// Two triangles that share an edge test the same volume, so no line slips between them.
std::optional<LineHit> HitOf(const std::array<Vector, 3>& corners, const Vector& from,
                             const Vector& way) {
  const Vector a = Minus(corners[0], from);
  const Vector b = Minus(corners[1], from);
  const Vector c = Minus(corners[2], from);
  const auto [least, most] =
      std::minmax({Inner(way, Outer(a, b)), Inner(way, Outer(b, c)), Inner(way, Outer(c, a))});
  if (least < 0 && most > 0) return std::nullopt;
  const Vector normal = Outer(Minus(b, a), Minus(c, a));
  const double approach = Inner(normal, way);
  if (approach == 0) return std::nullopt;
  const double sign = approach < 0 ? 1 : -1;
  return LineHit{Inner(normal, a) / approach,
                 {{sign * normal.x, sign * normal.y}, sign * normal.z}};
}

}  // namespace

LevelGeometry::LevelGeometry(std::shared_ptr<const TileSource> source)
    : source_(std::move(source)) {
  for (const auto& [cell, triangles] : source_->geometry) {
    if (triangles->size() >= TileSource::kTriangleBytes) tiles_[cell].triangles = triangles.get();
  }
}

std::vector<LevelGeometry::Crossing> LevelGeometry::CrossingsOf(Flat from, Flat to) const {
  // In tiles. Each keeps the triangles of a border too, which is wider than this.
  constexpr double kOverlap = 1e-4;
  if (source_->size.x <= 0 || source_->size.y <= 0) return {};
  const auto in_tiles = [this](Flat at) {
    return Flat{(at.x - source_->origin.x) / source_->size.x,
                (at.y - source_->origin.y) / source_->size.y};
  };
  const Flat a = in_tiles(from);
  const Flat b = in_tiles(to);
  using Limits = std::numeric_limits<int32_t>;
  const auto first_column = static_cast<int32_t>(
      std::clamp<double>(std::floor(std::min(a.y, b.y) - kOverlap), Limits::min(), Limits::max()));
  std::vector<Crossing> crossings;
  for (auto next = tiles_.lower_bound({first_column, Limits::min()});
       next != tiles_.end() && next->first.first <= std::max(a.y, b.y) + kOverlap; ++next) {
    const double column = next->first.first;
    const double row = next->first.second;
    LineSpan span;
    span.Clip(row - kOverlap - a.x, row - kOverlap - b.x);
    span.Clip(a.x - row - 1 - kOverlap, b.x - row - 1 - kOverlap);
    span.Clip(column - kOverlap - a.y, column - kOverlap - b.y);
    span.Clip(a.y - column - 1 - kOverlap, b.y - column - 1 - kOverlap);
    if (!span.empty()) crossings.push_back({&next->second, span.entry.share, span.last});
  }
  std::ranges::stable_sort(crossings, {}, &Crossing::first);
  return crossings;
}

std::optional<LineHit> LevelGeometry::FirstHit(const Crossing& crossing, const Spot& from,
                                               const Spot& to) {
  // The box round a short stretch holds few triangles.
  constexpr int kStretches = 8;
  const Tile& tile = *crossing.tile;
  std::call_once(tile.built, [&] {
    const auto count = static_cast<uint32_t>(tile.triangles->size() / TileSource::kTriangleBytes);
    tile.tree = BoxTree(count, [&](uint32_t triangle) {
      Box box;
      for (const Vector& corner : StoredTriangle(*tile.triangles, triangle)) box.Add(corner);
      return box;
    });
  });
  const Vector start = ToPoint(from, UpAxis::kZ);
  const Vector way = Minus(ToPoint(to, UpAxis::kZ), start);
  // The level is in floats, so a point on one of its faces is only that near.
  const double rounding =
      1e-6 * (1 + Distance(start, {}) + Distance(from, to)) / Distance(from, to);
  std::optional<LineHit> first;
  for (int i = 0; i < kStretches; ++i) {
    const double end = std::lerp(crossing.first, crossing.last, (i + 1.0) / kStretches);
    Box box;
    box.Add(
        ToPoint(Between(from, to, std::lerp(crossing.first, crossing.last, 1.0 * i / kStretches)),
                UpAxis::kZ));
    box.Add(ToPoint(Between(from, to, end), UpAxis::kZ));
    tile.tree.ForEachMeeting(box, [&](uint32_t triangle) {
      const std::optional<LineHit> hit =
          HitOf(StoredTriangle(*tile.triangles, triangle), start, way);
      // Beyond its own tile, an update may have replaced part of a triangle.
      if (!hit || hit->share < std::max(crossing.first, rounding) ||
          hit->share > std::min(crossing.last, 1 - rounding)) {
        return;
      }
      if (!first || hit->share < first->share) first = hit;
    });
    if (first && first->share <= end) break;
  }
  return first;
}

}  // namespace waypost
