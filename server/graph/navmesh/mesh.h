#pragma once

// A navmesh is searched as a waypoint graph with this geometry attached, so that indexes, the
// cache, instances and plans serve it as they are. That graph's first nodes are the polygons'
// centres. The others are stops: points on the sides between polygons, and the ends of links. Each
// polygon joins all of its nodes by edges that carry its area, needs and cost. The first edge of a
// centre is a loop of length 1, and so holds the polygon's state in each version.

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "server/graph/navmesh/box_buckets.h"
#include "server/graph/navmesh/box_tree.h"
#include "server/graph/plane.h"
#include "server/graph/types.h"

namespace waypost {

// A polygon's id is also the node of its centre.
using PolygonId = NodeId;
// The sides of all polygons are numbered through.
using SideId = uint32_t;
inline constexpr SideId kNoSide = kNoNode;

struct MeshPoint {
  PolygonId polygon = kNoNode;
  Spot spot;
};

// What no edit changes of a navmesh. Immutable.
class Mesh {
 public:
  // Sides go anticlockwise, and are split so that each is wholly a wall or wholly leads to one
  // neighbour.
  struct Side {
    Spot start;
    PolygonId polygon = kNoNode;
    // The neighbour's side, which leads the other way; kNoSide for a wall.
    SideId twin = kNoSide;
  };
  struct Stop {
    Spot spot;
    PolygonId polygon = kNoNode;
    // The side of `polygon` that it lies on; kNoSide for the end of a link.
    SideId side = kNoSide;
    // Its edges across `polygon` come first. The rest cross the neighbour, or are its link.
    EdgeId own_edges = 0;
  };
  using Triangle = std::array<Spot, 3>;

  UpAxis up_axis() const { return up_axis_; }
  Spot ToSpot(const Point& point) const { return waypost::ToSpot(point, up_axis_); }
  Point ToPoint(const Spot& spot) const { return waypost::ToPoint(spot, up_axis_); }
  // Whether every corner and detail is at one height.
  bool level() const { return level_; }
  size_t bytes() const;

  PolygonId polygon_count() const { return static_cast<PolygonId>(first_side_.size() - 1); }
  // A polygon's sides end where those of the next start.
  SideId first_side(PolygonId polygon) const { return first_side_[polygon]; }
  const Side& side(SideId id) const { return sides_[id]; }
  SideId Next(SideId id) const {
    const PolygonId polygon = sides_[id].polygon;
    return id + 1 == first_side_[polygon + 1] ? first_side_[polygon] : id + 1;
  }
  SideId Previous(SideId id) const {
    const PolygonId polygon = sides_[id].polygon;
    return (id == first_side_[polygon] ? first_side_[polygon + 1] : id) - 1;
  }
  const Spot& end(SideId id) const { return sides_[Next(id)].start; }
  // kNoNode behind a wall.
  PolygonId neighbour(SideId id) const {
    return sides_[id].twin == kNoSide ? kNoNode : sides_[sides_[id].twin].polygon;
  }
  std::span<const Triangle> detail(PolygonId polygon) const {
    return std::span(detail_).subspan(first_detail_[polygon],
                                      first_detail_[polygon + 1] - first_detail_[polygon]);
  }

  bool IsStop(NodeId node) const { return node >= polygon_count(); }
  const Stop& stop(NodeId node) const { return stops_[node - polygon_count()]; }
  // The polygon that an edge of the graph crosses, or kNoNode for a link.
  PolygonId PolygonOfEdge(NodeId from, EdgeId edge) const {
    if (!IsStop(from)) return from;
    const Stop& at = stop(from);
    if (edge < at.own_edges) return at.polygon;
    return at.side == kNoSide ? kNoNode : neighbour(at.side);
  }
  // Links are pairs of stops, from this node to the last. The edge `own_edges` of the first of a
  // pair is the link, and that of the second, if it has one, the way back.
  NodeId first_link_stop() const { return first_link_stop_; }

  // The surface at a place in or beside the polygon. Always finite.
  double Height(PolygonId polygon, Flat at) const;
  // The polygon's place that is nearest as seen from above, on its surface.
  Spot Clamp(PolygonId polygon, Flat at) const;
  // Of those places, the one nearest `spot` within `range`, on a polygon that `accept` takes.
  std::optional<MeshPoint> Nearest(const Spot& spot, double range,
                                   absl::FunctionRef<bool(PolygonId)> accept) const;
  // Visits each polygon whose bounding box meets the box between two corners.
  void ForEachNear(const Spot& min, const Spot& max,
                   absl::FunctionRef<void(PolygonId)> visit) const;

 private:
  friend class MeshBuilder;
  friend class MeshImage;
  friend class MeshWeaver;

  // False also for a place on a side.
  bool SurelyHolds(PolygonId polygon, Flat at) const;
  // Derives `tree_`, `buckets_` and `level_` from the sides and details.
  void IndexPolygons();

  UpAxis up_axis_ = UpAxis::kZ;
  bool level_ = true;
  std::vector<SideId> first_side_{0};
  std::vector<Side> sides_;
  std::vector<uint32_t> first_detail_{0};
  std::vector<Triangle> detail_;
  std::vector<Stop> stops_;
  NodeId first_link_stop_ = 0;
  BoxTree tree_;  // Its z is height.
  BoxBuckets buckets_;
};

}  // namespace waypost
