#include "server/formats/navmesh/tile_stitcher.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "server/base/status_macros.h"
#include "server/formats/errors.h"
#include "server/formats/navmesh/ear_clipping.h"

namespace waypost::formats {
namespace {

std::pair<uint16_t, uint16_t> VerticesOf(const dtPoly& polygon, uint32_t side) {
  return std::minmax(polygon.verts[side], polygon.verts[(side + 1) % polygon.vertCount]);
}

// The side of `other` that faces a side of polygon `index`. Recast's neighbours share vertices, but
// Detour asks only that they name each other.
std::optional<uint32_t> FacingSide(const dtPoly& other, uint32_t index,
                                   std::pair<uint16_t, uint16_t> vertices) {
  std::optional<uint32_t> facing;
  for (uint32_t side = 0; side < other.vertCount; ++side) {
    if (VerticesOf(other, side) == vertices) return side;
    if (other.neis[side] == index + 1) facing = side;
  }
  return facing;
}

}  // namespace

TileStitcher::TileStitcher(UpAxis up_axis, Legend legend, const GraphLimits& limits,
                           double border_slack)
    : up_axis_(up_axis),
      legend_(std::move(legend)),
      limits_(limits),
      builder_(up_axis, limits),
      borders_(border_slack) {}

absl::Status TileStitcher::Add(const DetourTile& tile) {
  const dtMeshHeader& header = tile.header();
  if (!places_.insert({header.x, header.y, header.layer}).second) {
    return Invalid("another tile is also at column ", header.x, ", row ", header.y, ", layer ",
                   header.layer, "; upload the tiles of one map, each once");
  }
  std::vector<Placed> polygons;
  for (uint32_t i = 0; i < tile.polygon_count(); ++i) {
    const absl::StatusOr<Placed> placed = AddPolygon(tile, i);
    RETURN_IF_ERROR(Prefixed(placed.status(), "polygon ", i, ": "));
    polygons.push_back(*placed);
  }
  for (uint32_t i = 0; i < tile.polygon_count(); ++i) {
    RETURN_IF_ERROR(Prefixed(JoinNeighbours(polygons, i), "polygon ", i, ": "));
  }
  for (uint32_t i = 0; i < tile.link_count(); ++i) {
    RETURN_IF_ERROR(Prefixed(AddLink(tile, i), "off-mesh link ", i, ": "));
  }
  return absl::OkStatus();
}

absl::StatusOr<TileStitcher::Placed> TileStitcher::AddPolygon(const DetourTile& tile,
                                                              uint32_t index) {
  ASSIGN_OR_RETURN(DetourTile::Polygon polygon, tile.ReadPolygon(index));
  std::vector<Point> corners = polygon.corners;
  for (Point& point : corners) point = Turned(point);
  for (Point& point : polygon.detail) point = Turned(point);
  const PolygonTraits traits = legend_(polygon.record.flags, polygon.record.getArea());
  Placed placed{polygon.record, {}};
  for (uint32_t side = 0; side < corners.size(); ++side)
    placed.sides[side] = {polygon_count(), side};
  // A fault other than its shape is found again in a triangle.
  if (!builder_.AddPolygon(corners, traits, polygon.detail).ok()) {
    ASSIGN_OR_RETURN(placed.sides, AddAsTriangles(corners, traits, polygon.detail));
  }
  borders_.Add(tile.header(), polygon, placed.sides);
  return placed;
}

absl::StatusOr<PlacedSides> TileStitcher::AddAsTriangles(std::span<const Point> corners,
                                                         const PolygonTraits& traits,
                                                         std::span<const Point> detail) {
  Level outline;
  std::vector<int> face;
  for (const Point& corner : corners) {
    const Flat at = ToSpot(corner, up_axis_).at;
    face.push_back(static_cast<int>(face.size()));
    outline.vertices.push_back({static_cast<float>(at.x), static_cast<float>(at.y), 0});
  }
  AddFace(std::move(face), outline);

  std::array<PlacedSides, DT_VERTS_PER_POLYGON> between;  // By the corners at a side's two ends.
  for (const std::array<int, 3>& triangle : outline.triangles) {
    const auto corner = [&triangle](size_t i) { return static_cast<size_t>(triangle[i % 3]); };
    const PolygonId id = polygon_count();
    RETURN_IF_ERROR(builder_.AddPolygon(
        std::array{corners[corner(0)], corners[corner(1)], corners[corner(2)]}, traits, detail));
    for (uint32_t side = 0; side < 3; ++side) {
      between[corner(side)][corner(side + 1)] = {id, side};
      const PlacedSide facing = between[corner(side + 1)][corner(side)];
      if (facing.polygon == kNoNode) continue;
      RETURN_IF_ERROR(builder_.AddJoin({id, side, facing.polygon, facing.side}));
    }
  }
  PlacedSides sides;
  for (size_t i = 0; i < corners.size(); ++i) sides[i] = between[i][(i + 1) % corners.size()];
  return sides;
}

absl::Status TileStitcher::JoinNeighbours(std::span<const Placed> polygons, uint32_t index) {
  const dtPoly& record = polygons[index].record;
  for (uint32_t side = 0; side < record.vertCount; ++side) {
    if (record.neis[side] == 0 || (record.neis[side] & DT_EXT_LINK) != 0) continue;
    const uint32_t other = record.neis[side] - 1U;
    const auto facing = FacingSide(polygons[other].record, index, VerticesOf(record, side));
    const PlacedSide here = polygons[index].sides[side];
    const PlacedSide there = facing ? polygons[other].sides[*facing] : PlacedSide();
    if (!builder_.AddJoin({here.polygon, here.side, there.polygon, there.side}).ok()) {
      return Invalid("it names polygon ", other, " as its neighbour but they share no side; ",
                     "copy the file again or bake it anew");
    }
  }
  return absl::OkStatus();
}

absl::Status TileStitcher::AddLink(const DetourTile& tile, uint32_t index) {
  ASSIGN_OR_RETURN(const DetourTile::Link link, tile.ReadLink(index));
  const PolygonTraits meaning = legend_(link.flags, link.area);
  if (meaning.blocked) return absl::OkStatus();
  EdgeTraits traits;
  traits.two_way = link.two_way;
  traits.area = meaning.area;
  traits.needs = meaning.needs;
  // Detour looks for each end as far aside as the radius, and as far up and down as the climb.
  const double reach = std::hypot(link.radius, double{tile.header().walkableClimb});
  return builder_.AddLink({Turned(link.from), Turned(link.to), traits, reach});
}

absl::StatusOr<Graph> TileStitcher::Finish() && {
  ASSIGN_OR_RETURN(const std::vector<MeshJoin> joins, std::move(borders_).Match(limits_));
  // A side that is marked as a border but does not run along it stays a wall.
  for (const MeshJoin& join : joins) builder_.AddJoin(join).IgnoreError();
  return std::move(builder_).Build();
}

}  // namespace waypost::formats
