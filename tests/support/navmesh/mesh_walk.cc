#include "tests/support/navmesh/mesh_walk.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "absl/container/flat_hash_map.h"

namespace waypost::testing {
namespace {

// The shares of the line from `from` to `to` between which it is within `slack` of a side, measured
// along and across that.
std::optional<std::pair<double, double>> SharesNear(const Mesh& mesh, SideId id, Flat from, Flat to,
                                                    double slack) {
  const Flat corner = mesh.start(id).at;
  const double length = Distance(corner, mesh.end(id).at);
  const Flat along = length == 0 ? Flat{1, 0} : (mesh.end(id).at - corner) * (1 / length);
  double first = 0;
  double last = 1;
  for (const auto& [axis, extent] : {std::pair{along, length}, {{-along.y, along.x}, 0.0}}) {
    const double start = Dot(axis, from - corner);
    const double speed = Dot(axis, to - from);
    if (speed == 0) {
      if (start < -slack || start > extent + slack) return std::nullopt;
      continue;
    }
    const double low = (-slack - start) / speed;
    const double high = (extent + slack - start) / speed;
    first = std::max(first, std::min(low, high));
    last = std::min(last, std::max(low, high));
  }
  return first <= last ? std::optional(std::pair{first, last}) : std::nullopt;
}

// A point on a side may have the height of the detail or that of the corners, which on a hill are
// far apart.
bool IsAtHeightOf(const Mesh& mesh, PolygonId polygon, const Spot& spot) {
  constexpr double kHeightSlack = 0.25;
  double low = mesh.Height(polygon, spot.at);
  double high = low;
  for (const SideId id : mesh.outline(polygon)) {
    const Spot from = mesh.start(id);
    const Spot to = mesh.end(id);
    const Spot nearest = Between(from, to, NearestShare(from.at, to.at, spot.at));
    if (Distance(nearest.at, spot.at) > kHeightSlack) continue;
    const bool upright = Distance(from.at, to.at) < kHeightSlack;
    low = std::min(low, upright ? std::min(from.height, to.height) : nearest.height);
    high = std::max(high, upright ? std::max(from.height, to.height) : nearest.height);
  }
  if (spot.height >= low - kHeightSlack && spot.height <= high + kHeightSlack) return true;
  // Detail triangles that stand upright give one place several heights.
  return std::ranges::any_of(mesh.detail(polygon), [&](const Mesh::Triangle& triangle) {
    for (size_t i = 0; i < 3; ++i) {
      const Spot& from = triangle[i];
      const Spot& to = triangle[(i + 1) % 3];
      const Spot nearest = Between(from, to, NearestShare(from.at, to.at, spot.at));
      if (Distance(nearest, spot) < kHeightSlack) return true;
    }
    return false;
  });
}

}  // namespace

bool PolygonHolds(const Mesh& mesh, PolygonId polygon, Flat at, double slack) {
  bool inside = false;
  for (const SideId id : mesh.outline(polygon)) {
    if (SharesNear(mesh, id, at, at, slack)) return true;
    const Flat a = mesh.start(id).at;
    const Flat b = mesh.end(id).at;
    if ((a.y > at.y) != (b.y > at.y) && at.x < a.x + (at.y - a.y) / (b.y - a.y) * (b.x - a.x)) {
      inside = !inside;
    }
  }
  return inside;
}

MeshWalk WalkLine(const MeshOracle& oracle, std::span<const PolygonId> starts, Flat from,
                  const Spot& to, double slack, absl::FunctionRef<bool(PolygonId)> enter) {
  const Mesh& mesh = oracle.mesh();
  MeshWalk walk;
  absl::flat_hash_map<PolygonId, size_t> stretch_of;
  std::vector<size_t> waiting;
  // Polygons are convex, so the earliest entry can do all that a later one can.
  const auto reach = [&](PolygonId polygon, double share) {
    if (polygon == kNoNode || !enter(polygon)) return;
    const auto [entry, added] = stretch_of.try_emplace(polygon, walk.stretches.size());
    if (added) walk.stretches.push_back({polygon, kInfinity, share});
    if (share >= walk.stretches[entry->second].from) return;
    walk.stretches[entry->second].from = share;
    waiting.push_back(entry->second);
  };
  for (const PolygonId polygon : starts) {
    if (PolygonHolds(mesh, polygon, from, slack)) reach(polygon, 0);
  }
  while (!waiting.empty()) {
    const size_t index = waiting.back();
    waiting.pop_back();
    const PolygonId polygon = walk.stretches[index].polygon;
    // A line leaves an overturned sliver before it enters it.
    const double earliest = oracle.SignedArea(polygon) < 0 ? 0 : walk.stretches[index].from;
    for (const SideId id : mesh.sides(polygon)) {
      const auto near = SharesNear(mesh, id, from, to.at, slack);
      if (!near || near->second < earliest) continue;
      walk.stretches[index].to = std::max(walk.stretches[index].to, near->second);
      reach(mesh.neighbour(id), std::max(near->first, earliest));
    }
  }
  for (MeshWalk::Stretch& stretch : walk.stretches) {
    if (!PolygonHolds(mesh, stretch.polygon, to.at, slack)) continue;
    stretch.to = 1;
    if (IsAtHeightOf(mesh, stretch.polygon, to)) walk.ends.push_back(stretch.polygon);
  }
  return walk;
}

double MeanFactor(const MeshOracle& oracle, const MeshWalk& walk) {
  const double first = oracle.factor(walk.stretches.at(0).polygon);
  std::vector<double> cuts{0, 1};
  bool even = true;
  for (const MeshWalk::Stretch& stretch : walk.stretches) {
    cuts.insert(cuts.end(), {stretch.from, stretch.to});
    even = even && oracle.factor(stretch.polygon) == first;
  }
  if (even) return first;
  std::ranges::sort(cuts);
  double sum = 0;
  double factor = first;  // A gap between two tiles costs what came before it.
  for (size_t i = 1; i < cuts.size(); ++i) {
    const double middle = (cuts[i - 1] + cuts[i]) / 2;
    double least = kInfinity;
    for (const auto& [polygon, from, to] : walk.stretches) {
      if (from <= middle && middle <= to) least = std::min(least, oracle.factor(polygon));
    }
    if (least != kInfinity) factor = least;
    sum += factor * (cuts[i] - cuts[i - 1]);
  }
  return sum;
}

}  // namespace waypost::testing
