#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <optional>

#include "absl/container/flat_hash_set.h"
#include "absl/container/inlined_vector.h"
#include "server/graph/navmesh/mesh_view.h"
#include "server/search/surface/surface_place.h"

namespace waypost {

// A navmesh as a surface; see surface.h. Its view must outlive it.
class MeshSurface {
 public:
  explicit MeshSurface(const MeshView& view) : view_(view), mesh_(view.mesh()) {}

  const MeshView& view() const { return view_; }
  UpAxis up_axis() const { return mesh_.uploaded().up_axis(); }
  uint64_t id(NodeId node) const { return mesh_.origin(node); }
  // The mesh was baked or eroded for the agent's body, so its centre may go up to a wall.
  static double Clearance(double /*radius*/) { return 0; }
  double NodeLength() const { return mesh_.typical_length(); }
  Flat Centre(NodeId node) const { return mesh_.Centre(node); }
  Spot Clamp(NodeId node, Flat at) const { return mesh_.Clamp(node, at); }

  std::optional<SurfacePlace> On(uint64_t id, const Spot& spot, double range) const {
    if (id < mesh_.uploaded().polygon_count()) PrefetchDetail(static_cast<PolygonId>(id));
    const PolygonId found = PieceAt(id, spot.at);
    return found == kNoNode ? std::nullopt : AtHeight(found, spot, range);
  }

  std::optional<SurfacePlace> RoughlyOn(uint64_t id, const Spot& spot, double range) const {
    const PolygonId found = PieceAt(id, spot.at);
    if (found == kNoNode) return std::nullopt;
    const Mesh& mesh = mesh_.uploaded();
    double low = kInfinity;
    double high = -kInfinity;
    for (const SideId side : mesh.sides(static_cast<PolygonId>(id))) {
      low = std::min(low, mesh.start(side).height);
      high = std::max(high, mesh.start(side).height);
    }
    const double leeway = std::min(range, FloorLeeway());
    if (spot.height < low - leeway || spot.height > high + leeway)
      return AtHeight(found, spot, range);
    return SurfacePlace{found, spot};
  }

  template <typename Visit>
  void ForEachFloor(Flat at, Visit visit) const {
    constexpr double kFar = 1e30;
    const auto offer = [&](PolygonId polygon) {
      if (Touches(polygon, at) && view_.CanUse(polygon))
        visit(SurfacePlace{polygon, {at, mesh_.Height(polygon, at)}});
    };
    mesh_.ForEachNear({at, -kFar}, {at, kFar}, offer);
  }

  template <typename Visit>
  bool ForEachWall(NodeId node, Flat at, const double& range, Visit visit) const {
    return Flood(
        node,
        [&](SideId side) {
          const double squared = Squared(NearestOnSide(side, at) - at);
          return squared > range * range ? kInfinity : squared;
        },
        [&](SideId side) {
          visit(NearWall{NearestOnSide(side, at), mesh_.polygon_of(side), Along(side)});
        },
        [&](PolygonId /*polygon*/, double squared) { return squared <= range * range; });
  }

  NodeId Walk(NodeId node, Flat from, const Spot& to) const;

  // Goes from polygon to polygon, the lowest key first. `key_of(side)` gives infinity for a side
  // that is of no interest, and `meet(side)` is called for the others that are walls. It ends when
  // `enter(polygon, key)` gives false. Gives false if there are too many polygons.
  template <typename KeyOf, typename Meet, typename Enter>
  bool Flood(PolygonId first, KeyOf key_of, Meet meet, Enter enter) const {
    struct Entry {
      double key;
      PolygonId polygon;
      SideId entrance;

      bool operator>(const Entry& other) const { return key > other.key; }
    };
    absl::InlinedVector<Entry, 32> open;
    SeenPolygons seen;
    for (Entry next{0, first, kNoSide};;) {
      if (!enter(next.polygon, next.key)) return true;
      if (!seen.Add(next.polygon)) return false;
      for (const SideId side : mesh_.sides(next.polygon)) {
        // What lies beyond a side is far off in memory, so it is looked at last.
        const double key = side == next.entrance ? kInfinity : key_of(side);
        if (key == kInfinity) continue;
        const PolygonId beyond = mesh_.neighbour(side);
        if (!view_.CanUse(beyond)) {
          if (!LeadsOnElsewhere(side)) meet(side);
        } else if (!seen.Has(beyond)) {
          mesh_.PrefetchStart(mesh_.twin(side));
          open.push_back({key, beyond, mesh_.twin(side)});
          std::push_heap(open.begin(), open.end(), std::greater());
        }
      }
      do {
        if (open.empty()) return true;
        std::pop_heap(open.begin(), open.end(), std::greater());
        next = open.back();
        open.pop_back();
      } while (seen.Has(next.polygon));
    }
  }

  // Starts to load what a height on an uploaded polygon is read from.
  void PrefetchDetail(PolygonId origin) const {
    const Mesh::Content& content = mesh_.uploaded().content();
    const Mesh::Content::Detail& detail = content.details[origin];
    __builtin_prefetch(content.detail_corners.data() + detail.first_byte);
    __builtin_prefetch(content.detail_points.data() + detail.first_point);
  }

  Flat Along(SideId side) const { return mesh_.end(side) - mesh_.start(side); }
  Flat NearestOnSide(SideId side, Flat at) const {
    return NearestOnSegment(mesh_.start(side), mesh_.end(side), at);
  }
  // False for a place on a side.
  bool Holds(PolygonId polygon, Flat at) const {
    return SurelyHolds(
        mesh_.outline(polygon), [this](SideId id) { return mesh_.start(id); }, at);
  }

 private:
  // Most floods meet a handful of polygons, for which a list is quicker than a table.
  class SeenPolygons {
   public:
    bool Has(PolygonId polygon) const {
      return std::find(few_.begin(), few_.begin() + count_, polygon) != few_.begin() + count_ ||
             (count_ == kFew && many_.contains(polygon));
    }
    bool Add(PolygonId polygon) {
      if (count_ == kFew) return many_.insert(polygon).second && many_.size() < kMostFlooded;
      few_[count_++] = polygon;
      return true;
    }

   private:
    static constexpr size_t kFew = 24;
    std::array<PolygonId, kFew> few_;
    size_t count_ = 0;
    absl::flat_hash_set<PolygonId> many_;
  };

  // Further off than this, another floor may be nearer.
  double FloorLeeway() const { return mesh_.typical_length() / 16; }

  // The usable part of an uploaded polygon that holds a place, or kNoNode.
  PolygonId PieceAt(uint64_t id, Flat at) const {
    if (id >= mesh_.uploaded().polygon_count()) return kNoNode;
    const auto origin = static_cast<PolygonId>(id);
    PolygonId found = kNoNode;
    mesh_.ForEachPiece(origin, [&](PolygonId polygon) {
      if (found == kNoNode && Holds(polygon, at) && view_.CanUse(polygon)) found = polygon;
    });
    return found;
  }

  std::optional<SurfacePlace> AtHeight(PolygonId polygon, const Spot& spot, double range) const {
    const double height = mesh_.Height(polygon, spot.at);
    if (std::abs(height - spot.height) > std::min(range, FloorLeeway())) return std::nullopt;
    return SurfacePlace{polygon, {spot.at, height}};
  }

  bool Touches(PolygonId polygon, Flat at) const;
  // Whether another side that lies on this one can be crossed, as onto a ramp.
  bool LeadsOnElsewhere(SideId side) const { return mesh_.flags(side).forks && HasOpenFork(side); }
  bool HasOpenFork(SideId side) const;

  const MeshView& view_;
  const PatchedMesh& mesh_;
};

}  // namespace waypost
