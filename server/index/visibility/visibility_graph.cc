#include "server/index/visibility/visibility_graph.h"

#include <atomic>
#include <numbers>
#include <numeric>
#include <optional>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "common/status_macros.h"
#include "server/base/parallel.h"
#include "server/search/any_angle/wedge.h"

namespace waypost {
namespace {

// The corners, and the one at the start of each side that has one.
class CornerFinder {
 public:
  explicit CornerFinder(const MeshView& view) : view_(view), mesh_(view.mesh()) {
    for (PolygonId origin = 0; origin < mesh_.uploaded().polygon_count(); ++origin) {
      mesh_.ForEachPiece(origin, [&](PolygonId polygon) {
        if (!view.CanUse(polygon)) return;
        for (const SideId side : mesh_.sides(polygon)) {
          if (Stops(side)) AddIfCorner(side);
        }
      });
    }
  }

  std::vector<MeshCorner>& corners() { return corners_; }
  // kNoNode if there is none.
  uint32_t AtStart(SideId side) const {
    const auto found = at_start_.find(side);
    return found == at_start_.end() ? kNoNode : found->second;
  }
  uint32_t AtEnd(SideId side) const {
    return AtStart(mesh_.flags(side).forks ? mesh_.twin(side) : mesh_.Next(side));
  }

 private:
  bool Stops(SideId side) const {
    return mesh_.flags(side).forks || !view_.CanUse(mesh_.neighbour(side));
  }

  // Goes round the start of a wall, as far as the next wall.
  void AddIfCorner(SideId wall) {
    const Flat at = mesh_.start(wall);
    MeshCorner corner{{mesh_.polygon_of(wall), at}};
    fan_.assign(1, wall);
    bool tidy = !mesh_.flags(wall).branch;
    double angle = 0;
    while (!mesh_.flags(fan_.back()).branch) {
      const SideId before = mesh_.Previous(fan_.back());
      const Flat from = mesh_.end(fan_.back()) - at;
      const Flat to = mesh_.start(before) - at;
      const double turn = std::atan2(Cross(from, to), Dot(from, to));
      // A flat corner of a polygon can round to either side of half a turn.
      angle += turn < -std::numbers::pi / 2 ? turn + 2 * std::numbers::pi : turn;
      tidy = tidy && from != Flat() && to != Flat() && !mesh_.flags(before).forks &&
             !mesh_.flags(fan_.back()).forks;
      corner.walls = {Unit(mesh_.end(wall) - at), Unit(to)};
      if (Stops(before)) break;
      fan_.push_back(mesh_.twin(before));
    }
    constexpr double kRounding = 1e-12;
    if (tidy && angle <= std::numbers::pi + kRounding) return;
    // A ramp can wind more than once round a corner.
    if (!tidy || angle >= 2 * std::numbers::pi - kRounding) corner.walls = {};
    for (const SideId side : fan_) at_start_[side] = static_cast<uint32_t>(corners_.size());
    corners_.push_back(corner);
  }

  const MeshView& view_;
  const PatchedMesh& mesh_;
  std::vector<MeshCorner> corners_;
  absl::flat_hash_map<SideId, uint32_t> at_start_;
  std::vector<SideId> fan_;
};

// What one corner sees.
struct Seen {
  std::vector<std::pair<PolygonId, CornerSight>> sights;
  std::vector<uint32_t> corners;
};

// Pushes a corner's sight from polygon to polygon, as Polyanya does, but never bends.
class Sweep {
 public:
  Sweep(const MeshView& view, const CornerFinder& finder, std::span<const MeshCorner> corners,
        uint32_t corner)
      : view_(view),
        mesh_(view.mesh()),
        finder_(finder),
        corners_(corners),
        id_(corner),
        root_(corners[corner].place.at),
        hair_(100 * Hair(root_)) {}

  // Nothing if it sees more than `most` parts of polygons.
  std::optional<Seen> Run(uint64_t most) {
    SeeWhole(corners_[id_].place.polygon);
    while (!stretches_.empty()) {
      if (seen_.sights.size() > most) return std::nullopt;
      const Stretch stretch = stretches_.back();
      stretches_.pop_back();
      SeePast(stretch);
    }
    std::ranges::sort(seen_.corners);
    seen_.corners.erase(std::ranges::unique(seen_.corners).begin(), seen_.corners.end());
    return std::move(seen_);
  }

 private:
  struct Stretch {
    SideId side;
    double right = 0;
    double left = 1;
  };

  void SeeWhole(PolygonId polygon) {
    if (!wholly_seen_.insert(polygon).second) return;
    seen_.sights.push_back({polygon, {id_}});
    for (const SideId side : mesh_.sides(polygon)) {
      if (view_.CanUse(mesh_.neighbour(side))) stretches_.push_back({side});
    }
  }

  void SeeCorner(uint32_t other) {
    if (other == kNoNode || other == id_) return;
    const Flat way = corners_[other].place.at - root_;
    if (corners_[id_].IsTangent(way) && corners_[other].IsTangent(way))
      seen_.corners.push_back(other);
  }

  void SeePast(const Stretch& stretch) {
    const Flat start = mesh_.start(stretch.side);
    const Flat end = mesh_.end(stretch.side);
    const Facing facing = FacingOf(root_, start, end, hair_);
    if (stretch.right == 0 && facing != Facing::kFromEnd) SeeCorner(finder_.AtStart(stretch.side));
    if (stretch.left == 1 && facing != Facing::kFromStart) SeeCorner(finder_.AtEnd(stretch.side));
    const SideId entry = mesh_.twin(stretch.side);
    const PolygonId polygon = mesh_.polygon_of(entry);
    if (facing == Facing::kTouches) SeeWhole(polygon);
    if (facing != Facing::kFront) return;

    const Wedge wedge{root_, Between(start, end, stretch.right) - root_,
                      Between(start, end, stretch.left) - root_};
    if (!corners_[id_].IsTangent(wedge.right) && !corners_[id_].IsTangent(wedge.left)) return;
    const Flat right = Unit(wedge.right);
    const Flat left = Unit(wedge.left);
    seen_.sights.push_back({polygon,
                            {id_, static_cast<float>(right.x), static_cast<float>(right.y),
                             static_cast<float>(left.x), static_cast<float>(left.y)}});
    for (const SideId side : mesh_.sides(polygon)) {
      if (side == entry || !view_.CanUse(mesh_.neighbour(side))) continue;
      const auto [enters, leaves] = wedge.Clip(mesh_.start(side), mesh_.end(side), hair_);
      if (enters < leaves) stretches_.push_back({side, enters, leaves});
    }
  }

  const MeshView& view_;
  const PatchedMesh& mesh_;
  const CornerFinder& finder_;
  std::span<const MeshCorner> corners_;
  uint32_t id_;
  Flat root_;
  double hair_;
  std::vector<Stretch> stretches_;
  absl::flat_hash_set<PolygonId> wholly_seen_;
  Seen seen_;
};

// A line that only one of its ends has seen, by rounding, counts for both.
std::vector<std::vector<VisibilityGraph::Edge>> EdgesOf(std::span<const MeshCorner> corners,
                                                        std::span<const Seen> seen) {
  std::vector<std::vector<VisibilityGraph::Edge>> edges(corners.size());
  for (uint32_t from = 0; from < corners.size(); ++from) {
    for (const uint32_t to : seen[from].corners) {
      const double length = Distance(corners[from].place.at, corners[to].place.at);
      edges[from].push_back({to, length});
      if (!std::ranges::binary_search(seen[to].corners, from)) edges[to].push_back({from, length});
    }
  }
  return edges;
}

}  // namespace

absl::StatusOr<VisibilityGraph> VisibilityGraph::Build(const MeshView& view,
                                                       const BuildControl& control) {
  // While they are sorted by polygon, sights are held twice.
  constexpr uint64_t kBytesPerSight = 2 * sizeof(CornerSight) + 2 * sizeof(PolygonId);
  constexpr const char* kWhat = "the corners' sights";
  VisibilityGraph graph;
  graph.first_sights.resize(size_t{view.mesh().MakeAllPatches()} + 2);
  CornerFinder finder(view);
  graph.corners = std::move(finder.corners());
  std::vector<Seen> seen(graph.corners.size());
  std::atomic<uint64_t> bytes = HeapBytes(graph.corners, graph.first_sights, seen);
  RETURN_IF_ERROR(ParallelFor(seen.size(), [&](size_t corner) {
    const uint64_t most =
        (control.budget_bytes - std::min<uint64_t>(bytes, control.budget_bytes)) / kBytesPerSight;
    std::optional<Seen> found =
        Sweep(view, finder, graph.corners, static_cast<uint32_t>(corner)).Run(most);
    if (!found) return control.Fits(kWhat, control.budget_bytes + 1);
    seen[corner] = *std::move(found);
    seen[corner].sights.shrink_to_fit();
    return control.Fits(kWhat, bytes += seen[corner].sights.size() * kBytesPerSight +
                                        seen[corner].corners.size() * 2 * sizeof(Edge));
  }));
  graph.edges = EdgesOf(graph.corners, seen);

  for (const Seen& each : seen) {
    for (const auto& [polygon, sight] : each.sights) ++graph.first_sights[polygon + 2];
  }
  std::partial_sum(graph.first_sights.begin(), graph.first_sights.end(),
                   graph.first_sights.begin());
  graph.sights.resize(graph.first_sights.back());
  for (const Seen& each : seen) {
    for (const auto& [polygon, sight] : each.sights)
      graph.sights[graph.first_sights[polygon + 1]++] = sight;
  }
  return graph;
}

}  // namespace waypost
