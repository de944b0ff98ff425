#include "server/formats/navmesh/tile_stitcher.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "common/status_macros.h"
#include "server/formats/errors.h"
#include "server/formats/navmesh/baking/ear_clipping.h"
#include "server/formats/navmesh/welding.h"

namespace waypost::formats {
namespace {

std::pair<uint16_t, uint16_t> VerticesOf(const dtPoly& polygon, uint32_t side) {
  const uint32_t next = side + 1 < polygon.vertCount ? side + 1 : 0;
  return std::minmax(polygon.verts[side], polygon.verts[next]);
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
  builder_.StartTile(header.x, header.y, header.layer, header.walkableClimb);
  std::vector<Placed> polygons;
  polygons.reserve(tile.polygon_count());
  for (uint32_t i = 0; i < tile.polygon_count(); ++i) {
    const absl::StatusOr<Placed> placed = AddPolygon(tile, i);
    if (!placed.ok()) return Prefixed(placed.status(), "polygon ", i, ": ");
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
  RETURN_IF_ERROR(tile.ReadPolygon(index, polygon_));
  const std::span<const Spot> corners = polygon_.corners();
  const PolygonTraits traits = legend_(polygon_.record.flags, polygon_.record.getArea());
  Placed placed{polygon_.record, {}};
  if (CheckConvex(corners).ok()) {
    for (uint32_t side = 0; side < corners.size(); ++side) {
      placed.sides[side] = {polygon_count(), side};
    }
    RETURN_IF_ERROR(builder_.AddIndexedPolygon(
        corners, traits, {std::span(polygon_.spots).subspan(corners.size()), polygon_.triangles}));
  } else {
    ASSIGN_OR_RETURN(placed.sides, AddAsTriangles(traits));
  }
  const dtMeshHeader& header = tile.header();
  for (uint32_t side = 0; side < corners.size(); ++side) {
    // Detour numbers eight directions, of which the odd ones are diagonal.
    const int direction = polygon_.record.neis[side] - DT_EXT_LINK;
    if (direction < 0 || direction > 6 || direction % 2 != 0) continue;
    borders_.Add({header.x, header.y, header.layer, header.walkableClimb},
                 static_cast<TileBorder>(direction / 2), corners[side],
                 corners[(side + 1) % corners.size()], placed.sides[side]);
  }
  return placed;
}

absl::StatusOr<TileStitcher::PlacedSides> TileStitcher::AddAsTriangles(
    const PolygonTraits& traits) {
  std::vector<Point> corners;
  for (const Spot& corner : polygon_.corners()) corners.push_back(ToPoint(corner, up_axis_));
  std::vector<Point> detail;
  for (const uint32_t i : polygon_.triangles)
    detail.push_back(ToPoint(polygon_.spots[i], up_axis_));
  for (const Point& corner : corners) RETURN_IF_ERROR(CheckPoint("corners", corner));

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
  links_.push_back({TilePlace{tile.header().x, tile.header().y, tile.header().layer},
                    {Turned(link.from), Turned(link.to), traits, reach}});
  return builder_.AddLink(links_.back().link);
}

absl::StatusOr<Graph> TileStitcher::Finish(const v1::FileOptions& options,
                                           std::optional<TileSource> source) && {
  if (source) {
    for (const TileSource::Link& own : source->links) RETURN_IF_ERROR(builder_.AddLink(own.link));
    source->links.insert(source->links.begin(), links_.begin(), links_.end());
    builder_.SetTileSource(*std::move(source));
  }
  ASSIGN_OR_RETURN(const std::vector<BorderJoin> joins, std::move(borders_).Match(limits_));
  for (const BorderJoin& each : joins) {
    using enum MeshBuilder::IfTaken;
    // A side that is marked as a border but does not run along it stays a wall.
    builder_.AddJoin(each.join, each.within_climb ? kBranch : kSkip).IgnoreError();
  }
  RETURN_IF_ERROR(ApplyWeldOption(options, builder_));
  return std::move(builder_).Build();
}

std::optional<TileSource> SourceOfTiles(TileSource::Kind kind, const dtNavMeshParams& params,
                                        const v1::FileOptions& options) {
  if (!CheckPoint("", {params.orig[0], params.orig[2]}).ok() ||
      !CheckPoint("", {params.tileWidth, params.tileHeight}).ok()) {
    return std::nullopt;
  }
  return TileSource{.kind = kind,
                    .origin = {params.orig[2], params.orig[0]},
                    .size = {params.tileHeight, params.tileWidth},
                    .border_slack = kDetourBorderSlack,
                    .options = options.SerializeAsString()};
}

void AddSizes(const DetourTile& tile, MeshBuilder::Sizes& sizes) {
  const auto spare = [](int count) { return static_cast<size_t>(count) * 9 / 8; };
  const dtMeshHeader& header = tile.header();
  sizes.polygons += spare(header.polyCount);
  sizes.corners += 4 * spare(header.polyCount);
  sizes.vertices += spare(header.vertCount);
  sizes.detail_points += spare(header.detailVertCount);
  sizes.detail_triangles += spare(header.detailTriCount);
}

}  // namespace waypost::formats
