#include "server/queries/surface_answers.h"

#include "server/search/surface/slide.h"
#include "server/search/surface/surroundings.h"

namespace waypost {
namespace {

template <typename Surface>
class SurfaceAnswerer {
 public:
  SurfaceAnswerer(const Surface& surface, const View& view, const SpatialQuery& query,
                  SpatialReply& reply)
      : surface_(surface), view_(view), query_(query), reply_(reply) {}

  template <typename Question>
  bool operator()(const Question& question) {
    if constexpr (requires(SurfaceAnswerer & self) { self.Answer(question); }) {
      if (PlaceOrigin()) Answer(question);
      return true;
    }
    return false;
  }

  bool operator()(const SpatialQuery::Heights& /*heights*/) {
    origin_.spot = SpotOf(AskedPosition());
    for (const SurfacePlace& floor : FindFloors(view_, origin_.spot.at)) {
      const Snap& snap = reply_.places.emplace_back(Describe(floor));
      if (!reply_.point || snap.distance < reply_.point->distance)
        reply_.origin = reply_.point = snap;
    }
    if (reply_.places.empty()) reply_.outcome = Outcome::kStartOffGraph;
    return true;
  }

  void Answer(const SpatialQuery::Slide& slide) {
    const std::optional<SlideEnd> end =
        Slide(surface_, origin_, SpotOf(slide.to).at, query_.agent.radius);
    if (!end) return RunOutOfBudget();
    reply_.point = Describe(end->place);
    reply_.blocked = end->blocked;
    if (end->normal != Flat()) reply_.normal = PointOf({end->normal});
  }

  void Answer(const SpatialQuery::WallDistance& question) {
    const std::optional<WallFinding> found =
        FindNearestWall(surface_, origin_, question.max_distance.value_or(kInfinity));
    if (!found) return RunOutOfBudget();
    reply_.wall_distance = found->distance;
    reply_.blocked = found->wall.has_value();
    if (!found->wall) return;
    const NodeId node = NodeAtWall(surface_, origin_, *found->wall);
    reply_.point = Describe({node, surface_.Clamp(node, found->wall->at)});
    reply_.normal = PointOf({found->wall->NormalToward(origin_.spot.at)});
  }

  void Answer(const SpatialQuery::Surround& surround) {
    std::vector<Flat> pursuers;
    pursuers.reserve(surround.pursuers.size());
    for (const Point& pursuer : surround.pursuers) pursuers.push_back(SpotOf(pursuer).at);
    for (const SurfacePlace& place :
         FindPlacesRound(view_, Inward(origin_), pursuers, surround.distance, surround.spacing)) {
      const Point& now = surround.pursuers[reply_.places.size()];
      reply_.blocked = reply_.blocked || place.node == kNoNode;
      reply_.places.push_back(place.node == kNoNode
                                  ? Snap{0, now, Distance(SpotOf(now), origin_.spot)}
                                  : Describe(place));
    }
  }

  void Answer(const SpatialQuery::Neighbourhood& question) {
    std::optional<Neighbourhood> found = FindNeighbourhood(surface_, origin_, question.radius);
    if (!found) return RunOutOfBudget();
    reply_.nodes = std::move(found->nodes);
    for (const auto& [start, end] : found->walls)
      reply_.walls.emplace_back(PointOf(start), PointOf(end));
  }

 private:
  Spot SpotOf(const Point& point) const { return ToSpot(point, surface_.up_axis()); }
  Point PointOf(const Spot& spot) const { return ToPoint(spot, surface_.up_axis()); }
  Snap Describe(const SurfacePlace& place) const {
    return {surface_.id(place.node), PointOf(place.spot), Distance(place.spot, origin_.spot)};
  }
  // A straight walk from a corner might leave by the wrong polygon.
  SurfacePlace Inward(const SurfacePlace& place) const {
    return {place.node,
            {Between(place.spot.at, surface_.Centre(place.node), 1e-9), place.spot.height}};
  }
  void RunOutOfBudget() { reply_.outcome = Outcome::kBudgetExhausted; }

  Point AskedPosition() const {
    const auto* position = std::get_if<Point>(&query_.origin);
    if (position != nullptr) return surface_.view().graph().InPlane(*position);
    return Locate(view_, query_.origin, 0).asked;
  }

  bool PlaceOrigin() {
    const Point asked = AskedPosition();
    const std::optional<SurfacePlace> place =
        StandOn(surface_, view_, asked, query_.origin_node, query_.snap_distance);
    if (!place) {
      reply_.outcome = Outcome::kStartOffGraph;
      return false;
    }
    origin_ = *place;
    reply_.origin = {surface_.id(origin_.node), PointOf(origin_.spot),
                     Distance(origin_.spot, SpotOf(asked))};
    return true;
  }

  const Surface& surface_;
  const View& view_;
  const SpatialQuery& query_;
  SpatialReply& reply_;
  SurfacePlace origin_;
};

}  // namespace

bool AnswerOnSurface(const View& view, const SpatialQuery& query, SpatialReply& reply) {
  return VisitSurface<bool>(view, [&](const auto& surface) {
    return std::visit(SurfaceAnswerer(surface, view, query, reply), query.question);
  });
}

}  // namespace waypost
