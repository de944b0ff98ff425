#include "server/graph/navmesh/tiles/content_splice.h"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>
#include <utility>

#include "common/status_macros.h"
#include "server/base/hot_code.h"
#include "server/graph/navmesh/tiles/tile_seam.h"

namespace waypost {
namespace {

class ContentSplicer {
 public:
  ContentSplicer(const Mesh& old, const TileUpdate& update, MeshShift& shift)
      : old_(old), update_(update), shift_(shift) {
    inputs_[kOldMesh].mesh = &old;
    inputs_[kAddedMesh].mesh = update.added.get();
  }

  absl::StatusOr<Mesh::Content> Splice(const GraphLimits& limits) && {
    const uint64_t polygons = OrderTiles();
    if (polygons == 0)
      return absl::InvalidArgumentError("the update leaves the navmesh no polygon");
    RETURN_IF_ERROR(CheckCount("polygons", polygons,
                               std::min<uint64_t>(limits.max_nodes, Mesh::kMaxPolygons),
                               "--max-nodes"));
    ASSIGN_OR_RETURN(seam_, JoinTileSeam(inputs_, update_.source.border_slack, limits));
    const Sizes sizes = NumberSides();
    RETURN_IF_ERROR(CheckCount("corners and detail triangles",
                               3 * polygons + sizes.detail_bytes / 3, limits.max_edges,
                               "--max-edges"));
    RETURN_IF_ERROR(CheckCount("sides", sizes.sides, std::min(limits.max_edges, kMaxElements - 1),
                               "--max-edges"));
    Prepare(polygons, sizes);
    for (const Run& run : runs_) run.seam == kNoNode ? CopyRun(run) : CopySeamPolygon(run);
    content_.polygons.push_back({static_cast<SideId>(content_.sides.size())});
    content_.details.push_back(NextDetail());
    PlaceVertices();
    shift_.polygons = std::move(inputs_[kOldMesh].polygons);
    shift_.sides = std::move(sides_[kOldMesh]);
    return std::move(content_);
  }

 private:
  // Polygons that are copied as they are, or one of the seam.
  struct Run {
    TileOrigin origin = kOldMesh;
    PolygonId first = 0;
    PolygonId end = 0;
    uint32_t seam = kNoNode;
  };
  struct Sizes {
    uint64_t sides = 0;
    uint64_t detail_points = 0;
    uint64_t detail_bytes = 0;
  };

  const Mesh& MeshOf(TileOrigin origin) const { return *inputs_[origin].mesh; }

  // Gives the number of polygons.
  uint64_t OrderTiles() {
    const auto order_of = [](const Mesh::Tile& tile) {
      return std::tuple(tile.row, tile.column, tile.layer);
    };
    std::map<std::tuple<int32_t, int32_t, int32_t>, size_t> added;
    for (size_t i = 0; update_.added != nullptr && i < update_.added->content().tiles.size(); ++i) {
      added.emplace(order_of(update_.added->content().tiles[i]), i);
    }
    auto fresh = added;
    for (const Mesh::Tile& tile : old_.content().tiles) fresh.erase(order_of(tile));
    const std::set<TilePlace> removed(update_.removed.begin(), update_.removed.end());
    uint64_t count = 0;
    const auto take = [&](TileOrigin origin, size_t index) {
      const Mesh::Sides polygons = PolygonsOfTile(MeshOf(origin), index);
      if (polygons.empty()) return;
      const auto size = static_cast<uint32_t>(polygons.size());
      content_.tiles.push_back(MeshOf(origin).content().tiles[index]);
      content_.tiles.back().first_polygon = static_cast<PolygonId>(count);
      inputs_[origin].polygons.Add({polygons.front(), size, static_cast<PolygonId>(count)});
      tiles_.push_back({origin, polygons.front(), polygons.front() + size});
      count += size;
    };
    for (size_t i = 0; i < old_.content().tiles.size(); ++i) {
      const Mesh::Tile& tile = old_.content().tiles[i];
      for (; !fresh.empty() && fresh.begin()->first < order_of(tile); fresh.erase(fresh.begin())) {
        take(kAddedMesh, fresh.begin()->second);
      }
      if (const auto replacement = added.extract(order_of(tile))) {
        take(kAddedMesh, replacement.mapped());
      } else if (!removed.contains(TilePlace::Of(tile))) {
        take(kOldMesh, i);
      }
    }
    for (const auto& [order, index] : fresh) take(kAddedMesh, index);
    inputs_[kAddedMesh].polygons.Sort();
    return count;
  }

  // The branches of a polygon of the seam that still lead somewhere.
  std::vector<SideId> KeptBranches(const Run& run) const {
    std::vector<SideId> branches;
    const Mesh& mesh = MeshOf(run.origin);
    for (const SideId id : mesh.sides(run.first)) {
      if (mesh.side(id).branch != 0 &&
          inputs_[run.origin].polygons(mesh.neighbour(id)) != IdShift::kGone) {
        branches.push_back(id);
      }
    }
    return branches;
  }

  Sizes NumberSides() {
    for (const Run& tile : tiles_) {
      PolygonId first = tile.first;
      for (auto next =
               std::ranges::lower_bound(seam_.polygons, TileSeam::Polygon{tile.origin, first});
           next != seam_.polygons.end() && next->origin == tile.origin && next->id < tile.end;
           ++next) {
        runs_.push_back({tile.origin, first, next->id});
        runs_.push_back({tile.origin, next->id, first = next->id + 1,
                         static_cast<uint32_t>(next - seam_.polygons.begin())});
      }
      runs_.push_back({tile.origin, first, tile.end});
    }
    Sizes sizes;
    const auto next_id = [&sizes](uint32_t count) {
      return static_cast<SideId>((sizes.sides += count) - count);
    };
    seam_sides_.resize(seam_.content.sides.size());
    for (const Run& run : runs_) {
      const bool in_seam = run.seam != kNoNode;
      const Mesh::Content& from = in_seam ? seam_.content : MeshOf(run.origin).content();
      const auto [first, end] =
          in_seam ? std::pair(run.seam, run.seam + 1) : std::pair(run.first, run.end);
      sizes.detail_points += from.details[end].first_point - from.details[first].first_point;
      sizes.detail_bytes += from.details[end].first_byte - from.details[first].first_byte;
      const Mesh::Sides sides(from.polygons[first].first_side, from.polygons[end].first_side);
      if (!in_seam) {
        const auto count = static_cast<uint32_t>(sides.size());
        sides_[run.origin].Add({from.polygons[first].first_side, count, next_id(count)});
        continue;
      }
      for (const SideId id : sides) {
        seam_sides_[id] = next_id(1);
        if (seam_.sides[id] != kNoSide)
          sides_[run.origin].Add({seam_.sides[id], 1, seam_sides_[id]});
      }
      for (const SideId id : KeptBranches(run)) sides_[run.origin].Add({id, 1, next_id(1)});
    }
    sides_[kAddedMesh].Sort();
    return sizes;
  }

  void Prepare(uint64_t polygons, const Sizes& sizes) {
    const Mesh::Content& old = old_.content();
    content_.up_axis = old.up_axis;
    content_.weld_distance = old.weld_distance;
    content_.terrains = old.terrains;
    first_vertex_ = {0, static_cast<uint32_t>(old.places.size())};
    first_seam_vertex_ = first_vertex_[kAddedMesh];
    if (update_.added != nullptr) {
      const Mesh::Content& added = update_.added->content();
      content_.weld_distance = std::max(old.weld_distance, added.weld_distance);
      first_seam_vertex_ += static_cast<uint32_t>(added.places.size());
      for (const PolygonTraits& traits : added.terrains) {
        const auto known = std::ranges::find(content_.terrains, traits);
        added_terrains_.push_back(static_cast<uint32_t>(known - content_.terrains.begin()));
        if (known == content_.terrains.end()) content_.terrains.push_back(traits);
      }
    }
    used_.resize(first_seam_vertex_ + seam_.content.places.size());
    ReserveHot(content_.sides, sizes.sides);
    ReserveHot(content_.polygons, polygons + 1);
    ReserveHot(content_.details, polygons + 1);
    ReserveHot(content_.detail_points, sizes.detail_points);
    ReserveHot(content_.detail_corners, sizes.detail_bytes);
  }

  Mesh::Content::Detail NextDetail() const {
    return {static_cast<uint32_t>(content_.detail_points.size()),
            static_cast<uint32_t>(content_.detail_corners.size())};
  }

  void CopyDetails(const Mesh::Content& from, PolygonId first, PolygonId end) {
    const Mesh::Content::Detail start = from.details[first];
    const Mesh::Content::Detail base = NextDetail();
    for (const auto [point, byte] : std::span(from.details).subspan(first, end - first)) {
      content_.details.push_back({point - start.first_point + base.first_point,
                                  byte - start.first_byte + base.first_byte});
    }
    content_.detail_points.insert(content_.detail_points.end(),
                                  from.detail_points.begin() + start.first_point,
                                  from.detail_points.begin() + from.details[end].first_point);
    content_.detail_corners.insert(content_.detail_corners.end(),
                                   from.detail_corners.begin() + start.first_byte,
                                   from.detail_corners.begin() + from.details[end].first_byte);
  }

  void AddPolygon(TileOrigin origin, PolygonId polygon, SideId first_side) {
    const uint32_t terrain = MeshOf(origin).terrain(polygon);
    if (origin == kAddedMesh)
      shift_.added.push_back(static_cast<PolygonId>(content_.polygons.size()));
    content_.polygons.push_back(
        {first_side,
         (origin == kOldMesh ? terrain : added_terrains_[terrain]) & Mesh::kMaxPolygons});
  }

  void CopyRun(const Run& run) {
    const Mesh& mesh = MeshOf(run.origin);
    const auto first = static_cast<SideId>(content_.sides.size());
    const SideId old_first = mesh.first_side(run.first);
    const uint32_t count = mesh.first_side(run.end) - old_first;
    const auto moved = static_cast<PolygonId>(content_.polygons.size()) - run.first;
    for (PolygonId polygon = run.first; polygon < run.end; ++polygon) {
      AddPolygon(run.origin, polygon, mesh.first_side(polygon) - old_first + first);
    }
    CopyDetails(mesh.content(), run.first, run.end);
    const auto sides = mesh.content().sides.begin() + old_first;
    content_.sides.insert(content_.sides.end(), sides, sides + count);
    IdShift::Reader twins(sides_[run.origin]);
    const uint32_t first_vertex = first_vertex_[run.origin];
    for (Mesh::Side& side : std::span(content_.sides).subspan(first)) {
      side.polygon = (side.polygon + moved) & Mesh::kMaxPolygons;
      if (side.twin != kNoSide) side.twin = twins(side.twin);
      used_[side.from += first_vertex] = used_[side.to += first_vertex] = 1;
    }
  }

  void CopySeamPolygon(const Run& run) {
    const Mesh& mesh = MeshOf(run.origin);
    const auto polygon = static_cast<PolygonId>(content_.polygons.size());
    if (run.origin == kOldMesh) shift_.rejoined.push_back(polygon);
    seam_polygons_.push_back(polygon);
    AddPolygon(run.origin, run.first, static_cast<SideId>(content_.sides.size()));
    CopyDetails(seam_.content, run.seam, run.seam + 1);
    const auto append = [&](Mesh::Side side) {
      side.polygon = polygon & Mesh::kMaxPolygons;
      if (side.twin == kNoSide) side.dead_end = side.folds = 0;
      used_[side.from] = used_[side.to] = 1;
      content_.sides.push_back(side);
    };
    const auto with_old_twin = [&](SideId id) {
      Mesh::Side side = mesh.side(id);
      if (side.twin != kNoSide) side.twin = sides_[run.origin](side.twin);
      return side;
    };
    const auto vertex = [&](uint32_t own) {
      if (seam_.vertices[own] == kNoNode) return first_seam_vertex_ + own;
      // The new tile's corners give way to the old ones that they meet but for rounding.
      if (run.origin == kAddedMesh)
        moved_corners_.emplace_back(seam_.vertices[own], seam_.content.places[own]);
      return first_vertex_[run.origin] + seam_.vertices[own];
    };
    for (const SideId id : Mesh::Sides(seam_.content.polygons[run.seam].first_side,
                                       seam_.content.polygons[run.seam + 1].first_side)) {
      const Mesh::Side& laid = seam_.content.sides[id];
      Mesh::Side side = seam_.sides[id] != kNoSide ? with_old_twin(seam_.sides[id]) : laid;
      if (laid.twin != kNoSide) side.twin = seam_sides_[laid.twin];
      std::tie(side.from, side.to) = std::pair(vertex(laid.from), vertex(laid.to));
      side.ends_outline = laid.ends_outline;
      append(side);
    }
    for (const SideId id : KeptBranches(run)) {
      Mesh::Side side = with_old_twin(id);
      side.from += first_vertex_[run.origin];
      side.to += first_vertex_[run.origin];
      append(side);
    }
  }

  // New vertices take the places of those that are no longer used, so no other has to move.
  void PlaceVertices() {
    const Mesh::Content& old = old_.content();
    const uint32_t old_count = first_vertex_[kAddedMesh];
    const auto fresh = std::count(used_.begin() + old_count, used_.end(), 1);
    const auto free = std::count(used_.begin(), used_.begin() + old_count, 0);
    const size_t count = old_count + static_cast<size_t>(std::max<ptrdiff_t>(fresh - free, 0));
    ReserveHot(content_.places, count);
    ReserveHot(content_.heights, count);
    content_.places.assign(old.places.begin(), old.places.end());
    content_.heights.assign(old.heights.begin(), old.heights.end());
    content_.places.resize(count);
    content_.heights.resize(count);
    std::vector<uint32_t> numbers(used_.size() - old_count, kNoNode);
    uint32_t slot = 0;
    for (uint32_t vertex = old_count; vertex < used_.size(); ++vertex) {
      if (used_[vertex] == 0) continue;
      while (slot < old_count && used_[slot] != 0) ++slot;
      const bool in_seam = vertex >= first_seam_vertex_;
      const Mesh::Content& from = in_seam ? seam_.content : update_.added->content();
      const uint32_t own = vertex - (in_seam ? first_seam_vertex_ : old_count);
      content_.places[slot] = from.places[own];
      content_.heights[slot] = from.heights[own];
      numbers[vertex - old_count] = slot++;
    }
    for (const auto& [vertex, place] : moved_corners_) content_.places[numbers[vertex]] = place;
    for (const std::vector<PolygonId>* polygons : {&shift_.added, &shift_.rejoined}) {
      for (const PolygonId polygon : *polygons) {
        for (SideId id = content_.polygons[polygon].first_side;
             id < content_.polygons[polygon + 1].first_side; ++id) {
          for (uint32_t* vertex : {&content_.sides[id].from, &content_.sides[id].to}) {
            if (*vertex >= old_count) *vertex = numbers[*vertex - old_count];
          }
        }
      }
    }
    shift_.seam = std::move(seam_polygons_);
  }

  const Mesh& old_;
  const TileUpdate& update_;
  MeshShift& shift_;
  std::array<SeamInput, 2> inputs_;
  // In the new order.
  std::vector<Run> tiles_;
  std::vector<Run> runs_;
  TileSeam seam_;
  std::array<IdShift, 2> sides_;
  std::vector<SideId> seam_sides_;
  std::vector<PolygonId> seam_polygons_;
  std::vector<uint32_t> added_terrains_;
  // Until they are placed, the added mesh's vertices follow the old ones, and the seam's follow
  // those.
  std::array<uint32_t, 2> first_vertex_{};
  uint32_t first_seam_vertex_ = 0;
  std::vector<uint8_t> used_;
  std::vector<std::pair<uint32_t, Flat>> moved_corners_;
  Mesh::Content content_;
};

}  // namespace

absl::StatusOr<Mesh::Content> SpliceContent(const Mesh& old, const TileUpdate& update,
                                            const GraphLimits& limits, MeshShift& shift) {
  return ContentSplicer(old, update, shift).Splice(limits);
}

}  // namespace waypost
