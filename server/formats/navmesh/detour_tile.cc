#include "server/formats/navmesh/detour_tile.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "common/status_macros.h"
#include "server/formats/errors.h"
#include "server/formats/navmesh/records.h"
#include "server/graph/limits.h"

namespace waypost::formats {
namespace {

using TileVertex = std::array<float, 3>;
using DetailTriangle = std::array<uint8_t, 4>;  // Three corners, then flags.

static_assert(sizeof(dtMeshHeader) == 100 && sizeof(dtPoly) == 32 && sizeof(dtPolyDetail) == 12 &&
              sizeof(dtBVNode) == 16 && sizeof(dtOffMeshConnection) == 36);

template <typename... Parts>
absl::Status Damaged(const Parts&... parts) {
  return Invalid(parts..., "; copy the file again or bake it anew");
}

template <typename T>
absl::Status NoItem(const char* name, std::string_view items, size_t index) {
  return Damaged("it names ", name, " ", index, " but the tile has ", items.size() / sizeof(T));
}

template <typename T>
absl::StatusOr<T> Item(const char* name, std::string_view items, size_t index) {
  if (const std::optional<T> item = RecordAt<T>(items, index)) return *item;
  return NoItem<T>(name, items, index);
}

Point PointOf(const float* xyz) { return {xyz[0], xyz[1], xyz[2]}; }

// False if there is no such vertex.
bool AppendSpot(std::string_view vertices, size_t index, std::vector<Spot>& spots) {
  if (index >= vertices.size() / sizeof(TileVertex)) return false;
  TileVertex vertex;
  std::memcpy(&vertex, vertices.data() + index * sizeof(TileVertex), sizeof(TileVertex));
  spots.emplace_back() = ToSpot(PointOf(vertex.data()), UpAxis::kY);
  return true;
}

absl::Status CheckHeader(const dtMeshHeader& header) {
  if (header.magic != DT_NAVMESH_MAGIC) return Damaged("the tile lacks Detour's signature");
  if (header.version != DT_NAVMESH_VERSION) {
    return Invalid("the tile has Detour's version ", header.version, " but only ",
                   DT_NAVMESH_VERSION, " is read; bake it anew",
                   header.version < DT_NAVMESH_VERSION ? ", with newer tools" : "");
  }
  if (std::min({header.polyCount, header.vertCount, header.maxLinkCount, header.detailMeshCount,
                header.detailVertCount, header.detailTriCount, header.bvNodeCount,
                header.offMeshConCount, header.offMeshBase}) < 0) {
    return Damaged("the tile has a negative count");
  }
  if (header.offMeshBase != header.polyCount - header.offMeshConCount) {
    return Damaged("the tile's ", header.offMeshBase, " polygons and ", header.offMeshConCount,
                   " off-mesh links do not make its total of ", header.polyCount);
  }
  return CheckRange("walkableClimb", header.walkableClimb, 0, kMaxMagnitude);
}

}  // namespace

absl::StatusOr<DetourTile> DetourTile::Parse(std::string_view bytes) {
  const std::optional<dtMeshHeader> header = RecordAt<dtMeshHeader>(bytes);
  if (!header) return Damaged("the tile has ", bytes.size(), " bytes, too few for its header");
  RETURN_IF_ERROR(CheckHeader(*header));

  const auto size = [](int count, size_t each) { return static_cast<uint64_t>(count) * each; };
  const uint64_t vertices = size(header->vertCount, sizeof(TileVertex));
  const uint64_t polygons = size(header->polyCount, sizeof(dtPoly));
  const uint64_t details = size(header->detailMeshCount, sizeof(dtPolyDetail));
  const uint64_t detail_vertices = size(header->detailVertCount, sizeof(TileVertex));
  const uint64_t detail_triangles = size(header->detailTriCount, sizeof(DetailTriangle));
  const uint64_t tree = size(header->bvNodeCount, sizeof(dtBVNode));
  const uint64_t links = size(header->offMeshConCount, sizeof(dtOffMeshConnection));
  const uint64_t fixed = sizeof(dtMeshHeader) + vertices + polygons + details + detail_vertices +
                         detail_triangles + tree + links;
  // Detour fills in its references as it loads a tile. Only their room tells the two builds apart.
  const uint64_t narrow = fixed + size(header->maxLinkCount, 12);
  const uint64_t wide = fixed + size(header->maxLinkCount, 16);
  if (bytes.size() != narrow && bytes.size() != wide) {
    return Damaged("the tile has ", bytes.size(), " bytes but its counts need ", narrow, ", or ",
                   wide, " with 64-bit references");
  }

  std::string_view rest = bytes.substr(sizeof(dtMeshHeader));
  const auto take = [&rest](uint64_t count) {
    const std::string_view taken = rest.substr(0, count);
    rest.remove_prefix(count);
    return taken;
  };
  DetourTile tile;
  tile.header_ = *header;
  tile.vertices_ = take(vertices);
  tile.polygons_ = take(polygons);
  take(bytes.size() - fixed);
  tile.details_ = take(details);
  tile.detail_vertices_ = take(detail_vertices);
  tile.detail_triangles_ = take(detail_triangles);
  take(tree);
  tile.links_ = take(links);
  return tile;
}

absl::Status DetourTile::ReadPolygon(uint32_t index, Polygon& polygon) const {
  polygon.spots.clear();
  polygon.triangles.clear();
  ASSIGN_OR_RETURN(polygon.record, Item<dtPoly>("polygon", polygons_, index));
  const dtPoly& record = polygon.record;
  if (record.getType() != DT_POLYTYPE_GROUND) return Damaged("it is not marked as ground");
  if (record.vertCount < 3 || record.vertCount > DT_VERTS_PER_POLYGON) {
    return Damaged("it has ", record.vertCount, " corners and not 3 to ", DT_VERTS_PER_POLYGON);
  }
  for (size_t i = 0; i < record.vertCount; ++i) {
    if (!AppendSpot(vertices_, record.verts[i], polygon.spots)) {
      return NoItem<TileVertex>("vertex", vertices_, record.verts[i]);
    }
    if ((record.neis[i] & DT_EXT_LINK) == 0 && record.neis[i] > polygon_count()) {
      return Damaged("it names neighbour ", record.neis[i] - 1, " but the tile has ",
                     polygon_count(), " polygons");
    }
  }
  return ReadDetail(index, polygon);
}

absl::Status DetourTile::ReadDetail(uint32_t index, Polygon& polygon) const {
  ASSIGN_OR_RETURN(const dtPolyDetail detail, Item<dtPolyDetail>("detail mesh", details_, index));
  // The polygon's own corners come first in this numbering.
  const size_t corners = polygon.spots.size();
  size_t used = corners;
  for (size_t i = detail.triBase; i < size_t{detail.triBase} + detail.triCount; ++i) {
    const std::optional<DetailTriangle> triangle = RecordAt<DetailTriangle>(detail_triangles_, i);
    if (!triangle) return NoItem<DetailTriangle>("detail triangle", detail_triangles_, i);
    for (const uint8_t point : std::span(*triangle).first<3>()) {
      if (point >= corners + detail.vertCount) {
        return Damaged("its detail names point ", point, " but has ", corners + detail.vertCount);
      }
      polygon.triangles.push_back(point);
      used = std::max(used, size_t{point} + 1);
    }
  }
  for (size_t i = detail.vertBase; polygon.spots.size() < used; ++i) {
    if (!AppendSpot(detail_vertices_, i, polygon.spots)) {
      return NoItem<TileVertex>("detail vertex", detail_vertices_, i);
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<DetourTile::Link> DetourTile::ReadLink(uint32_t index) const {
  ASSIGN_OR_RETURN(const auto link, Item<dtOffMeshConnection>("off-mesh link", links_, index));
  ASSIGN_OR_RETURN(const dtPoly polygon, Item<dtPoly>("polygon", polygons_, link.poly));
  if (polygon.getType() != DT_POLYTYPE_OFFMESH_CONNECTION) {
    return Damaged("it names polygon ", link.poly, ", which is not that of a link");
  }
  RETURN_IF_ERROR(CheckRange("radius", link.rad, 0, kMaxMagnitude));
  return Link{.from = PointOf(&link.pos[0]),
              .to = PointOf(&link.pos[3]),
              .radius = link.rad,
              .two_way = (link.flags & DT_OFFMESH_CON_BIDIR) != 0,
              .flags = polygon.flags,
              .area = polygon.getArea()};
}

}  // namespace waypost::formats
