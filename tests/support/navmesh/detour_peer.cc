#include "tests/support/navmesh/detour_peer.h"

#include <recastnavigation/DetourAlloc.h>
#include <recastnavigation/DetourCommon.h>
#include <recastnavigation/DetourNavMeshBuilder.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <stdexcept>
#include <string>

namespace waypost::testing {
namespace {

using Floats = std::array<float, 3>;

constexpr int kNodePool = DetourPeer::kLargestPool;
constexpr size_t kCorners = DT_VERTS_PER_POLYGON;

Floats ToFloats(const Point& point) {
  return {static_cast<float>(point.x), static_cast<float>(point.y), static_cast<float>(point.z)};
}

// Each polygon's vertices and then its neighbours. Each side has a vertex of its own.
std::vector<uint16_t> PolygonTable(const Mesh& mesh) {
  constexpr uint16_t kNothing = 0xffff;
  std::vector<uint16_t> table(2 * kCorners * mesh.polygon_count(), kNothing);
  for (PolygonId polygon = 0; polygon < mesh.polygon_count(); ++polygon) {
    const SideId first = mesh.first_side(polygon);
    for (SideId id = first; id < mesh.first_side(polygon + 1); ++id) {
      if (id - first >= kCorners || id >= kNothing) throw std::runtime_error("too many sides");
      const size_t slot = 2 * kCorners * polygon + (id - first);
      table[slot] = static_cast<uint16_t>(id);
      table[slot + kCorners] = static_cast<uint16_t>(mesh.neighbour(id));
    }
  }
  return table;
}

}  // namespace

DetourPeer::DetourPeer(const TileSet& set, uint16_t excluded_flags, int nodes)
    : mesh_(LoadInDetour(set)), corridor_(kNodePool), corners_(size_t{3} * kNodePool) {
  if (mesh_ == nullptr || dtStatusFailed(query_.init(mesh_.get(), nodes))) {
    throw std::runtime_error("Detour refused the tiles");
  }
  filter_.setExcludeFlags(excluded_flags);
}

std::optional<DetourPeer::Place> DetourPeer::Nearest(const Point& point, const Point& reach) const {
  dtPolyRef polygon = 0;
  Floats at{};
  query_.findNearestPoly(ToFloats(point).data(), ToFloats(reach).data(), &filter_, &polygon,
                         at.data());
  if (polygon == 0) return std::nullopt;
  return Place{polygon, {at[0], at[1], at[2]}};
}

std::optional<double> DetourPeer::PathLength(const Place& from, const Place& to) {
  const Floats start = ToFloats(from.at);
  const Floats end = ToFloats(to.at);
  int polygons = 0;
  const dtStatus status = query_.findPath(from.polygon, to.polygon, start.data(), end.data(),
                                          &filter_, corridor_.data(), &polygons, kNodePool);
  ran_out_of_nodes_ = dtStatusDetail(status, DT_OUT_OF_NODES);
  if (polygons == 0 || corridor_[static_cast<size_t>(polygons) - 1] != to.polygon) {
    return std::nullopt;
  }
  int count = 0;
  query_.findStraightPath(start.data(), end.data(), corridor_.data(), polygons, corners_.data(),
                          nullptr, nullptr, &count, kNodePool);
  double length = 0;
  for (size_t i = 1; i < static_cast<size_t>(count); ++i) {
    length += dtVdist(&corners_[3 * i - 3], &corners_[3 * i]);
  }
  return length;
}

std::optional<double> DetourPeer::Height(const Place& place) const {
  float height = 0;
  if (dtStatusFailed(query_.getPolyHeight(place.polygon, ToFloats(place.at).data(), &height)))
    return std::nullopt;
  return height;
}

DetourPeer::Place DetourPeer::Slide(const Place& from, const Point& to) const {
  constexpr int kMostVisited = 64;
  std::array<dtPolyRef, kMostVisited> visited;
  int count = 0;
  Floats end{};
  query_.moveAlongSurface(from.polygon, ToFloats(from.at).data(), ToFloats(to).data(), &filter_,
                          end.data(), visited.data(), &count, kMostVisited);
  Place place{visited[static_cast<size_t>(count) - 1], {end[0], end[1], end[2]}};
  place.at.y = Height(place).value_or(place.at.y);
  return place;
}

double DetourPeer::WallDistance(const Place& from, double range) const {
  float distance = 0;
  Floats hit{};
  Floats normal{};
  query_.findDistanceToWall(from.polygon, ToFloats(from.at).data(), static_cast<float>(range),
                            &filter_, &distance, hit.data(), normal.data());
  return distance;
}

bool DetourPeer::Joins(const Place& from, const Place& to) {
  if (islands_.empty()) LabelIslands();
  return islands_[IndexOf(from.polygon)] == islands_[IndexOf(to.polygon)];
}

size_t DetourPeer::IndexOf(dtPolyRef polygon) const {
  return first_polygons_[mesh_->decodePolyIdTile(polygon)] + mesh_->decodePolyIdPoly(polygon);
}

void DetourPeer::LabelIslands() {
  const dtNavMesh& mesh = *mesh_;
  std::vector<dtPolyRef> polygons;
  for (int i = 0; i < mesh.getMaxTiles(); ++i) {
    first_polygons_.push_back(polygons.size());
    const dtMeshTile* tile = mesh.getTile(i);
    for (int k = 0; tile->header != nullptr && k < tile->header->polyCount; ++k) {
      polygons.push_back(mesh.getPolyRefBase(tile) | static_cast<dtPolyRef>(k));
    }
  }
  islands_ = polygons;
  const auto root = [this](dtPolyRef polygon) {
    while (islands_[IndexOf(polygon)] != polygon) {
      dtPolyRef& parent = islands_[IndexOf(polygon)];
      polygon = parent = islands_[IndexOf(parent)];
    }
    return polygon;
  };
  const auto usable = [&](dtPolyRef polygon) {
    uint16_t flags = 0;
    mesh.getPolyFlags(polygon, &flags);
    return flags != 0 && (flags & filter_.getExcludeFlags()) == 0;
  };
  for (const dtPolyRef polygon : polygons) {
    if (!usable(polygon)) continue;
    const dtMeshTile* tile = nullptr;
    const dtPoly* record = nullptr;
    mesh.getTileAndPolyByRefUnsafe(polygon, &tile, &record);
    for (uint32_t link = record->firstLink; link != DT_NULL_LINK; link = tile->links[link].next) {
      if (!usable(tile->links[link].ref)) continue;
      const dtPolyRef other = root(tile->links[link].ref);
      islands_[IndexOf(root(polygon))] = other;
    }
  }
  for (const dtPolyRef polygon : polygons) islands_[IndexOf(polygon)] = root(polygon);
}

TileSet AsOneTile(const Mesh& mesh) {
  Box bounds;
  std::vector<Floats> exact;
  for (SideId id = 0; id < mesh.first_side(mesh.polygon_count()); ++id) {
    const Point corner = ToPoint(mesh.start(id), UpAxis::kY);
    bounds.Add(corner);
    exact.push_back(ToFloats(corner));
  }
  dtNavMeshCreateParams tile{};
  std::ranges::copy(ToFloats(bounds.min), tile.bmin);
  std::ranges::copy(ToFloats(bounds.max), tile.bmax);
  const auto size = static_cast<float>(Distance(bounds.min, bounds.max));
  tile.cs = tile.ch = size / 65000;
  std::vector<uint16_t> rounded;
  for (const Floats& corner : exact) {
    for (size_t axis = 0; axis < 3; ++axis) {
      rounded.push_back(static_cast<uint16_t>((corner[axis] - tile.bmin[axis]) / tile.cs));
    }
  }
  const std::vector<uint16_t> polygons = PolygonTable(mesh);
  const std::vector<uint16_t> flags(mesh.polygon_count(), 1);
  const std::vector<uint8_t> areas(mesh.polygon_count());
  tile.verts = rounded.data();
  tile.vertCount = static_cast<int>(exact.size());
  tile.polys = polygons.data();
  tile.polyFlags = flags.data();
  tile.polyAreas = areas.data();
  tile.polyCount = static_cast<int>(mesh.polygon_count());
  tile.nvp = DT_VERTS_PER_POLYGON;
  tile.buildBvTree = true;

  unsigned char* data = nullptr;
  int length = 0;
  if (!dtCreateNavMeshData(&tile, &data, &length)) throw std::runtime_error("Detour made no tile");
  // Detour takes vertices only on a grid, but keeps them as floats.
  std::memcpy(data + sizeof(dtMeshHeader), exact.data(), exact.size() * sizeof(Floats));
  TileSet set{{{tile.bmin[0], tile.bmin[1], tile.bmin[2]}, size, size, 1, tile.polyCount},
              {std::string(reinterpret_cast<const char*>(data), static_cast<size_t>(length))}};
  dtFree(data);
  return set;
}

}  // namespace waypost::testing
