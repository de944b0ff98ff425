#pragma once

#include <algorithm>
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
  Flat Centre(NodeId node) const { return mesh_.Centre(node); }
  Spot Clamp(NodeId node, Flat at) const { return mesh_.Clamp(node, at); }

  std::optional<SurfacePlace> On(uint64_t id, const Spot& spot, double range) const {
    if (id >= mesh_.uploaded().polygon_count()) return std::nullopt;
    PolygonId found = kNoNode;
    mesh_.ForEachPiece(static_cast<PolygonId>(id), [&](PolygonId polygon) {
      if (found == kNoNode && Holds(polygon, spot.at) && view_.CanUse(polygon)) found = polygon;
    });
    if (found == kNoNode) return std::nullopt;
    const double height = mesh_.Height(found, spot.at);
    // Further off, another floor may be nearer.
    if (std::abs(height - spot.height) > std::min(range, mesh_.typical_length() / 16))
      return std::nullopt;
    return SurfacePlace{found, {spot.at, height}};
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
        [&](SideId side, bool wall) {
          const Flat nearest = NearestOnSide(side, at);
          const double squared = Squared(nearest - at);
          if (squared > range * range) return kInfinity;
          if (wall) visit(NearWall{nearest, mesh_.polygon_of(side), Along(side)});
          return squared;
        },
        [&](PolygonId /*polygon*/, double squared) { return squared <= range * range; });
  }

  NodeId Walk(NodeId node, Flat from, const Spot& to) const;

  // Goes from polygon to polygon, the lowest key first. `key_of(side, is_wall)` is called for each
  // side on the way, and gives infinity for one that is not to be crossed. It ends when
  // `enter(polygon, key)` gives false. Gives false if there are too many polygons.
  template <typename KeyOf, typename Enter>
  bool Flood(PolygonId first, KeyOf key_of, Enter enter) const {
    using Entry = std::pair<double, PolygonId>;
    absl::InlinedVector<Entry, 32> open;
    SeenPolygons seen;
    for (Entry next{0, first};;) {
      if (!enter(next.second, next.first)) return true;
      if (!seen.Add(next.second)) return false;
      for (const SideId side : mesh_.sides(next.second)) {
        const PolygonId beyond = mesh_.neighbour(side);
        const bool leads_on = view_.CanUse(beyond);
        if (leads_on ? seen.Has(beyond) : LeadsOnElsewhere(side)) continue;
        const double key = key_of(side, !leads_on);
        if (!leads_on || key == kInfinity) continue;
        open.emplace_back(key, beyond);
        std::ranges::push_heap(open, std::greater());
      }
      do {
        if (open.empty()) return true;
        std::ranges::pop_heap(open, std::greater());
        next = open.back();
        open.pop_back();
      } while (seen.Has(next.second));
    }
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

  bool Touches(PolygonId polygon, Flat at) const;
  // Whether another side that lies on this one can be crossed, as onto a ramp.
  bool LeadsOnElsewhere(SideId side) const { return mesh_.flags(side).forks && HasOpenFork(side); }
  bool HasOpenFork(SideId side) const;

  const MeshView& view_;
  const PatchedMesh& mesh_;
};

}  // namespace waypost
