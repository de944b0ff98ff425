#include "server/graph/navmesh/mesh.h"

#include <cstring>
#include <numeric>
#include <tuple>
#include <utility>

#include "absl/container/inlined_vector.h"
#include "server/base/disjoint_sets.h"
#include "server/base/hot_code.h"

namespace waypost {
namespace {

// In typical lengths: how far a place mostly is from the surface, and how far is only rounding.
constexpr double kUsualReach = 1.0 / 16;
constexpr double kOnSurface = 1e-5;

Point InTree(const Spot& spot) { return ToPoint(spot, UpAxis::kZ); }

}  // namespace

Mesh::Mesh(Content content) : content_(std::move(content)) {
  Content& own = content_;
  MakeHot(own.places);
  MakeHot(own.heights);
  MakeHot(own.sides);
  MakeHot(own.polygons);
  MakeHot(own.details);
  MakeHot(own.detail_points);
  MakeHot(own.detail_corners);

  terrain_counts_.resize(own.terrains.size());
  for (PolygonId polygon = 0; polygon < polygon_count(); ++polygon) {
    ++terrain_counts_[terrain(polygon)];
  }
  const double height = start(0).height;
  double total = 0;
  double open = 0;
  for (SideId id = 0; id < side_count(); ++id) {
    bounds_.Add(ToPoint(start(id)));
    level_ = level_ && start(id).height == height && side(id).forks == 0;
    if (side(id).twin == kNoSide) continue;
    total += Distance(start(id).at, end(id).at);
    ++open;
  }
  if (total > 0) typical_length_ = total / open;
  for (const Spot& point : own.detail_points) level_ = level_ && point.height == height;

  tree_ = BoxTree(polygon_count(), [this](PolygonId polygon) {
    Box box;
    for (const SideId id : outline(polygon)) box.Add(InTree(start(id)));
    for (uint32_t i = content_.details[polygon].first_point;
         i < content_.details[polygon + 1].first_point; ++i) {
      box.Add({box.min.x, box.min.y, content_.detail_points[i].height});
    }
    return box;
  });
  LabelIslands();
  MarkDeadEnds();
  MarkVerticesOffSurface();
}

void Mesh::SetLinks(std::vector<Link> links) {
  if (links.empty()) return;
  content_.links = std::move(links);
  for (const Link& link : content_.links) {
    content_.polygons[link.edge.from].linked = content_.polygons[link.edge.to].linked = 1;
    for (PolygonId polygon : {link.edge.from, link.edge.to}) {
      for (SideId way = 0; (way = WayIntoDeadEnd(polygon)) != kNoSide; polygon = side(way).polygon)
        content_.sides[way].dead_end = 0;
    }
  }
  for (const auto& [ordered, end] :
       {std::pair{&links_by_start_, &Edge::from}, {&links_by_end_, &Edge::to}}) {
    ordered->resize(content_.links.size());
    std::iota(ordered->begin(), ordered->end(), 0);
    std::ranges::stable_sort(
        *ordered, {}, [&, key = end](uint32_t link) { return content_.links[link].edge.*key; });
  }
  LabelIslands();
}

void Mesh::LabelIslands() {
  DisjointSets sets(polygon_count());
  for (SideId id = 0; id < side_count(); ++id) {
    if (side(id).twin < id) sets.Join(side(id).polygon, neighbour(id));
  }
  for (const Link& link : links()) sets.Join(link.edge.from, link.edge.to);
  islands_ = std::move(sets).Roots();
}

// Peels off each polygon that has one way out left, while what is behind that way stays small.
void Mesh::MarkDeadEnds() {
  std::vector<uint8_t> behind(polygon_count(), 1);
  const auto only_way_out = [this](PolygonId polygon) {
    SideId way = kNoSide;
    for (const SideId id : sides(polygon)) {
      if (side(id).twin == kNoSide || side(id).dead_end != 0) continue;
      if (way != kNoSide || side(id).forks != 0) return kNoSide;
      way = id;
    }
    return way;
  };
  for (Side& each : content_.sides) each.dead_end = 0;
  for (PolygonId first = 0; first < polygon_count(); ++first) {
    for (PolygonId polygon = first; behind[polygon] <= kMostInDeadEnd;) {
      const SideId way = only_way_out(polygon);
      if (way == kNoSide || side(side(way).twin).dead_end != 0) break;
      content_.sides[side(way).twin].dead_end = 1;
      const PolygonId next = neighbour(way);
      behind[next] =
          static_cast<uint8_t>(std::min<uint32_t>(behind[next] + behind[polygon], UINT8_MAX));
      polygon = next;
    }
  }
}

void Mesh::MarkVerticesOffSurface() {
  off_surface_.resize(content_.places.size());
  for (PolygonId polygon = 0; polygon < polygon_count(); ++polygon) {
    const Content::Detail& own = content_.details[polygon];
    const Content::Detail& next = content_.details[polygon + 1];
    if (own.first_byte == next.first_byte) continue;
    const Sides ring = outline(polygon);
    uint64_t used = 0;
    if (Content::DetailCornerBytes(ring.size(), next.first_point - own.first_point) == 1) {
      for (uint32_t byte = own.first_byte; byte < next.first_byte; ++byte) {
        if (content_.detail_corners[byte] < 64)
          used |= uint64_t{1} << content_.detail_corners[byte];
      }
    }
    for (const SideId id : ring) {
      if ((used & 1) == 0) off_surface_[side(id).from] = true;
      used >>= 1;
    }
  }
}

size_t Mesh::bytes() const {
  const Content& own = content_;
  return HeapBytes(own.tiles, own.places, own.heights, own.sides, own.polygons, own.details,
                   own.detail_points, own.detail_corners, own.terrains, own.links, terrain_counts_,
                   islands_, links_by_start_, links_by_end_) +
         off_surface_.size() / 8 + tree_.bytes();
}

Flat Mesh::Centre(PolygonId polygon) const {
  const Sides ring = outline(polygon);
  Flat sum;
  for (const SideId id : ring) sum = sum + start(id).at;
  return sum * (1 / static_cast<double>(ring.size()));
}

template <typename Visit>
bool Mesh::AnyTriangle(PolygonId polygon, Visit visit) const {
  const Sides ring = outline(polygon);
  const auto corners = static_cast<uint32_t>(ring.size());
  const Content::Detail& own = content_.details[polygon];
  const Content::Detail& next = content_.details[polygon + 1];
  if (own.first_byte == next.first_byte) {
    for (SideId id = ring.front() + 1; id < ring.back(); ++id) {
      if (visit(start(ring.front()), start(id), end(id))) return true;
    }
    return false;
  }
  const size_t width = Content::DetailCornerBytes(corners, next.first_point - own.first_point);
  const auto corner = [&](size_t byte) {
    uint32_t index = content_.detail_corners[byte];
    if (width > 1) std::memcpy(&index, &content_.detail_corners[byte], sizeof index);
    return index < corners ? start(ring.front() + index)
                           : content_.detail_points[own.first_point + index - corners];
  };
  for (size_t byte = own.first_byte; byte < next.first_byte; byte += 3 * width) {
    if (visit(corner(byte), corner(byte + width), corner(byte + 2 * width))) return true;
  }
  return false;
}

std::vector<Mesh::Triangle> Mesh::detail(PolygonId polygon) const {
  std::vector<Triangle> triangles;
  if (content_.details[polygon].first_byte == content_.details[polygon + 1].first_byte) return {};
  AnyTriangle(polygon, [&](const Spot& a, const Spot& b, const Spot& c) {
    triangles.push_back({a, b, c});
    return false;
  });
  return triangles;
}

double Mesh::Height(PolygonId polygon, Flat at) const {
  if (level_) return content_.heights[side(0).from];
  double height = 0;
  const auto holds = [&](const Spot& a, const Spot& b, const Spot& c) {
    const double wa = Turn(b.at, c.at, at);
    const double wb = Turn(c.at, a.at, at);
    const double wc = Turn(a.at, b.at, at);
    const double whole = wa + wb + wc;
    // A triangle without area has only its edges.
    if (whole == 0 || (std::min({wa, wb, wc}) < 0 && std::max({wa, wb, wc}) > 0)) return false;
    height = a.height + wb / whole * (b.height - a.height) + wc / whole * (c.height - a.height);
    return true;
  };
  if (AnyTriangle(polygon, holds)) return height;
  double gap = kInfinity;
  AnyTriangle(polygon, [&](const Spot& a, const Spot& b, const Spot& c) {
    for (const auto& [from, to] : {std::tie(a, b), std::tie(b, c), std::tie(c, a)}) {
      const Spot nearest = Between(from, to, NearestShare(from.at, to.at, at));
      if (const double squared = Dot(nearest.at - at, nearest.at - at); squared < gap) {
        gap = squared;
        height = nearest.height;
      }
    }
    return gap == 0;
  });
  return height;
}

bool Mesh::SurelyHolds(PolygonId polygon, Flat at) const {
  bool inside = false;
  for (const SideId id : outline(polygon)) {
    if (Turn(start(id).at, end(id).at, at) > 0) {
      inside = true;
    } else if (start(id).at != end(id).at) {
      return false;
    }
  }
  return inside;
}

Flat Mesh::NearestPlace(PolygonId polygon, Flat at) const {
  // Rounded corners can turn a short side any way, so being behind one side proves nothing. A ray
  // from a place that is inside crosses an odd number of them.
  bool inside = false;
  Flat nearest = at;
  double gap = kInfinity;
  for (const SideId id : outline(polygon)) {
    const Flat from = start(id).at;
    const Flat to = end(id).at;
    if ((from.y > at.y) != (to.y > at.y) && (Turn(from, to, at) > 0) == (to.y > from.y)) {
      inside = !inside;
    }
    const Flat on_side = Between(from, to, NearestShare(from, to, at));
    if (const double squared = Dot(on_side - at, on_side - at); squared < gap) {
      gap = squared;
      nearest = on_side;
    }
  }
  return inside ? at : nearest;
}

Spot Mesh::Clamp(PolygonId polygon, Flat at) const {
  if (!SurelyHolds(polygon, at)) at = NearestPlace(polygon, at);
  return {at, Height(polygon, at)};
}

std::optional<MeshPoint> Mesh::Nearest(const Spot& spot, double range,
                                       absl::FunctionRef<bool(PolygonId)> accept) const {
  MeshPoint best;
  const auto offer = [&](PolygonId polygon, Flat at) {
    const Spot place{at, Height(polygon, at)};
    const double distance = Distance(place, spot);
    if (std::tie(distance, polygon) >= std::tie(range, best.polygon)) return;
    range = distance;
    best = {polygon, place};
  };
  const auto offer_nearest = [&](PolygonId polygon) {
    if (polygon == best.polygon || !accept(polygon)) return;
    const Flat at = NearestPlace(polygon, spot.at);
    if (Distance(at, spot.at) <= range) offer(polygon, at);
  };
  // A place is mostly on a polygon or just over it, and then one look at the tree is enough.
  // Reading the few that it gives side by side hides most of the wait for memory.
  const double reach = std::min(range, typical_length_ * kUsualReach);
  absl::InlinedVector<PolygonId, 16> near;
  tree_.ForEachMeeting({InTree({spot.at - Flat{reach, reach}, spot.height - reach}),
                        InTree({spot.at + Flat{reach, reach}, spot.height + reach})},
                       [&](PolygonId polygon) {
                         __builtin_prefetch(&content_.polygons[polygon]);
                         __builtin_prefetch(&content_.details[polygon]);
                         near.push_back(polygon);
                       });
  for (const PolygonId polygon : near) {
    __builtin_prefetch(&side(first_side(polygon)));
    __builtin_prefetch(content_.detail_corners.data() + content_.details[polygon].first_byte);
    __builtin_prefetch(content_.detail_points.data() + content_.details[polygon].first_point);
  }
  for (const PolygonId polygon : near) {
    const Side& first = side(first_side(polygon));
    __builtin_prefetch(&content_.places[first.from]);
    __builtin_prefetch(&content_.heights[first.from]);
  }
  for (const PolygonId polygon : near) {
    if (!SurelyHolds(polygon, spot.at) || !accept(polygon)) continue;
    offer(polygon, spot.at);
    if (best.polygon == polygon && range <= typical_length_ * kOnSurface) return best;
  }
  if (range <= reach) {
    std::ranges::for_each(near, offer_nearest);
  } else {
    tree_.Search({InTree(spot), InTree(spot)}, range, offer_nearest);
  }
  return best.polygon == kNoNode ? std::nullopt : std::optional(best);
}

void Mesh::ForEachNear(const Spot& min, const Spot& max,
                       absl::FunctionRef<void(PolygonId)> visit) const {
  tree_.ForEachMeeting({InTree(min), InTree(max)}, visit);
}

}  // namespace waypost
