#include "server/graph/navmesh/editing/mesh_overlap.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "server/graph/navmesh/cutting/solid.h"

namespace waypost {
namespace {

constexpr double kGraze = 1e-9;

// 1 if the outline goes anticlockwise, -1 if it is overturned, and 0 if it has no area.
double Sense(const Mesh& mesh, PolygonId polygon) {
  const Flat first = mesh.start(mesh.first_side(polygon)).at;
  double area = 0;
  double length = 0;
  for (const SideId id : mesh.outline(polygon)) {
    area += Turn(first, mesh.start(id).at, mesh.end(id).at);
    length += Distance(mesh.start(id).at, mesh.end(id).at);
  }
  return std::abs(area) <= 8 * kGraze * length ? 0 : std::copysign(1.0, area);
}

// Whether some of the outline is well inside the box as seen from above, at a height that it spans.
bool OutlineEnters(const Mesh& mesh, PolygonId polygon, const Spot& low, const Spot& high) {
  return std::ranges::any_of(mesh.outline(polygon), [&](SideId id) {
    double first = 0;
    double last = 1;
    const auto confine = [&](double from, double to, double min, double max) {
      if (min > max || std::max(from, to) < min || std::min(from, to) > max) last = -1;
      if (from == to) return;
      const double a = (min - from) / (to - from);
      const double b = (max - from) / (to - from);
      first = std::max(first, std::min(a, b));
      last = std::min(last, std::max(a, b));
    };
    const Spot from = mesh.start(id);
    const Spot to = mesh.end(id);
    confine(from.at.x, to.at.x, low.at.x + kGraze, high.at.x - kGraze);
    confine(from.at.y, to.at.y, low.at.y + kGraze, high.at.y - kGraze);
    confine(from.height, to.height, low.height, high.height);
    return first <= last;
  });
}

// The part of a ring that lies in the polygon, by Sutherland and Hodgman's clipping.
std::vector<Flat> Clip(const Mesh& mesh, PolygonId polygon, std::vector<Flat> ring) {
  const double sense = Sense(mesh, polygon);
  if (sense == 0) return {};
  for (const SideId id : mesh.outline(polygon)) {
    const std::vector<Flat> whole = std::exchange(ring, {});
    const auto depth = [&](Flat at) {
      return sense * Turn(mesh.start(id).at, mesh.end(id).at, at);
    };
    for (size_t i = 0; i < whole.size(); ++i) {
      const Flat a = whole[i];
      const Flat b = whole[(i + 1) % whole.size()];
      if (depth(a) >= 0) ring.push_back(a);
      if (depth(a) * depth(b) < 0) ring.push_back(a + (b - a) * (depth(a) / (depth(a) - depth(b))));
    }
  }
  return ring;
}

bool IsWellInside(const Mesh& mesh, PolygonId polygon, Flat at) {
  const double sense = Sense(mesh, polygon);
  for (const SideId id : mesh.outline(polygon)) {
    const Flat from = mesh.start(id).at;
    const Flat to = mesh.end(id).at;
    if (from != to && sense * Turn(from, to, at) <= kGraze * Distance(from, to)) return false;
  }
  return true;
}

void ForEachPolygonCut(const Mesh& mesh, const Shape& shape,
                       absl::FunctionRef<void(PolygonId)> visit) {
  const Solid solid = *Solid::Of(shape, mesh.up_axis());
  solid.ForEachPolygonNear(mesh, [&](PolygonId polygon) {
    if (!solid.AreasOn(mesh, polygon).empty()) visit(polygon);
  });
}

}  // namespace

// A volume may be as thin as a plane or a point, so this does not go by area.
bool ReachesInto(const Mesh& mesh, PolygonId polygon, const Box& volume) {
  // Cutting a huge volume down to the polygon's size first keeps the clipping exact.
  Box own;
  for (const SideId id : mesh.outline(polygon)) {
    own.Add({mesh.start(id).at.x, mesh.start(id).at.y});
  }
  const Spot low = mesh.ToSpot(volume.min);
  const Spot high = mesh.ToSpot(volume.max);
  // Otherwise a polygon without area could lead through a shut door.
  if (Sense(mesh, polygon) == 0) return OutlineEnters(mesh, polygon, low, high);
  const Flat min{std::max(low.at.x, own.min.x), std::max(low.at.y, own.min.y)};
  const Flat max{std::min(high.at.x, own.max.x), std::min(high.at.y, own.max.y)};
  if (min.x > max.x || min.y > max.y) return false;
  std::vector<Flat> part = Clip(mesh, polygon, {min, {max.x, min.y}, max, {min.x, max.y}});
  if (part.empty()) return false;
  Flat middle;
  for (const Flat at : part) middle = middle + at * (1 / static_cast<double>(part.size()));
  if (!IsWellInside(mesh, polygon, middle)) return false;

  part.push_back(middle);
  const auto height = [&](Flat at) { return mesh.Height(polygon, at); };
  const auto [lowest, highest] = std::ranges::minmax(part, {}, height);
  return height(lowest) <= high.height && height(highest) >= low.height;
}

bool ReachesInto(const Mesh& mesh, PolygonId polygon, std::span<const Point> outline) {
  std::vector<Flat> ring;
  for (const Point& corner : outline) ring.push_back(mesh.ToSpot(corner).at);
  ring = Clip(mesh, polygon, std::move(ring));
  double area = 0;
  double length = 0;
  for (size_t i = 1; i < ring.size(); ++i) {
    area += Turn(ring[0], ring[i - 1], ring[i]);
    length += Distance(ring[i - 1], ring[i]);
  }
  return std::abs(area) > kGraze * length;
}

bool ReachesAny(const Mesh& mesh, const Shape& shape, bool cut) {
  const Solid solid = *Solid::Of(shape, mesh.up_axis());
  const Box* volume = cut ? nullptr : std::get_if<Box>(&shape);
  bool any = false;
  solid.ForEachPolygonNear(mesh, [&](PolygonId polygon) {
    any = any || (volume != nullptr ? ReachesInto(mesh, polygon, *volume)
                                    : !solid.AreasOn(mesh, polygon).empty());
  });
  return any;
}

void ForEachPolygonIn(const Mesh& mesh, const Shape& shape,
                      absl::FunctionRef<void(PolygonId)> visit) {
  const Box* volume = std::get_if<Box>(&shape);
  if (volume == nullptr) return ForEachPolygonCut(mesh, shape, visit);
  mesh.ForEachNear(mesh.ToSpot(volume->min), mesh.ToSpot(volume->max), [&](PolygonId polygon) {
    if (ReachesInto(mesh, polygon, *volume)) visit(polygon);
  });
}

uint64_t CountPolygonsIn(const Mesh& mesh, const Shape& shape, bool cut) {
  uint64_t count = 0;
  const auto add = [&count](PolygonId /*polygon*/) { ++count; };
  cut ? ForEachPolygonCut(mesh, shape, add) : ForEachPolygonIn(mesh, shape, add);
  return count;
}

}  // namespace waypost
