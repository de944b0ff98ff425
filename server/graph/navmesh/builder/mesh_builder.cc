#include "server/graph/navmesh/builder/mesh_builder.h"

#include <algorithm>
#include <array>
#include <bit>
#include <memory>

#include "absl/container/inlined_vector.h"
#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/base/hot_code.h"
#include "server/graph/navmesh/builder/mesh_layout.h"
#include "server/graph/navmesh/builder/side_matching.h"
#include "server/graph/navmesh/builder/side_overlap.h"

namespace waypost {
namespace {

constexpr size_t kMaxDetailPoints = 3 * 65536;
// Each may take 12 bytes, which are numbered in 32 bits.
constexpr uint64_t kMaxDetailTriangles = uint64_t{1} << 28;
constexpr int kRecentVertexBits = 15;

// So that equal corners have equal bits.
Spot WithoutNegativeZero(const Spot& spot) { return {spot.at + Flat(), spot.height + 0.0}; }

absl::Status CheckSpots(const char* field, std::span<const Spot> spots, UpAxis up_axis) {
  for (const Spot& spot : spots) {
    if (std::abs(spot.at.x) + std::abs(spot.at.y) + std::abs(spot.height) < kMaxMagnitude) continue;
    RETURN_IF_ERROR(CheckPoint(field, ToPoint(spot, up_axis)));
  }
  return absl::OkStatus();
}

absl::Status PlaceLinks(std::span<const MeshLink> links, const GraphLimits& limits, Mesh& mesh) {
  std::vector<Mesh::Link> placed;
  for (const MeshLink& link : links) {
    for (const Mesh::Link& way : PlaceMeshLink(mesh, link)) placed.push_back(way);
    RETURN_IF_ERROR(CheckCount("links", placed.size(), limits.max_edges, "--max-edges"));
  }
  mesh.SetLinks(std::move(placed));
  return absl::OkStatus();
}

}  // namespace

MeshBuilder::MeshBuilder(UpAxis up_axis, const GraphLimits& limits)
    : limits_(limits), recent_vertices_(size_t{1} << kRecentVertexBits, kNoNode) {
  Mesh::Content& content = draft_.content;
  content.up_axis = up_axis;
  content.tiles.emplace_back();
  content.polygons.emplace_back();
  content.details.emplace_back();
}

void MeshBuilder::Reserve(const Sizes& sizes) {
  // Such a mesh is refused as its polygons come.
  if (sizes.polygons > limits_.max_nodes || sizes.detail_triangles > limits_.max_edges) return;
  Mesh::Content& content = draft_.content;
  ReserveHot(draft_.shapes, sizes.polygons);
  ReserveHot(content.polygons, sizes.polygons + 1);
  ReserveHot(content.details, sizes.polygons + 1);
  ReserveHot(content.sides, sizes.corners);
  ReserveHot(content.places, sizes.vertices);
  ReserveHot(content.heights, sizes.vertices);
  ReserveHot(content.detail_points, sizes.detail_points);
  ReserveHot(content.detail_corners, 3 * sizes.detail_triangles);
}

void MeshBuilder::StartTile(int32_t column, int32_t row, int32_t layer, double climb) {
  std::vector<Mesh::Tile>& tiles = draft_.content.tiles;
  if (tiles.back().first_polygon == polygon_count()) tiles.pop_back();
  tiles.push_back({column, row, layer, climb, polygon_count()});
}

absl::Status MeshBuilder::AddPolygon(std::span<const Point> corners, const PolygonTraits& traits,
                                     std::span<const Point> detail) {
  if (detail.size() % 3 != 0 || detail.size() > kMaxDetailPoints) {
    return absl::InvalidArgumentError(absl::StrCat(
        "detail has ", detail.size(), " points; give three for each of up to 65536 triangles"));
  }
  // The corners, and then the other points of the detail.
  absl::InlinedVector<Spot, 16> spots;
  for (const Point& corner : corners) spots.push_back(ToSpot(corner, draft_.content.up_axis));
  absl::InlinedVector<uint32_t, 32> triangles;
  // Only a large polygon is worth a table.
  absl::flat_hash_map<std::array<double, 3>, size_t> numbers;
  const bool large = corners.size() + detail.size() > 64 && !detail.empty();
  for (size_t i = 0; large && i < corners.size(); ++i) {
    RETURN_IF_ERROR(CheckPoint("corners", corners[i]));
    numbers.try_emplace({corners[i].x, corners[i].y, corners[i].z}, i);
  }
  for (const Point& point : detail) {
    const Spot spot = ToSpot(point, draft_.content.up_axis);
    RETURN_IF_ERROR(CheckSpots("detail", {&spot, 1}, draft_.content.up_axis));
    const size_t number =
        large ? numbers.try_emplace({point.x, point.y, point.z}, spots.size()).first->second
              : static_cast<size_t>(std::ranges::find(spots, spot) - spots.begin());
    if (number == spots.size()) spots.push_back(spot);
    triangles.push_back(static_cast<uint32_t>(number));
  }
  const std::span<const Spot> all(spots);
  return AddIndexedPolygon(all.first(corners.size()), traits,
                           {all.subspan(corners.size()), triangles});
}

absl::Status MeshBuilder::CheckPolygon(std::span<const Spot> corners, const PolygonTraits& traits,
                                       const IndexedDetail& detail) const {
  RETURN_IF_ERROR(CheckCount("polygons", uint64_t{polygon_count()} + 1,
                             std::min<uint64_t>(limits_.max_nodes, Mesh::kMaxPolygons),
                             "--max-nodes"));
  const uint64_t triangles = detail_triangles_ + detail.triangles.size() / 3;
  RETURN_IF_ERROR(CheckCount("corners and detail triangles",
                             draft_.side_count() + corners.size() + triangles,
                             std::min(limits_.max_edges, kMaxDetailTriangles), "--max-edges"));
  RETURN_IF_ERROR(
      CheckRange("the number of corners", static_cast<double>(corners.size()), 3, kMaxCorners));
  RETURN_IF_ERROR(CheckArea("area", traits.area));
  RETURN_IF_ERROR(CheckFactor("cost", traits.cost));
  RETURN_IF_ERROR(CheckSpots("corners", corners, draft_.content.up_axis));
  RETURN_IF_ERROR(CheckSpots("detail", detail.points, draft_.content.up_axis));
  return CheckNearlyConvex(corners);
}

absl::Status MeshBuilder::AddIndexedPolygon(std::span<const Spot> corners,
                                            const PolygonTraits& traits,
                                            const IndexedDetail& detail) {
  RETURN_IF_ERROR(CheckPolygon(corners, traits, detail));
  Mesh::Content& content = draft_.content;
  const uint32_t first = VertexOf(corners[0]);
  for (uint32_t i = 1, from = first; i <= corners.size(); ++i) {
    const uint32_t to = i < corners.size() ? VertexOf(corners[i]) : first;
    content.sides.push_back({from, to, kNoSide, polygon_count() & Mesh::kMaxPolygons});
    from = to;
  }
  content.polygons.back().terrain = TerrainOf(traits) & Mesh::kMaxPolygons;
  content.polygons.push_back({draft_.side_count()});

  for (const Spot& point : detail.points) {
    content.detail_points.push_back(WithoutNegativeZero(point));
  }
  AppendDetailCorners(detail.triangles,
                      Mesh::Content::DetailCornerBytes(corners.size(), detail.points.size()),
                      content.detail_corners);
  content.details.push_back({static_cast<uint32_t>(content.detail_points.size()),
                             static_cast<uint32_t>(content.detail_corners.size())});
  detail_triangles_ += detail.triangles.size() / 3;
  draft_.shapes.push_back(ShapeOf(corners));
  return absl::OkStatus();
}

uint32_t MeshBuilder::VertexOf(const Spot& corner) {
  const Spot spot = WithoutNegativeZero(corner);
  uint64_t hash = 0;
  for (const double value : {spot.at.x, spot.at.y, spot.height}) {
    hash = (std::rotl(hash, 32) ^ std::bit_cast<uint64_t>(value)) * 0x9E3779B97F4A7C15;
  }
  hash = (hash ^ hash >> 32) * 0x9E3779B97F4A7C15;
  uint32_t& vertex = recent_vertices_[hash >> (64 - kRecentVertexBits)];
  if (vertex == kNoNode || draft_.vertex(vertex) != spot) vertex = draft_.AddVertex(spot);
  return vertex;
}

uint32_t MeshBuilder::TerrainOf(const PolygonTraits& traits) {
  std::vector<PolygonTraits>& known = draft_.content.terrains;
  if (known.empty() || known[last_terrain_] != traits) {
    const auto [entry, is_new] = terrains_.try_emplace(traits, known.size());
    if (is_new) known.push_back(traits);
    last_terrain_ = entry->second;
  }
  return last_terrain_;
}

SideId MeshBuilder::SideOf(uint32_t polygon, uint32_t side) const {
  if (polygon >= polygon_count()) return kNoSide;
  const SideId first = draft_.content.polygons[polygon].first_side;
  return side < draft_.content.polygons[polygon + 1].first_side - first ? first + side : kNoSide;
}

absl::Status MeshBuilder::SetWeldDistance(double distance) {
  RETURN_IF_ERROR(CheckRange("weld_distance", distance, 0, kMaxMagnitude));
  draft_.content.weld_distance = distance + 0.0;
  return absl::OkStatus();
}

absl::Status MeshBuilder::AddJoin(const MeshJoin& join, IfTaken if_taken) {
  const SideId a = SideOf(join.polygon, join.side);
  const SideId b = SideOf(join.other_polygon, join.other_side);
  const auto name = [](uint32_t polygon, uint32_t side) {
    return absl::StrCat("side ", side, " of polygon ", polygon);
  };
  if (a == kNoSide || b == kNoSide) {
    return absl::InvalidArgumentError(
        absl::StrCat("there is no ", a == kNoSide ? name(join.polygon, join.side)
                                                  : name(join.other_polygon, join.other_side)));
  }
  if (join.polygon == join.other_polygon) {
    return absl::InvalidArgumentError(
        absl::StrCat("polygon ", join.polygon, " is joined to itself"));
  }
  if (JoinSides(draft_, a, b, if_taken == IfTaken::kBranch)) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(name(join.polygon, join.side), " and ",
                                                 name(join.other_polygon, join.other_side),
                                                 " do not lie along one line"));
}

absl::Status MeshBuilder::AddLink(const MeshLink& link) {
  RETURN_IF_ERROR(CheckMeshLink(link));
  RETURN_IF_ERROR(CheckCount("links", links_.size() + 1, limits_.max_nodes, "--max-nodes"));
  links_.push_back(link);
  return absl::OkStatus();
}

absl::StatusOr<Navmesh> MeshBuilder::Build(std::vector<std::string>* warnings) && {
  if (polygon_count() == 0) return absl::InvalidArgumentError("the navmesh has no polygons");
  if (draft_.content.tiles.back().first_polygon == polygon_count()) draft_.content.tiles.pop_back();
  if (join_equal_sides_) RETURN_IF_ERROR(MatchEqualSides(draft_));
  if (join_near_sides_) {
    RETURN_IF_ERROR(WeldNearSides(draft_));
  } else if (join_equal_sides_ && warnings != nullptr) {
    WarnOfNearSides(draft_, *warnings);
  }
  ASSIGN_OR_RETURN(Mesh::Content content, LayOutMesh(std::move(draft_), limits_));
  auto mesh = std::make_shared<Mesh>(std::move(content));
  RETURN_IF_ERROR(PlaceLinks(links_, limits_, *mesh));
  return Navmesh(mesh, std::move(areas_), std::move(tile_source_));
}

}  // namespace waypost
