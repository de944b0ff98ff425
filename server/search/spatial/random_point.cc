#include "server/search/spatial/random_point.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "server/graph/limits.h"
#include "server/graph/navmesh/cutting/solid.h"
#include "server/search/spatial/polygon_sampler.h"
#include "server/search/surface/grid_sweep.h"
#include "server/search/surface/mesh_surface.h"

namespace waypost {
namespace {

constexpr int kMostBlindDraws = 2048;

// Where the point may be.
class DrawRegion {
 public:
  DrawRegion(const std::optional<Shape>& shape, const Box& graph, UpAxis up)
      : up_(up),
        min_{ToSpot(graph.min, up).at, -kMaxMagnitude},
        max_{ToSpot(graph.max, up).at, kMaxMagnitude} {
    if (!shape) return;
    solid_ = *Solid::Of(*shape, up);
    if (const auto* cylinder = std::get_if<Cylinder>(&*shape)) cylinder_ = *cylinder;
    const Spot low = ToSpot(solid_->Bounds(up).min, up);
    const Spot high = ToSpot(solid_->Bounds(up).max, up);
    min_ = {{std::max(min_.at.x, low.at.x), std::max(min_.at.y, low.at.y)}, low.height};
    max_ = {{std::min(max_.at.x, high.at.x), std::min(max_.at.y, high.at.y)}, high.height};
  }

  bool whole() const { return !solid_; }
  bool empty() const { return min_.at.x > max_.at.x || min_.at.y > max_.at.y; }
  const Spot& min() const { return min_; }
  const Spot& max() const { return max_; }

  bool Holds(const Spot& spot) const {
    // A solid is the polygon round a cylinder.
    if (cylinder_ && Distance(spot.at, ToSpot(cylinder_->base, up_).at) > cylinder_->radius)
      return false;
    return whole() || solid_->Holds(spot, 0, up_);
  }
  bool HoldsAtAnyHeight(Flat at) const { return Holds({at, (min_.height + max_.height) / 2}); }

 private:
  UpAxis up_;
  Spot min_;
  Spot max_;
  std::optional<Solid> solid_;
  std::optional<Cylinder> cylinder_;
};

class RandomCell final : public Probe {
 public:
  RandomCell(const GridView& view, const RandomPointProblem& problem, const Allowance& allowance)
      : Probe(allowance),
        view_(view),
        grid_(view.graph()),
        areas_(problem.areas),
        region_(problem.region, grid_.bounds(), UpAxis::kZ),
        random_(problem.seed) {}

  SearchStatus Continue(Clock::time_point pause_at) override {
    if (region_.empty() || (areas_ & grid_.areas_used()).none()) return SearchStatus::kFound;
    const Flat min = GridSweep::InCells(grid_, region_.min().at);
    const Flat max = GridSweep::InCells(grid_, region_.max().at);
    // Far from the origin, rounding can take the bounds well beyond the grid.
    const auto cell_at = [this](Flat at) {
      return Cell{std::clamp(GridSweep::CellAt(at.x), 0, grid_.width() - 1),
                  std::clamp(GridSweep::CellAt(at.y), 0, grid_.height() - 1)};
    };
    const Cell first = cell_at(min);
    const Cell size = cell_at(max) + Cell{1, 1} - first;
    const auto below = [this](int count) { return static_cast<int>(random_.NextShare() * count); };
    return Repeat(pause_at, [&] {
      if (draws_++ < kMostBlindDraws) return !Offer(first + Cell{below(size.x), below(size.y)});
      for (int x = 0; x < size.x; ++x) Offer(first + Cell{x, rows_});
      return ++rows_ < size.y;
    });
  }

 private:
  // Each that suits replaces the choice so far by a chance that leaves all alike.
  bool Offer(Cell cell) {
    ++scratch().expanded;
    const Point position = grid_.position(cell);
    if (!view_.IsOpen(cell) || !areas_[grid_.area(grid_.node(cell))] ||
        !region_.HoldsAtAnyHeight({position.x, position.y})) {
      return false;
    }
    if (random_.NextShare() * ++suited_ < 1) finding().end = {grid_.node(cell), position};
    return true;
  }

  const GridView& view_;
  const Grid& grid_;
  AreaSet areas_;
  DrawRegion region_;
  RandomNumbers random_;
  int draws_ = 0;
  int rows_ = 0;
  double suited_ = 0;
};

class RandomMeshPoint final : public Probe {
 public:
  RandomMeshPoint(const MeshView& view, const RandomPointProblem& problem,
                  const Allowance& allowance)
      : Probe(allowance),
        view_(view),
        mesh_(view.mesh()),
        areas_(problem.areas),
        region_(problem.region, view.graph().bounds(), view.graph().up_axis()),
        random_(problem.seed) {}

  SearchStatus Continue(Clock::time_point pause_at) override {
    if (region_.empty() || (areas_ & view_.graph().areas_used()).none())
      return SearchStatus::kFound;
    return RepeatCounted(pause_at, [this] {
      if (draws_ < kMostBlindDraws) return !DrawBlindly();
      if (CollectNext()) return true;
      return !sampler_.empty() && !DrawFromCollected() && draws_ < 3 * kMostBlindDraws;
    });
  }

 private:
  // Where there are more floors than this, each is a little less likely.
  static constexpr double kMostFloors = 8;

  bool Suits(PolygonId polygon) const { return areas_[view_.graph().state(polygon).traits.area]; }

  bool DrawBlindly() {
    ++draws_;
    const Flat at = centre_ + Flat{half_size_.x * (2 * random_.NextShare() - 1),
                                   half_size_.y * (2 * random_.NextShare() - 1)};
    absl::InlinedVector<SurfacePlace, 8> floors;
    MeshSurface(view_).ForEachFloor(at, [&](const SurfacePlace& place) {
      if (Suits(place.node) && region_.Holds(place.spot)) floors.push_back(place);
    });
    std::ranges::sort(floors, {}, [](const SurfacePlace& place) { return place.spot.height; });
    const double choices = std::max(kMostFloors, static_cast<double>(floors.size()));
    const auto floor = static_cast<size_t>(random_.NextShare() * choices);
    if (floor >= floors.size()) return false;
    finding().end = {floors[floor].node, mesh_.ToPoint(floors[floor].spot)};
    return true;
  }

  // Gives false once it has had all polygons.
  bool CollectNext() {
    if (!region_.whole() && !std::exchange(listed_, true)) {
      mesh_.uploaded().ForEachNear(region_.min(), region_.max(),
                                   [this](PolygonId polygon) { near_.push_back(polygon); });
      std::ranges::sort(near_);
    }
    if (collected_ == (listed_ ? near_.size() : mesh_.uploaded().polygon_count())) return false;
    const PolygonId origin = listed_ ? near_[collected_] : collected_;
    ++collected_;
    // To ask for a polygon's pieces erodes it, which most can be spared.
    bool suits = false;
    const Navmesh& uneroded = view_.uneroded();
    uneroded.patched().ForEachPiece(origin, [&](PolygonId polygon) {
      suits = suits || areas_[uneroded.state(polygon).traits.area];
    });
    if (!suits) return true;
    mesh_.ForEachPiece(origin, [this](PolygonId polygon) {
      if (view_.CanUse(polygon) && Suits(polygon)) sampler_.Add(polygon);
    });
    return true;
  }

  bool DrawFromCollected() {
    ++draws_;
    const auto [polygon, offset] = sampler_.Draw(random_);
    const Spot spot = mesh_.Clamp(polygon, centre_ + offset);
    if (!region_.Holds(spot)) return false;
    finding().end = {polygon, mesh_.ToPoint(spot)};
    return true;
  }

  const MeshView& view_;
  const PatchedMesh& mesh_;
  AreaSet areas_;
  DrawRegion region_;
  Flat centre_ = (region_.min().at + region_.max().at) * 0.5;
  Flat half_size_ = region_.max().at - centre_;
  RandomNumbers random_;
  int draws_ = 0;
  bool listed_ = false;
  std::vector<PolygonId> near_;
  uint32_t collected_ = 0;
  PolygonSampler sampler_{mesh_, centre_, half_size_};
};

}  // namespace

std::unique_ptr<Probe> MakeRandomPoint(const GridView& view, const RandomPointProblem& problem,
                                       const Allowance& allowance) {
  return std::make_unique<RandomCell>(view, problem, allowance);
}

std::unique_ptr<Probe> MakeRandomPoint(const MeshView& view, const RandomPointProblem& problem,
                                       const Allowance& allowance) {
  return std::make_unique<RandomMeshPoint>(view, problem, allowance);
}

}  // namespace waypost
