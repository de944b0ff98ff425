#include "server/graph/navmesh/mesh_overlap.h"

#include <algorithm>
#include <utility>
#include <vector>

namespace waypost {
namespace {

constexpr double kGraze = 1e-9;

// The part of a ring that lies in the polygon, by Sutherland and Hodgman's clipping.
std::vector<Flat> Clip(const Mesh& mesh, PolygonId polygon, std::vector<Flat> ring) {
  for (SideId id = mesh.first_side(polygon); id < mesh.first_side(polygon + 1); ++id) {
    const std::vector<Flat> whole = std::exchange(ring, {});
    const auto depth = [&](Flat at) { return Turn(mesh.side(id).start.at, mesh.end(id).at, at); };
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
  for (SideId id = mesh.first_side(polygon); id < mesh.first_side(polygon + 1); ++id) {
    const Flat from = mesh.side(id).start.at;
    const Flat to = mesh.end(id).at;
    if (from != to && Turn(from, to, at) <= kGraze * Distance(from, to)) return false;
  }
  return true;
}

}  // namespace

// A volume may be as thin as a plane or a point, so this does not go by area.
bool ReachesInto(const Mesh& mesh, PolygonId polygon, const Box& volume) {
  // Cutting a huge volume down to the polygon's size first keeps the clipping exact.
  Box own;
  for (SideId id = mesh.first_side(polygon); id < mesh.first_side(polygon + 1); ++id) {
    own.Add({mesh.side(id).start.at.x, mesh.side(id).start.at.y});
  }
  const Spot low = mesh.ToSpot(volume.min);
  const Spot high = mesh.ToSpot(volume.max);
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

void ForEachPolygonIn(const Mesh& mesh, const Box& volume,
                      absl::FunctionRef<void(PolygonId)> visit) {
  mesh.ForEachNear(mesh.ToSpot(volume.min), mesh.ToSpot(volume.max), [&](PolygonId polygon) {
    if (ReachesInto(mesh, polygon, volume)) visit(polygon);
  });
}

}  // namespace waypost
