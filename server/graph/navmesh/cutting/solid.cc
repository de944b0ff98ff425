#include "server/graph/navmesh/cutting/solid.h"

#include <algorithm>
#include <numbers>
#include <tuple>

#include "common/status_macros.h"
#include "server/graph/limits.h"
#include "server/graph/navmesh/cutting/footprint.h"
#include "server/graph/navmesh/cutting/polygon_cutter.h"
#include "server/graph/navmesh/outline.h"

namespace waypost {
namespace {

using Ring = absl::InlinedVector<Spot, 16>;

// A crate stands on its floor, though the floor's height was rounded.
double Lowered(double height) { return height - SliverWidth({height, 0}); }
double Raised(double height) { return height + SliverWidth({height, 0}); }

// Keeps the part of a convex ring where `outside(spot)`, which is linear, is not positive.
template <typename Outside>
void ClipRing(Ring& ring, Outside outside) {
  if (std::ranges::all_of(ring, [&](const Spot& spot) { return outside(spot) <= 0; })) return;
  Ring kept;
  for (size_t i = 0; i < ring.size(); ++i) {
    const Spot& next = ring[(i + 1) % ring.size()];
    const double a = outside(ring[i]);
    const double b = outside(next);
    if (a <= 0) kept.push_back(ring[i]);
    if ((a <= 0) != (b <= 0)) kept.push_back(Between(ring[i], next, a / (a - b)));
  }
  ring = std::move(kept);
}

// The parts of a polygon's surface that are in an area as seen from above.
std::vector<Ring> SurfaceIn(const Mesh& mesh, PolygonId polygon, const ConvexArea& area,
                            double slack) {
  std::vector<Ring> rings;
  mesh.ForEachTriangle(polygon, [&](const Mesh::Triangle& triangle) {
    Ring ring(triangle.begin(), triangle.end());
    for (const HalfPlane& plane : area.sides) {
      ClipRing(ring, [&](const Spot& spot) { return plane.Outside(spot.at) - slack; });
    }
    if (!ring.empty()) rings.push_back(std::move(ring));
  });
  if (!rings.empty()) return rings;
  // Detail need not cover all of its polygon.
  const Spot nearest = mesh.Clamp(polygon, Between(area.bounds.min, area.bounds.max, 0.5));
  return {{nearest}};
}

}  // namespace

double SliverWidth(Flat at) { return 2.4e-7 * (1 + std::max(std::abs(at.x), std::abs(at.y))); }

CutTolerance ToleranceFor(std::span<const Flat> outline) {
  CutTolerance tolerance;
  for (const Flat corner : outline) {
    tolerance = {std::max(tolerance.inside, 2 * Hair(corner)),
                 std::max(tolerance.outside, SliverWidth(corner))};
  }
  return tolerance;
}

std::vector<Flat> OutlineOf(const Mesh& mesh, PolygonId polygon) {
  std::vector<Flat> outline;
  outline.reserve(mesh.outline(polygon).size());
  for (const SideId id : mesh.outline(polygon)) outline.push_back(mesh.start(id).at);
  return outline;
}

absl::StatusOr<Solid> Solid::Of(const Shape& shape, UpAxis up) {
  RETURN_IF_ERROR(CheckShape(shape));
  Solid solid;
  RETURN_IF_ERROR(std::visit([&](const auto& form) { return solid.Fill(form, up); }, shape));
  for (const ConvexArea& part : solid.parts_) {
    solid.bounds_.Add(part.bounds.min);
    solid.bounds_.Add(part.bounds.max);
  }
  return solid;
}

absl::Status Solid::Fill(const Sphere& sphere, UpAxis up) {
  const Spot centre = ToSpot(sphere.centre, up);
  sphere_ = sphere;
  parts_ = {AreaRoundCircle(centre.at, sphere.radius)};
  std::tie(low_, high_) = std::pair(centre.height - sphere.radius, centre.height + sphere.radius);
  width_ = 2 * sphere.radius;
  return absl::OkStatus();
}

absl::Status Solid::Fill(const Box& box, UpAxis up) {
  const auto [min, low] = ToSpot(box.min, up);
  const auto [max, high] = ToSpot(box.max, up);
  parts_ = {AreaOfBox({min, max})};
  std::tie(low_, high_, width_) = std::tuple(low, high, std::min(max.x - min.x, max.y - min.y));
  return absl::OkStatus();
}

absl::Status Solid::Fill(const Polygon& polygon, UpAxis up) {
  std::vector<Flat> outline;
  outline.reserve(polygon.corners.size());
  for (const Point& corner : polygon.corners) outline.push_back(ToSpot(corner, up).at);
  ASSIGN_OR_RETURN(parts_, AreasOfOutline(std::move(outline), width_));
  low_ = std::max(polygon.bottom, -kMaxMagnitude);
  high_ = std::min(polygon.top, kMaxMagnitude);
  return absl::OkStatus();
}

absl::Status Solid::Fill(const TurnedBox& box, UpAxis up) {
  const auto [centre, height] = ToSpot(box.centre, up);
  const auto [half, half_height] = ToSpot(box.half_extents, up);
  const double angle = std::remainder(box.degrees, 360) * (std::numbers::pi / 180);
  const Flat first{std::cos(angle), std::sin(angle)};
  ConvexArea& area = parts_.emplace_back();
  for (const double sign : {1.0, -1.0}) {
    area.sides.push_back(HalfPlane::Through(centre, first * sign, half.x));
    area.sides.push_back(HalfPlane::Through(centre, LeftOf(first) * sign, half.y));
    area.bounds.Add(centre + first * (sign * half.x) + LeftOf(first) * half.y);
    area.bounds.Add(centre + first * (sign * half.x) - LeftOf(first) * half.y);
  }
  std::tie(low_, high_) = std::pair(height - half_height, height + half_height);
  width_ = 2 * std::min(half.x, half.y);
  return absl::OkStatus();
}

absl::Status Solid::Fill(const Cylinder& cylinder, UpAxis up) {
  const auto [centre, height] = ToSpot(cylinder.base, up);
  parts_ = {AreaRoundCircle(centre, cylinder.radius)};
  std::tie(low_, high_, width_) = std::tuple(height, height + cylinder.height, 2 * cylinder.radius);
  return absl::OkStatus();
}

Box Solid::Bounds(UpAxis up) const {
  return {ToPoint({bounds_.min, low_}, up), ToPoint({bounds_.max, high_}, up)};
}

std::optional<LineHit> Solid::Entry(const Spot& from, const Spot& to, UpAxis up) const {
  if (Holds(from, 0, up)) return std::nullopt;
  if (sphere_) {
    const Spot centre = ToSpot(sphere_->centre, up);
    const double squared = Distance(from, to) * Distance(from, to);
    if (squared == 0) return std::nullopt;
    const double nearest = (Dot(centre.at - from.at, to.at - from.at) +
                            (centre.height - from.height) * (to.height - from.height)) /
                           squared;
    const double miss = Distance(centre, {from.at + (to.at - from.at) * nearest,
                                          from.height + (to.height - from.height) * nearest});
    if (miss >= sphere_->radius) return std::nullopt;
    const double share =
        nearest - std::sqrt((sphere_->radius * sphere_->radius - miss * miss) / squared);
    if (share < 0 || share > 1) return std::nullopt;
    const Spot hit = Between(from, to, share);
    return LineHit{share, {hit.at - centre.at, hit.height - centre.height}};
  }
  std::optional<LineHit> first;
  for (const ConvexArea& part : parts_) {
    LineSpan span;
    span.Clip(low_ - from.height, low_ - to.height, {{}, -1});
    span.Clip(from.height - high_, to.height - high_, {{}, 1});
    for (const HalfPlane& side : part.sides)
      span.Clip(side.Outside(from.at), side.Outside(to.at), {side.normal});
    if (!span.empty() && (!first || span.entry.share < first->share)) first = span.entry;
  }
  return first;
}

bool Solid::Holds(const Spot& spot, double margin, UpAxis up) const {
  if (spot.height < low_ - margin || spot.height > high_ + margin) return false;
  if (sphere_) return Distance(spot, ToSpot(sphere_->centre, up)) <= sphere_->radius;
  return std::ranges::any_of(parts_, [&](const ConvexArea& part) {
    return std::ranges::all_of(part.sides,
                               [&](const HalfPlane& plane) { return plane.Outside(spot.at) <= 0; });
  });
}

void Solid::ForEachPolygonNear(const Mesh& mesh, absl::FunctionRef<void(PolygonId)> visit) const {
  const FlatBox near = bounds_.Grown(std::min(SliverWidth(bounds_.min), SliverWidth(bounds_.max)));
  mesh.ForEachNear({near.min, Lowered(low_)}, {near.max, Raised(high_)}, visit);
}

std::vector<ConvexArea> Solid::AreasOn(const Mesh& mesh, PolygonId polygon) const {
  const std::vector<Flat> outline = OutlineOf(mesh, polygon);
  const CutTolerance tolerance = ToleranceFor(outline);
  FlatBox own;
  for (const Flat corner : outline) own.Add(corner);
  const double low = Lowered(low_);
  const double high = Raised(high_);
  const auto in_range = [&](const Spot& spot) { return spot.height >= low && spot.height <= high; };
  bool all_in_range = true;
  mesh.ForEachTriangle(polygon, [&](const Mesh::Triangle& triangle) {
    all_in_range = all_in_range && std::ranges::all_of(triangle, in_range);
  });

  std::vector<ConvexArea> areas;
  for (ConvexArea area : parts_) {
    if (!area.bounds.Meets(own.Grown(tolerance.outside))) continue;
    std::vector<Ring> surface;
    if (!all_in_range || sphere_) surface = SurfaceIn(mesh, polygon, area, tolerance.outside);
    double lowest = kInfinity;
    double highest = -kInfinity;
    std::vector<Flat> held;
    for (Ring& ring : surface) {
      for (const Spot& spot : ring) {
        lowest = std::min(lowest, spot.height);
        highest = std::max(highest, spot.height);
      }
      ClipRing(ring, [low](const Spot& spot) { return low - spot.height; });
      ClipRing(ring, [high](const Spot& spot) { return spot.height - high; });
      for (const Spot& spot : ring) held.push_back(spot.at);
    }
    if (!surface.empty() && held.empty()) continue;
    if (sphere_) {
      const Spot centre = mesh.ToSpot(sphere_->centre);
      const double rise = std::clamp(centre.height, lowest, highest) - centre.height;
      if (std::abs(rise) >= sphere_->radius) continue;
      area = AreaRoundCircle(centre.at, std::sqrt(sphere_->radius * sphere_->radius - rise * rise));
    }
    // The margin keeps a sliver from being left between the hull and a side of the polygon.
    if (lowest < low || highest > high) ConfineToHull(std::move(held), 8 * tolerance.outside, area);
    if (width_ < 16 * tolerance.inside) {
      for (HalfPlane& plane : area.sides) plane.offset += 8 * tolerance.inside;
    }
    if (Overlaps(outline, area, tolerance)) areas.push_back(std::move(area));
  }
  return areas;
}

}  // namespace waypost
