#include "server/search/spatial/sight.h"

#include <algorithm>

#include "server/graph/navmesh/cutting/solid.h"
#include "server/graph/navmesh/tiles/level_geometry.h"

namespace waypost {
namespace {

// A disc that holds a shape as seen from above, which is far quicker to find than its Solid.
struct DiscRound {
  using Disc = std::pair<Flat, double>;

  Disc operator()(const Sphere& sphere) const { return {Above(sphere.centre), sphere.radius}; }
  // Its solid is the polygon round it.
  Disc operator()(const Cylinder& cylinder) const {
    return {Above(cylinder.base), 1.1 * cylinder.radius};
  }
  Disc operator()(const TurnedBox& box) const {
    return {Above(box.centre), Distance(Above(box.half_extents), {})};
  }
  Disc operator()(const Box& box) const {
    return {(Above(box.min) + Above(box.max)) * 0.5, Distance(Above(box.min), Above(box.max)) / 2};
  }
  Disc operator()(const Polygon& polygon) const {
    Box box;
    for (const Point& corner : polygon.corners) box.Add(corner);
    return (*this)(box);
  }
  Flat Above(const Point& point) const { return ToSpot(point, up).at; }

  UpAxis up;
};

class Sight final : public Probe {
 public:
  Sight(const Navmesh& graph, const SightProblem& sight, const Allowance& allowance)
      : Probe(allowance),
        up_(graph.up_axis()),
        from_(ToSpot(sight.from, up_)),
        to_(ToSpot(sight.to, up_)) {
    if (from_ == to_) return;
    crossings_ = graph.level_geometry()->CrossingsOf(from_.at, to_.at);
    if (sight.heeds_obstacles) {
      graph.obstacles().ForEach([this](const auto& /*name*/, const auto& shape) { Try(*shape); });
    }
    if (!sight.heeds_doors) return;
    graph.doors().by_name.ForEach([this](const auto& /*name*/, const Door& door) {
      if (door.shut) door.places->ForEachShape([this](const Shape& shape) { Try(shape); });
    });
  }

  SearchStatus Continue(Clock::time_point pause_at) override {
    while (scratch().expanded < crossings_.size()) {
      const LevelGeometry::Crossing& crossing = crossings_[scratch().expanded++];
      if (first_ && first_->share < crossing.first) break;
      Note(LevelGeometry::FirstHit(crossing, from_, to_));
      if (Clock::now() >= pause_at) return SearchStatus::kPaused;
    }
    finding().end.position = ToPoint(Between(from_, to_, first_ ? first_->share : 1), up_);
    finding().blocked = first_.has_value();
    if (const double length = first_ ? Distance(first_->normal, {}) : 0; length > 0) {
      finding().normal =
          ToPoint({first_->normal.at * (1 / length), first_->normal.height / length}, up_);
    }
    return SearchStatus::kFound;
  }

 private:
  void Try(const Shape& shape) {
    const auto [centre, radius] = std::visit(DiscRound{up_}, shape);
    if (Distance(NearestOnSegment(from_.at, to_.at, centre), centre) > radius) return;
    if (const absl::StatusOr<Solid> solid = Solid::Of(shape, up_); solid.ok())
      Note(solid->Entry(from_, to_, up_));
  }

  void Note(const std::optional<LineHit>& hit) {
    if (hit && (!first_ || hit->share < first_->share)) first_ = hit;
  }

  UpAxis up_;
  Spot from_;
  Spot to_;
  std::vector<LevelGeometry::Crossing> crossings_;
  std::optional<LineHit> first_;
};

}  // namespace

std::unique_ptr<Probe> MakeSight(const MeshView& view, const SightProblem& sight,
                                 const Allowance& allowance) {
  return std::make_unique<Sight>(view.uneroded(), sight, allowance);
}

}  // namespace waypost
