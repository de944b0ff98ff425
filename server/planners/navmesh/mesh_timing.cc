#include <algorithm>
#include <utility>

#include "server/planners/adapters/timed_ground.h"
#include "server/planners/adapters/timetables.h"
#include "server/planners/navmesh/mesh_search.h"
#include "server/search/timed/mesh_walker.h"
#include "server/search/tracer.h"

namespace waypost {
namespace {

class MeshGround final : public TimedGround {
 public:
  MeshGround(const MeshView& view, const EndPoints& ends, std::vector<PathPoint> guide,
             double speed)
      : view_(view), ends_(ends), walker_(view, ends.arrivals, std::move(guide), speed) {
    for (const Arrival& arrival : ends.arrivals.all()) goals_.Add({arrival.aim.x, arrival.aim.y});
  }

  const Motion& motion() const override { return walker_; }
  double Estimate(Pose pose) const override {
    const Flat at = view_.mesh().ToSpot(walker_.PositionOf(pose)).at;
    return view_.least_cost_per_length() * Distance(Metric::kEuclidean, Point{at.x, at.y}, goals_);
  }
  std::optional<uint32_t> GoalAt(Pose pose) const override {
    if (pose.node >= view_.node_count()) return std::nullopt;
    return ends_.arrivals.On(pose.node)[pose.manner].goal;
  }
  std::vector<PathPoint> PointsOf(std::span<const IntervalSpace::Stop> stops) const override {
    std::vector<PathPoint> points{{ends_.start.at, ends_.start.node}};
    for (const IntervalSpace::Stop& stop : stops.subspan(1)) {
      PathPoint& point = points.emplace_back(PathPoint{walker_.PositionOf(stop.pose), stop.edge});
      point.link = stop.edge >= kLinkEdge;
      if (point.link) {
        const Edge& link = view_.mesh().links()[stop.edge - kLinkEdge].edge;
        point = {point.position, link.to, link.needs, link.area, true};
      } else {
        const PolygonTraits traits = view_.graph().state(stop.edge).traits;
        point.needs = traits.needs;
        point.area = static_cast<AreaId>(traits.area);
      }
      point.needs |= view_.graph().area_table().needs(point.area);
    }
    NameUploadedPolygons(view_, points);
    return points;
  }

 private:
  const MeshView& view_;
  const EndPoints& ends_;
  MeshWalker walker_;
  Box goals_;
};

PolygonId PolygonAt(const Navmesh& graph, const Location& place) {
  const auto* position = std::get_if<Point>(&place);
  if (position == nullptr) return graph.Find(std::get<uint64_t>(place));
  const auto any = [](PolygonId /*polygon*/) { return true; };
  return graph.mesh()
      .Nearest(graph.mesh().ToSpot(*position), kInfinity, any)
      .value_or(MeshPoint())
      .polygon;
}

}  // namespace

MoveEnds MovesBetween(const MeshView& view, const Location& start, const Location& end) {
  const PolygonId from = PolygonAt(view.graph(), start);
  const PolygonId to = PolygonAt(view.graph(), end);
  if (from == kNoNode) return {};
  const PatchedMesh& mesh = view.mesh();
  MoveEnds moves;
  // Cuts and erosion may have moved a link's ends from the polygons that callers know.
  const LinkSet& links = view.graph().cuts().uncut_links();
  for (const uint32_t link : links.From(from)) {
    if (links[link].edge.to == to) moves.push_back(MeshWalker::NodesOf(mesh, link));
  }
  return moves;
}

std::unique_ptr<TimedGround> MakeTimedGround(const MeshView& view, const Problem& problem,
                                             const Method& method, Scratch& scratch) {
  const EndPoints& ends = problem.ends;
  Method untimed = method;
  if (method.indexes.hierarchy() != nullptr) untimed.planner = PlannerKind::kHierarchical;
  uint64_t expanded = 0;
  const Tracer::Scope unseen(nullptr);
  const std::optional<SearchResult> result = FindQuickly(view, problem, untimed, scratch, expanded);
  return std::make_unique<MeshGround>(
      view, ends,
      result && result->has_path() ? ShapeResult(view, ends, *result).points
                                   : std::vector<PathPoint>{{ends.start.at, ends.start.node}},
      method.options->timing->pace());
}

}  // namespace waypost
