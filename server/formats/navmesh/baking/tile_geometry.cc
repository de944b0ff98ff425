#include "server/formats/navmesh/baking/tile_geometry.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <vector>

#include "server/graph/limits.h"
#include "server/graph/navmesh/tiles/tile_source.h"

namespace waypost::formats {
namespace {

using LevelVertex = std::array<float, 3>;
using Corners = std::array<LevelVertex, 3>;
constexpr size_t kPackedBytes = TileSource::kTriangleBytes;

void AppendCorners(const Corners& corners, uint8_t area, Level& level) {
  const auto first = static_cast<int>(level.vertices.size());
  level.vertices.insert(level.vertices.end(), corners.begin(), corners.end());
  level.triangles.push_back({first, first + 1, first + 2});
  level.areas.resize(level.triangles.size());
  level.areas.back() = area;
}

Corners CornersOf(const Level& level, uint32_t triangle) {
  const auto vertex = [&](size_t i) {
    return level.vertices[static_cast<size_t>(level.triangles[triangle][i])];
  };
  return {vertex(0), vertex(1), vertex(2)};
}

// Splits a convex face by a line along one axis. It keeps what is not past the line, and gives the
// rest.
std::vector<LevelVertex> SplitOff(std::vector<LevelVertex>& face, size_t axis, float line,
                                  float sign) {
  std::vector<LevelVertex> kept;
  std::vector<LevelVertex> past;
  const auto beyond = [&](const LevelVertex& vertex) { return sign * (vertex[axis] - line); };
  if (std::ranges::none_of(face, [&](const LevelVertex& vertex) { return beyond(vertex) > 0; }))
    return past;
  for (size_t i = 0; i < face.size(); ++i) {
    const LevelVertex& a = face[i];
    const LevelVertex& b = face[(i + 1) % face.size()];
    if (beyond(a) <= 0) kept.push_back(a);
    if (beyond(a) >= 0) past.push_back(a);
    if (beyond(a) * beyond(b) >= 0) continue;
    LevelVertex crossing;
    for (size_t k = 0; k < 3; ++k)
      crossing[k] = std::lerp(a[k], b[k], beyond(a) / (beyond(a) - beyond(b)));
    crossing[axis] = line;
    kept.push_back(crossing);
    past.push_back(crossing);
  }
  face = std::move(kept);
  return past;
}

}  // namespace

std::string PackTriangles(const Level& level, std::span<const uint32_t> triangles) {
  std::string packed;
  packed.reserve(triangles.size() * kPackedBytes);
  for (const uint32_t triangle : triangles) {
    const Corners corners = CornersOf(level, triangle);
    packed.append(reinterpret_cast<const char*>(&corners), sizeof corners);
    packed.push_back(static_cast<char>(level.area(triangle)));
  }
  return packed;
}

void AppendTriangle(const Level& from, uint32_t triangle, Level& level) {
  AppendCorners(CornersOf(from, triangle), from.area(triangle), level);
}

absl::Status AppendTrianglesOutside(std::string_view packed, const FlatBox& within,
                                    const FlatBox& replaced, Level& level) {
  absl::Status damaged =
      absl::DataLossError("the level's stored geometry is damaged; upload it again");
  if (packed.size() % kPackedBytes != 0) return damaged;
  for (; !packed.empty(); packed.remove_prefix(kPackedBytes)) {
    Corners corners;
    std::memcpy(&corners, packed.data(), sizeof corners);
    const auto area = static_cast<uint8_t>(packed[sizeof corners]);
    FlatBox bounds;
    for (const auto [x, y, z] : corners) {
      if (!CheckPoint("", {x, y, z}).ok()) return damaged;
      bounds.Add({z, x});
    }
    if (!bounds.Meets(within)) continue;
    if (!bounds.Meets(replaced)) {
      AppendCorners(corners, area, level);
      continue;
    }
    std::vector<LevelVertex> face(corners.begin(), corners.end());
    for (const auto& [axis, line, sign] : {std::tuple{0U, replaced.max.y, 1.0F},
                                           {0U, replaced.min.y, -1.0F},
                                           {2U, replaced.max.x, 1.0F},
                                           {2U, replaced.min.x, -1.0F}}) {
      const std::vector<LevelVertex> outside = SplitOff(face, axis, static_cast<float>(line), sign);
      for (size_t i = 2; i < outside.size(); ++i)
        AppendCorners({outside[0], outside[i - 1], outside[i]}, area, level);
      if (face.size() < 3) break;
    }
  }
  return absl::OkStatus();
}

}  // namespace waypost::formats
