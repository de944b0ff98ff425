#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <ranges>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "server/base/id_shift.h"
#include "server/base/plane.h"
#include "server/graph/edge.h"
#include "server/graph/navmesh/box_tree.h"
#include "server/graph/types.h"

namespace waypost {

using PolygonId = NodeId;
// The sides of all polygons are numbered through.
using SideId = uint32_t;
inline constexpr SideId kNoSide = kNoNode;

// A place as seen from above, and the polygon that tells its floor.
struct MeshPlace {
  PolygonId polygon = kNoNode;
  Flat at;
};

struct MeshPoint {
  PolygonId polygon = kNoNode;
  Spot spot;
};

// As in proto/waypost/v1/navmesh.proto.
struct PolygonTraits {
  uint32_t area = 0;
  Abilities needs = 0;
  double cost = 1;
  bool blocked = false;

  bool operator==(const PolygonTraits&) const = default;
  template <typename H>
  friend H AbslHashValue(H hash, const PolygonTraits& traits) {
    return H::combine(std::move(hash), traits.area, traits.needs, traits.cost, traits.blocked);
  }
};

class Mesh;

// How an update of tiles has made one mesh of another.
struct MeshShift {
  std::weak_ptr<const Mesh> from;
  // What its ids have become. The order of those that stay is kept.
  IdShift polygons;
  IdShift sides;
  IdShift links;
  // By their new ids: the polygons of the new tiles, in order; the others whose joins or links have
  // changed; and all that lie along the borders between the two.
  std::vector<PolygonId> added;
  std::vector<PolygonId> rejoined;
  std::vector<PolygonId> seam;
};

// What no edit changes of a navmesh: flat arrays of vertices, polygons, neighbours and detail
// heights, tile after tile. No move is stored; searches work them out from the sides. Immutable.
//
// A polygon's outline goes anticlockwise, and is split so that each side is wholly a wall or wholly
// leads to one neighbour. A side's twin always runs the other way. To keep that true, a sliver that
// lies overturned among its neighbours keeps a clockwise outline.
//
// Where a stretch of the outline leads to more polygons than one, as to a floor and a ramp, each
// further one has a branch: an extra side that lies on the outline, and is numbered after it.
class Mesh {
 public:
  static constexpr uint32_t kMaxPolygons = (1 << 27) - 1;
  static constexpr uint32_t kMostInDeadEnd = 8;

  struct Side {
    uint32_t from = 0;  // Vertices.
    uint32_t to = 0;
    SideId twin = kNoSide;  // kNoSide for a wall.
    PolygonId polygon : 27 = 0;
    uint32_t ends_outline : 1 = 0;
    uint32_t branch : 1 = 0;
    // Set on a branch, on each side of the outline that a branch lies on, and on the twins of both.
    uint32_t forks : 1 = 0;
    // Set on a branch that runs against its outline, and on its twin. It joins two polygons that
    // lie on the same side of it, so a path turns back there.
    uint32_t folds : 1 = 0;
    // Derived: it is the only way to a few polygons, which have no links. About a third of a baked
    // mesh is such dead ends, which a search need not enter unless its goal is there.
    uint32_t dead_end : 1 = 0;
  };
  // A one-way off-mesh link, whose edge joins two polygons.
  struct Link {
    Edge edge;
    Spot start;
    Spot end;
    // The next link is its way back.
    bool two_way = false;

    bool operator==(const Link&) const = default;
  };
  // A run of polygons that came as one Detour tile. A mesh from any other source is one tile.
  struct Tile {
    int32_t column = 0;
    int32_t row = 0;
    int32_t layer = 0;
    double climb = 0;
    PolygonId first_polygon = 0;
  };
  using Triangle = std::array<Spot, 3>;
  using Sides = std::ranges::iota_view<SideId, SideId>;

  // All that is uploaded and stored. The rest is derived from it.
  struct Content {
    struct Polygon {
      SideId first_side = 0;
      uint32_t terrain : 31 = 0;  // In `terrains`.
      uint32_t linked : 1 = 0;    // Derived: a link starts or ends on it.
    };
    struct Detail {
      uint32_t first_point = 0;
      uint32_t first_byte = 0;
    };
    // A corner of a detail triangle numbers the starts of its polygon's outline, and then the
    // polygon's own points. It takes one byte if those are few enough, and otherwise four, with the
    // lowest first.
    static size_t DetailCornerBytes(size_t outline_sides, size_t points) {
      return outline_sides + points <= 256 ? 1 : 4;
    }

    UpAxis up_axis = UpAxis::kZ;
    // How far apart joined sides may lie, beyond rounding.
    double weld_distance = 0;
    std::vector<Tile> tiles;
    // By vertex. Polygons that share a corner mostly share its vertex, but need not.
    std::vector<Flat> places;
    std::vector<double> heights;
    std::vector<Side> sides;
    // `polygons` and `details` have one entry more, where the last polygon's runs end.
    std::vector<Polygon> polygons;
    std::vector<Detail> details;
    std::vector<Spot> detail_points;
    std::vector<uint8_t> detail_corners;
    std::vector<PolygonTraits> terrains;
    std::vector<Link> links;
  };

  // The content is sound, has a polygon, and has no links yet.
  explicit Mesh(Content content);
  // The same for content that is mostly that of `old`, which spares it most of the work.
  Mesh(Content content, const Mesh& old, std::shared_ptr<const MeshShift> shift);
  // For whoever makes the mesh, once it can tell where the links' ends are.
  void SetLinks(std::vector<Link> links);

  const Content& content() const { return content_; }
  // Null unless an update made it.
  const MeshShift* shift() const { return shift_.get(); }
  UpAxis up_axis() const { return content_.up_axis; }
  Spot ToSpot(const Point& point) const { return waypost::ToSpot(point, up_axis()); }
  Point ToPoint(const Spot& spot) const { return waypost::ToPoint(spot, up_axis()); }
  // Whether every corner and detail is at one height, and no side forks.
  bool level() const { return level_; }
  // Of the corners, in the mesh's own axes.
  const Box& bounds() const { return bounds_; }
  // The mean length of the sides between polygons, or 1 if they have none.
  double typical_length() const { return typical_length_; }
  // The same for all sides.
  double mean_side() const { return mean_side_; }
  size_t bytes() const;

  PolygonId polygon_count() const { return static_cast<PolygonId>(content_.polygons.size() - 1); }
  uint32_t terrain(PolygonId polygon) const { return content_.polygons[polygon].terrain; }
  // How many polygons have each terrain.
  std::span<const uint32_t> terrain_counts() const { return terrain_counts_; }
  // No side or link joins polygons of different islands, whoever can use them.
  uint32_t island(PolygonId polygon) const { return islands_[polygon]; }
  // The mean of its corners.
  Flat Centre(PolygonId polygon) const;

  SideId side_count() const { return static_cast<SideId>(content_.sides.size()); }
  SideId first_side(PolygonId polygon) const { return content_.polygons[polygon].first_side; }
  // The outline, and then any branches.
  Sides sides(PolygonId polygon) const { return {first_side(polygon), first_side(polygon + 1)}; }
  Sides outline(PolygonId polygon) const {
    SideId end = first_side(polygon + 1);
    while (side(end - 1).branch != 0) --end;
    return {first_side(polygon), end};
  }
  const Side& side(SideId id) const { return content_.sides[id]; }
  // For one who leaves the polygon, a side starts on the right and ends on the left.
  Spot start(SideId id) const { return VertexAt(side(id).from); }
  Spot end(SideId id) const { return VertexAt(side(id).to); }
  // Round the outline. Neither takes a branch.
  SideId Next(SideId id) const {
    return side(id).ends_outline != 0 ? first_side(side(id).polygon) : id + 1;
  }
  SideId Previous(SideId id) const {
    const PolygonId polygon = side(id).polygon;
    return id == first_side(polygon) ? outline(polygon).back() : id - 1;
  }
  // The side by which a dead end that has the polygon is entered last; kNoSide if it is in none.
  SideId WayIntoDeadEnd(PolygonId polygon) const {
    for (const SideId id : sides(polygon)) {
      if (side(id).twin != kNoSide && side(side(id).twin).dead_end != 0) return side(id).twin;
    }
    return kNoSide;
  }
  // Starts to load what a search will read of a polygon.
  void Prefetch(PolygonId polygon) const {
    for (const SideId id : sides(polygon)) {
      __builtin_prefetch(&side(side(id).twin == kNoSide ? id : side(id).twin));
      __builtin_prefetch(&content_.places[side(id).to]);
    }
  }
  // kNoNode behind a wall.
  PolygonId neighbour(SideId id) const {
    return side(id).twin == kNoSide ? kNoNode : side(side(id).twin).polygon;
  }

  std::span<const Link> links() const { return content_.links; }
  // The indexes of the links that start, or end, on a polygon.
  std::span<const uint32_t> LinksFrom(PolygonId polygon) const {
    return LinksAt(polygon, links_by_start_, &Edge::from);
  }
  std::span<const uint32_t> LinksInto(PolygonId polygon) const {
    return LinksAt(polygon, links_by_end_, &Edge::to);
  }

  std::vector<Triangle> detail(PolygonId polygon) const;
  // Those of its detail or, without any, a fan of its outline.
  void ForEachTriangle(PolygonId polygon, absl::FunctionRef<void(const Triangle&)> visit) const;
  // The surface at a place in or beside the polygon. Always finite.
  double Height(PolygonId polygon, Flat at) const;
  // The same, and quicker if the place is an end of the side.
  double HeightBeside(SideId id, Flat at) const {
    for (const uint32_t vertex : {side(id).from, side(id).to}) {
      if (content_.places[vertex] == at && !off_surface_[vertex]) return content_.heights[vertex];
    }
    return Height(side(id).polygon, at);
  }
  // The polygon's place that is nearest as seen from above, on its surface.
  Spot Clamp(PolygonId polygon, Flat at) const;
  // Of those places, the one nearest `spot` within `range`, on a polygon that `accept` takes.
  std::optional<MeshPoint> Nearest(const Spot& spot, double range,
                                   absl::FunctionRef<bool(PolygonId)> accept) const;
  // The same where only parts of polygons count. Given a polygon's nearest place, `part` gives that
  // of its parts, with whatever id.
  std::optional<MeshPoint> NearestPart(
      const Spot& spot, double range,
      absl::FunctionRef<std::optional<MeshPlace>(const MeshPlace&)> part) const;
  // Visits each polygon whose bounding box meets the box between two corners, and perhaps some that
  // only rounding keeps from it.
  void ForEachNear(const Spot& min, const Spot& max,
                   absl::FunctionRef<void(PolygonId)> visit) const;

 private:
  Spot VertexAt(uint32_t vertex) const {
    return {content_.places[vertex], content_.heights[vertex]};
  }
  std::span<const uint32_t> LinksAt(PolygonId polygon, const std::vector<uint32_t>& ordered,
                                    NodeId Edge::*end) const {
    if (content_.polygons[polygon].linked == 0) return {};
    return std::ranges::equal_range(ordered, polygon, {},
                                    [&](uint32_t link) { return content_.links[link].edge.*end; });
  }
  // Calls `visit(a, b, c)` for the triangles of the surface, until it gives true.
  template <typename Visit>
  bool AnyTriangle(PolygonId polygon, Visit visit) const;
  auto corners() const {
    return [this](SideId id) { return content_.places[side(id).from]; };
  }
  void CountTerrains();
  bool IsLevel() const;
  Box BoxOf(PolygonId polygon) const;
  void MarkDeadEnds();
  // For a polygon that has got another way out.
  void OpenDeadEnd(PolygonId polygon);
  void MarkVerticesOffSurface(PolygonId polygon);

  Content content_;
  bool level_ = true;
  Box bounds_;
  double typical_length_ = 1;
  double mean_side_ = 0;
  std::vector<uint32_t> terrain_counts_;
  std::vector<uint32_t> islands_;
  // By vertex: some polygon has it as a corner, and detail that does not.
  std::vector<bool> off_surface_;
  std::vector<uint32_t> links_by_start_;
  std::vector<uint32_t> links_by_end_;
  BoxTree tree_;  // Its z is height.
  std::shared_ptr<const MeshShift> shift_;
};

}  // namespace waypost
