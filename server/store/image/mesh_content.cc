#include "server/store/image/mesh_content.h"

#include <algorithm>
#include <cstring>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "common/status_macros.h"
#include "server/store/image/coordinates.h"
#include "server/store/image/mesh_parts.h"
#include "server/store/image/parts.h"

// The counts come first, and then each array by itself, since like values compress best together.

namespace waypost::store {
namespace {

using MeshContent = Mesh::Content;

void WriteSpot(const Spot& spot, ByteWriter& out) {
  out.Position({spot.at.x, spot.at.y, spot.height});
}

void WriteTiles(std::span<const Mesh::Tile> tiles, ByteWriter& out) {
  out.Number(tiles.size());
  PolygonId first = 0;
  for (const Mesh::Tile& tile : tiles) {
    for (const int32_t value : {tile.column, tile.row, tile.layer}) {
      out.Number(static_cast<uint32_t>(value));
    }
    out.Real(tile.climb);
    out.Number(tile.first_polygon - std::exchange(first, tile.first_polygon));
  }
}

void ReadTiles(ByteReader& in, PolygonId polygons, std::vector<Mesh::Tile>& tiles) {
  PolygonId first = 0;
  for (size_t left = in.Count(); left > 0 && in.ok(); --left) {
    Mesh::Tile& tile = tiles.emplace_back();
    for (int32_t* value : {&tile.column, &tile.row, &tile.layer}) {
      *value = static_cast<int32_t>(in.Below());
    }
    tile.climb = in.Within(0, std::numeric_limits<double>::max());
    tile.first_polygon = first += in.Below(polygons - first + 1);
  }
  in.Require(!tiles.empty() && tiles.front().first_polygon == 0);
}

// An outline is the starts of its sides, so it cannot but be closed. A branch has both ends.
void WritePolygons(const Mesh& mesh, ByteWriter& out) {
  for (PolygonId polygon = 0; polygon < mesh.polygon_count(); ++polygon) {
    const auto corners = static_cast<uint64_t>(mesh.outline(polygon).size());
    out.Number(corners);
    out.Number(static_cast<uint64_t>(mesh.sides(polygon).size()) - corners);
    out.Number(mesh.terrain(polygon));
  }
  uint32_t vertex = 0;
  for (const Mesh::Side& side : mesh.content().sides) {
    out.Near(side.from, std::exchange(vertex, side.from));
    if (side.branch != 0) out.Near(side.to, vertex);
  }
}

void ReadPolygons(ByteReader& in, const MeshCounts& counts, MeshContent& content) {
  std::vector<Mesh::Side>& sides = content.sides;
  sides.resize(counts.sides);
  content.polygons.resize(counts.polygons + 1);
  SideId id = 0;
  for (PolygonId polygon = 0; polygon < counts.polygons; ++polygon) {
    const SideId outline_end = id + in.Below(sides.size() - id + 1);
    const SideId end = outline_end + in.Below(sides.size() - outline_end + 1);
    content.polygons[polygon].terrain = in.Below(content.terrains.size()) & (kMaxElements - 1);
    if (!in.Require(outline_end - id >= 3)) return;
    sides[outline_end - 1].ends_outline = 1;
    for (; id < end; ++id) {
      sides[id].polygon = polygon & Mesh::kMaxPolygons;
      if (id >= outline_end) sides[id].branch = 1;
    }
    content.polygons[polygon + 1].first_side = end;
  }
  if (!in.Require(id == sides.size())) return;

  const auto vertices = static_cast<uint32_t>(content.places.size());
  uint32_t vertex = 0;
  for (Mesh::Side& side : sides) {
    side.from = vertex = in.NearBelow(vertex, vertices);
    if (side.branch != 0) side.to = in.NearBelow(vertex, vertices);
  }
  for (id = 0; id < sides.size(); ++id) {
    Mesh::Side& side = sides[id];
    if (side.branch != 0) continue;
    side.to =
        sides[side.ends_outline != 0 ? content.polygons[side.polygon].first_side : id + 1].from;
  }
}

// The first of two twins says how far on the second is, and the flags of both. So twins cannot but
// agree. A wall has a distance of 0.
void WriteJoins(const Mesh& mesh, ByteWriter& out) {
  for (SideId id = 0; id < mesh.side_count(); ++id) {
    const Mesh::Side& side = mesh.side(id);
    if (side.twin < id) continue;
    const uint64_t distance = side.twin == kNoSide ? 0 : side.twin - id;
    out.Number(distance * 4 + (side.folds != 0 ? 2 : 0) + (side.forks != 0 ? 1 : 0));
  }
}

void ReadJoins(ByteReader& in, std::vector<Mesh::Side>& sides) {
  for (SideId id = 0; id < sides.size() && in.ok(); ++id) {
    Mesh::Side& side = sides[id];
    if (side.twin != kNoSide) continue;
    const auto code = in.Below<uint64_t>((sides.size() - id) * 4);
    const SideId twin_id = id + static_cast<SideId>(code / 4);
    Mesh::Side& twin = sides[twin_id];
    side.forks = twin.forks = code & 1;
    side.folds = twin.folds = (code >> 1) & 1;
    const bool branches = side.branch != 0 || twin.branch != 0;
    in.Require(branches ? side.forks != 0 && twin_id != id : side.folds == 0);
    if (twin_id == id) continue;
    in.Require(twin.twin == kNoSide && twin.polygon != side.polygon);
    side.twin = twin_id;
    twin.twin = id;
  }
}

size_t OwnPoints(const MeshContent& content, PolygonId polygon) {
  return content.details[polygon + 1].first_point - content.details[polygon].first_point;
}

size_t TriangleCount(const Mesh& mesh, PolygonId polygon) {
  const MeshContent& content = mesh.content();
  const size_t width = MeshContent::DetailCornerBytes(
      static_cast<size_t>(mesh.outline(polygon).size()), OwnPoints(content, polygon));
  return (content.details[polygon + 1].first_byte - content.details[polygon].first_byte) /
         (3 * width);
}

void WriteDetails(const Mesh& mesh, ByteWriter& out) {
  const MeshContent& content = mesh.content();
  out.Number(content.detail_points.size());
  WriteCoordinates(content.detail_points, out);
  out.Text({reinterpret_cast<const char*>(content.detail_corners.data()),
            content.detail_corners.size()});
  for (PolygonId polygon = 0; polygon < mesh.polygon_count(); ++polygon) {
    out.Number(OwnPoints(content, polygon));
    out.Number(TriangleCount(mesh, polygon));
  }
}

bool AreCornersBelow(std::span<const uint8_t> bytes, size_t width, size_t end) {
  uint32_t highest = 0;
  for (size_t byte = 0; byte < bytes.size(); byte += width) {
    uint32_t corner = bytes[byte];
    if (width > 1) std::memcpy(&corner, &bytes[byte], sizeof corner);
    highest = std::max(highest, corner);
  }
  return highest < end;
}

void ReadDetails(ByteReader& in, const MeshCounts& counts, MeshContent& content) {
  ReadCoordinates(in, in.Below(), content.detail_points);
  const std::string_view corners = in.Bytes(in.Below());
  content.detail_corners.assign(corners.begin(), corners.end());
  content.details.resize(counts.polygons + 1);
  MeshContent::Detail next;
  uint64_t triangles_left = counts.triangles;
  for (PolygonId polygon = 0; polygon < counts.polygons && in.ok(); ++polygon) {
    const SideId first = content.polygons[polygon].first_side;
    size_t outline = 1;
    while (content.sides[first + outline - 1].ends_outline == 0) ++outline;
    const uint32_t points = in.Below(content.detail_points.size() - next.first_point + 1);
    const uint32_t triangles = in.Below(triangles_left + 1);
    const size_t width = MeshContent::DetailCornerBytes(outline, points);
    const size_t bytes = 3 * width * triangles;
    if (!in.Require(bytes <= corners.size() - next.first_byte)) return;
    in.Require(AreCornersBelow(std::span(content.detail_corners).subspan(next.first_byte, bytes),
                               width, outline + points));
    triangles_left -= triangles;
    next = {next.first_point + points, next.first_byte + static_cast<uint32_t>(bytes)};
    content.details[polygon + 1] = next;
  }
  in.Require(triangles_left == 0 && next.first_point == content.detail_points.size() &&
             next.first_byte == corners.size());
}

// Of a way back, only the cost is its own.
void WriteLinks(std::span<const Mesh::Link> links, ByteWriter& out) {
  for (size_t i = 0; i < links.size(); ++i) {
    const Mesh::Link& link = links[i];
    out.Number(link.edge.from);
    WriteEdge(link.edge, out);
    WriteSpot(link.start, out);
    WriteSpot(link.end, out);
    out.Flag(link.two_way);
    if (link.two_way) out.Real(links[++i].edge.cost);
  }
}

void ReadLinks(ByteReader& in, const MeshCounts& counts, std::vector<Mesh::Link>& links) {
  const auto polygons = static_cast<PolygonId>(counts.polygons);
  for (uint64_t left = counts.links; left > 0 && in.ok(); --left) {
    const Mesh::Link link{ReadEdge(in.Below(polygons), polygons, in), ReadSpot(in), ReadSpot(in),
                          in.Flag()};
    in.Require(IsLinkEdge(link.edge));
    links.push_back(link);
    if (link.two_way) links.push_back(WayBack(link, in.Within(0, kMaxMagnitude)));
  }
}

}  // namespace

void WriteMesh(const Mesh& mesh, ByteWriter& out) {
  const MeshContent& content = mesh.content();
  // Enough for most meshes, whose bytes then need not be moved as they grow.
  out.Reserve(16 * (content.places.size() + content.detail_points.size()) +
              6 * (content.sides.size() + content.polygons.size()) + content.detail_corners.size());
  uint64_t triangles = 0;
  for (PolygonId polygon = 0; polygon < mesh.polygon_count(); ++polygon) {
    triangles += TriangleCount(mesh, polygon);
  }
  out.Number(mesh.polygon_count());
  out.Number(mesh.side_count());
  out.Number(triangles);
  out.Number(static_cast<uint64_t>(std::ranges::count(content.links, false, &Mesh::Link::two_way)));

  out.Flag(content.up_axis == UpAxis::kY);
  out.Real(content.weld_distance);
  WriteTiles(content.tiles, out);
  out.Number(content.terrains.size());
  for (const PolygonTraits& traits : content.terrains) WriteTraits(traits, out);
  out.Number(content.places.size());
  WriteCoordinates(content.places, out);
  WriteCoordinates(content.heights, out);
  WritePolygons(mesh, out);
  WriteJoins(mesh, out);
  WriteDetails(mesh, out);
  WriteLinks(content.links, out);
}

absl::StatusOr<std::shared_ptr<const Mesh>> ReadMesh(ByteReader& in, const GraphLimits& limits) {
  const MeshCounts counts{in.Count(), in.Count(), in.Count(), in.Count()};
  if (!in.Require(counts.polygons > 0 && counts.polygons <= Mesh::kMaxPolygons &&
                  counts.sides < kNoSide)) {
    return InvalidImage();
  }
  RETURN_IF_ERROR(CheckMeshCounts(counts, limits));

  MeshContent content;
  content.up_axis = in.Flag() ? UpAxis::kY : UpAxis::kZ;
  content.weld_distance = in.Within(0, kMaxMagnitude);
  ReadTiles(in, static_cast<PolygonId>(counts.polygons), content.tiles);
  for (auto left = in.Below(kMaxElements); left > 0 && in.ok(); --left) {
    content.terrains.push_back(ReadTraits(in));
  }
  const uint32_t vertices = in.Below();
  ReadCoordinates(in, vertices, content.places);
  ReadCoordinates(in, vertices, content.heights);
  if (in.ok()) ReadPolygons(in, counts, content);
  ReadJoins(in, content.sides);
  ReadDetails(in, counts, content);
  ReadLinks(in, counts, content.links);
  if (!in.ok()) return InvalidImage();
  return MakeMesh(std::move(content));
}

}  // namespace waypost::store
