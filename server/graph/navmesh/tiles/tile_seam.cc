#include "server/graph/navmesh/tiles/tile_seam.h"

#include <algorithm>
#include <optional>
#include <set>
#include <utility>

#include "common/status_macros.h"
#include "server/graph/navmesh/builder/mesh_layout.h"
#include "server/graph/navmesh/builder/side_overlap.h"
#include "server/graph/navmesh/cutting/convex_area.h"
#include "server/graph/navmesh/tiles/tile_borders.h"

namespace waypost {
namespace {

using TileCell = std::pair<int64_t, int64_t>;

// One tile, and which of its borders are part of the seam.
struct SeamTile {
  const Mesh::Tile* tile = nullptr;
  FlatBox bounds;
  std::vector<TileBorder> borders;
};

class SeamJoiner {
 public:
  SeamJoiner(const std::array<SeamInput, 2>& inputs, double slack)
      : inputs_(inputs), slack_(slack), borders_(slack) {
    draft_.content.polygons.emplace_back();
    draft_.content.details.emplace_back();
    for (const TileOrigin origin : {kOldMesh, kAddedMesh}) {
      if (inputs[origin].mesh == nullptr) continue;
      draft_.content.weld_distance =
          std::max(draft_.content.weld_distance, inputs[origin].mesh->content().weld_distance);
      for (const Mesh::Tile& tile : inputs[origin].mesh->content().tiles) {
        const bool kept = origin == kOldMesh && Survives(origin, tile.first_polygon);
        (kept ? kept_ : changed_).emplace(tile.column, tile.row);
      }
    }
  }

  absl::StatusOr<TileSeam> Join(const GraphLimits& limits) && {
    // A weld may have joined any polygon to one that goes.
    const Mesh& old = *inputs_[kOldMesh].mesh;
    for (size_t tile = 0; tile < old.content().tiles.size(); ++tile) {
      if (Survives(kOldMesh, old.content().tiles[tile].first_polygon)) continue;
      for (const PolygonId polygon : PolygonsOfTile(old, tile)) {
        for (const SideId id : old.sides(polygon)) {
          if (LeadsOn(kOldMesh, id)) losing_neighbours_.insert(old.neighbour(id));
        }
      }
    }
    for (const TileOrigin origin : {kOldMesh, kAddedMesh}) {
      const Mesh* mesh = inputs_[origin].mesh;
      for (size_t tile = 0; mesh != nullptr && tile < mesh->content().tiles.size(); ++tile) {
        AddTile(origin, tile);
      }
    }
    if (seam_.polygons.empty()) return std::move(seam_);
    ASSIGN_OR_RETURN(const std::vector<BorderJoin> joins, std::move(borders_).Match(limits));
    for (const auto& [join, step, within_climb] : joins) {
      JoinSides(draft_, draft_.content.polygons[join.polygon].first_side + join.side,
                draft_.content.polygons[join.other_polygon].first_side + join.other_side,
                within_climb);
    }
    ASSIGN_OR_RETURN(seam_.content, LayOutMesh(std::move(draft_), limits));
    seam_.vertices.resize(seam_.content.places.size(), kNoNode);
    for (const Mesh::Side& side : seam_.content.sides) {
      const bool was = side.branch == 0 && side.from < kept_sides_.size();
      seam_.sides.push_back(was ? kept_sides_[side.from] : kNoSide);
    }
    return std::move(seam_);
  }

 private:
  bool Survives(TileOrigin origin, PolygonId polygon) const {
    return inputs_[origin].polygons(polygon) != IdShift::kGone;
  }
  bool LeadsOn(TileOrigin origin, SideId id) const {
    const PolygonId next = inputs_[origin].mesh->neighbour(id);
    return next != kNoNode && Survives(origin, next);
  }

  void AddTile(TileOrigin origin, size_t index) {
    const Mesh& mesh = *inputs_[origin].mesh;
    const Mesh::Sides polygons = PolygonsOfTile(mesh, index);
    if (polygons.empty() || !Survives(origin, polygons.front())) return;
    SeamTile own{&mesh.content().tiles[index], {}, {}};
    for (const TileBorder border : {TileBorder::kNextColumn, TileBorder::kNextRow,
                                    TileBorder::kLastColumn, TileBorder::kLastRow}) {
      const int step = FacesBack(border) ? -1 : 1;
      const TileCell next{int64_t{own.tile->column} + (PartsColumns(border) ? step : 0),
                          int64_t{own.tile->row} + (PartsColumns(border) ? 0 : step)};
      if ((origin == kOldMesh ? changed_ : kept_).contains(next)) own.borders.push_back(border);
    }
    const auto losing = losing_neighbours_.lower_bound(polygons.front());
    const bool loses =
        origin == kOldMesh && losing != losing_neighbours_.end() && *losing <= polygons.back();
    if (own.borders.empty() && !loses) return;
    for (const PolygonId polygon : polygons) {
      for (const SideId id : mesh.outline(polygon)) own.bounds.Add(mesh.start(id).at);
    }
    std::vector<std::optional<TileBorder>> borders;
    for (const PolygonId polygon : polygons) {
      borders.clear();
      for (const SideId id : mesh.outline(polygon))
        borders.push_back(SeamBorderOf(origin, own, id));
      if (std::ranges::any_of(borders, [](const auto& border) { return border.has_value(); }) ||
          (loses && losing_neighbours_.contains(polygon))) {
        AddPolygon(origin, *own.tile, polygon, borders);
      }
    }
  }

  double Rounding(Flat at) const { return slack_ + 2 * kBakerRounding + 2 * FloatRounding(at, at); }

  std::optional<TileBorder> BorderOf(const Mesh& mesh, const SeamTile& own, SideId id) const {
    for (const TileBorder border : own.borders) {
      const auto axis = PartsColumns(border) ? &Flat::y : &Flat::x;
      const double line = (FacesBack(border) ? own.bounds.min : own.bounds.max).*axis;
      const auto on_line = [&](Flat at) { return std::abs(at.*axis - line) <= Rounding(at); };
      if (on_line(mesh.start(id).at) && on_line(mesh.end(id).at)) return border;
    }
    return std::nullopt;
  }

  // A side that leads on within its own mesh stays as it is.
  std::optional<TileBorder> SeamBorderOf(TileOrigin origin, const SeamTile& own, SideId id) const {
    const Mesh& mesh = *inputs_[origin].mesh;
    const std::optional<TileBorder> border = BorderOf(mesh, own, id);
    if (!border || LeadsOn(origin, id)) return std::nullopt;
    for (const SideId other : mesh.sides(mesh.side(id).polygon)) {
      if (mesh.side(other).branch != 0 && LeadsOn(origin, other) &&
          BorderOf(mesh, own, other) == border) {
        return std::nullopt;
      }
    }
    return border;
  }

  // Whether a corner is only where an old join ended.
  bool IsSplit(const Spot& before, const Spot& corner, const Spot& after,
               const std::vector<Mesh::Triangle>& detail) const {
    const double share = NearestShare(before.at, after.at, corner.at);
    return Distance(Between(before, after, share), corner) <= Rounding(corner.at) - slack_ &&
           std::ranges::none_of(detail, [&](const Mesh::Triangle& triangle) {
             return std::ranges::find(triangle, corner) != triangle.end();
           });
  }

  void AddPolygon(TileOrigin origin, const Mesh::Tile& tile, PolygonId polygon,
                  const std::vector<std::optional<TileBorder>>& borders) {
    const Mesh& mesh = *inputs_[origin].mesh;
    const std::vector<Mesh::Triangle> detail = mesh.detail(polygon);
    std::vector<SideId> sides;
    std::vector<Spot> spots;
    for (const SideId id : mesh.outline(polygon)) {
      const size_t i = id - mesh.first_side(polygon);
      const bool may_drop = i > 0 && borders[i] && borders[i] == borders[i - 1] &&
                            sides.size() + borders.size() - i > 3;
      if (may_drop && IsSplit(spots.back(), mesh.start(id), mesh.end(id), detail)) continue;
      sides.push_back(id);
      spots.push_back(mesh.start(id));
    }
    const auto own = static_cast<PolygonId>(seam_.polygons.size());
    const SideId first = draft_.side_count();
    const auto count = static_cast<uint32_t>(sides.size());
    for (uint32_t i = 0; i < count; ++i) {
      const uint32_t next = (i + 1) % count;
      const std::optional<TileBorder> border = borders[sides[i] - mesh.first_side(polygon)];
      if (border) borders_.Add(tile, *border, spots[i], spots[next], {own, i});
      // Each side has a vertex of the same number.
      draft_.AddVertex(spots[i]);
      draft_.content.sides.push_back({first + i, first + next, kNoSide, own & Mesh::kMaxPolygons});
      seam_.vertices.push_back(mesh.side(sides[i]).from);
      kept_sides_.push_back(border ? kNoSide : sides[i]);
    }
    AddDetail(detail, std::move(spots));
    draft_.content.polygons.push_back({draft_.side_count()});
    // It has been oriented, and must not be turned over.
    draft_.shapes.push_back({1, 1});
    seam_.polygons.push_back({origin, polygon});
  }

  void AddDetail(const std::vector<Mesh::Triangle>& detail, std::vector<Spot> spots) {
    Mesh::Content& content = draft_.content;
    const size_t corners = spots.size();
    std::vector<uint32_t> numbers;
    for (const Mesh::Triangle& triangle : detail) {
      for (const Spot& spot : triangle) {
        numbers.push_back(static_cast<uint32_t>(std::ranges::find(spots, spot) - spots.begin()));
        if (numbers.back() < spots.size()) continue;
        spots.push_back(spot);
        content.detail_points.push_back(spot);
      }
    }
    AppendDetailCorners(numbers, Mesh::Content::DetailCornerBytes(corners, spots.size() - corners),
                        content.detail_corners);
    content.details.push_back({static_cast<uint32_t>(content.detail_points.size()),
                               static_cast<uint32_t>(content.detail_corners.size())});
  }

  const std::array<SeamInput, 2>& inputs_;
  const double slack_;
  std::set<TileCell> kept_;
  std::set<TileCell> changed_;
  // The kept polygons that lose a neighbour.
  std::set<PolygonId> losing_neighbours_;
  TileBorders borders_;
  MeshDraft draft_;
  // By side of the draft.
  std::vector<SideId> kept_sides_;
  TileSeam seam_;
};

}  // namespace

absl::StatusOr<TileSeam> JoinTileSeam(const std::array<SeamInput, 2>& inputs, double border_slack,
                                      const GraphLimits& limits) {
  return SeamJoiner(inputs, border_slack).Join(limits);
}

}  // namespace waypost
