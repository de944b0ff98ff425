#include "server/graph/navmesh/mesh.h"

#include <cstring>
#include <tuple>
#include <utility>

#include "absl/container/inlined_vector.h"
#include "server/graph/navmesh/outline.h"

namespace waypost {
namespace {

// In typical lengths: how far a place mostly is from the surface, and how far is only rounding.
constexpr double kUsualReach = 1.0 / 16;
constexpr double kOnSurface = 1e-5;

Point InTree(const Spot& spot) { return ToPoint(spot, UpAxis::kZ); }

}  // namespace

size_t Mesh::bytes() const {
  const Content& own = content_;
  return HeapBytes(own.tiles, own.places, own.heights, own.sides, own.polygons, own.details,
                   own.detail_points, own.detail_corners, own.terrains, own.links, terrain_counts_,
                   islands_, links_by_start_, links_by_end_) +
         off_surface_.size() / 8 + tree_.bytes();
}

Flat Mesh::Centre(PolygonId polygon) const { return MeanCorner(outline(polygon), corners()); }

template <typename Visit>
bool Mesh::AnyTriangle(PolygonId polygon, Visit visit) const {
  const Sides ring = outline(polygon);
  const auto count = static_cast<uint32_t>(ring.size());
  const Content::Detail& own = content_.details[polygon];
  const Content::Detail& next = content_.details[polygon + 1];
  if (own.first_byte == next.first_byte) {
    for (SideId id = ring.front() + 1; id < ring.back(); ++id) {
      if (visit(start(ring.front()), start(id), end(id))) return true;
    }
    return false;
  }
  const uint32_t points = next.first_point - own.first_point;
  // With all corners listed first, their waits for memory overlap, and the search has no branch for
  // where each is kept.
  if (constexpr uint32_t kFew = 64; count + points <= kFew) {
    std::array<const Flat*, kFew> places;
    std::array<const double*, kFew> heights;
    for (uint32_t i = 0; i < count; ++i) {
      const uint32_t vertex = side(ring.front() + i).from;
      __builtin_prefetch(places[i] = &content_.places[vertex]);
      heights[i] = &content_.heights[vertex];
    }
    for (uint32_t i = 0; i < points; ++i) {
      const Spot& point = content_.detail_points[own.first_point + i];
      __builtin_prefetch(places[count + i] = &point.at);
      heights[count + i] = &point.height;
    }
    const auto corner = [&](size_t byte) {
      const uint8_t index = content_.detail_corners[byte];
      return Spot{*places[index], *heights[index]};
    };
    for (size_t byte = own.first_byte; byte < next.first_byte; byte += 3) {
      if (visit(corner(byte), corner(byte + 1), corner(byte + 2))) return true;
    }
    return false;
  }
  const size_t width = Content::DetailCornerBytes(count, points);
  const auto corner = [&](size_t byte) {
    uint32_t index = content_.detail_corners[byte];
    if (width > 1) std::memcpy(&index, &content_.detail_corners[byte], sizeof index);
    return index < count ? start(ring.front() + index)
                         : content_.detail_points[own.first_point + index - count];
  };
  for (size_t byte = own.first_byte; byte < next.first_byte; byte += 3 * width) {
    if (visit(corner(byte), corner(byte + width), corner(byte + 2 * width))) return true;
  }
  return false;
}

std::vector<Mesh::Triangle> Mesh::detail(PolygonId polygon) const {
  std::vector<Triangle> triangles;
  if (content_.details[polygon].first_byte == content_.details[polygon + 1].first_byte) return {};
  ForEachTriangle(polygon, [&](const Triangle& triangle) { triangles.push_back(triangle); });
  return triangles;
}

void Mesh::ForEachTriangle(PolygonId polygon,
                           absl::FunctionRef<void(const Triangle&)> visit) const {
  AnyTriangle(polygon, [&](const Spot& a, const Spot& b, const Spot& c) {
    visit({a, b, c});
    return false;
  });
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
    // A product takes one branch where comparing the signs would take several.
    if (std::min({wa, wb, wc}) * std::max({wa, wb, wc}) < 0 || whole == 0) return false;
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

Spot Mesh::Clamp(PolygonId polygon, Flat at) const {
  const Sides ring = outline(polygon);
  if (!SurelyHolds(ring, corners(), at)) at = NearestPlace(ring, corners(), at);
  return {at, Height(polygon, at)};
}

std::optional<MeshPoint> Mesh::Nearest(const Spot& spot, double range,
                                       absl::FunctionRef<bool(PolygonId)> accept) const {
  return NearestPart(spot, range, [accept](const MeshPlace& whole) {
    return accept(whole.polygon) ? std::optional(whole) : std::nullopt;
  });
}

std::optional<MeshPoint> Mesh::NearestPart(
    const Spot& spot, double range,
    absl::FunctionRef<std::optional<MeshPlace>(const MeshPlace&)> part) const {
  MeshPoint best;
  PolygonId best_polygon = kNoNode;
  const auto offer = [&](PolygonId polygon, Flat at) {
    const std::optional<MeshPlace> nearest = part({polygon, at});
    if (!nearest) return;
    const Spot place{nearest->at, Height(polygon, nearest->at)};
    const double distance = Distance(place, spot);
    if (std::tie(distance, polygon) >= std::tie(range, best_polygon)) return;
    range = distance;
    best = {nearest->polygon, place};
    best_polygon = polygon;
  };
  const auto offer_nearest = [&](PolygonId polygon) {
    if (polygon == best_polygon) return;
    const Flat at = NearestPlace(outline(polygon), corners(), spot.at);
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
    if (!SurelyHolds(outline(polygon), corners(), spot.at)) continue;
    offer(polygon, spot.at);
    if (best_polygon == polygon && range <= typical_length_ * kOnSurface) return best;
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
