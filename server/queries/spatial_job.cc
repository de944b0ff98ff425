#include <algorithm>
#include <cmath>
#include <utility>

#include "common/status_macros.h"
#include "server/planners/end_points.h"
#include "server/queries/jobs.h"
#include "server/queries/surface_answers.h"
#include "server/search/spatial/flee.h"
#include "server/search/spatial/random_point.h"
#include "server/search/spatial/ray.h"
#include "server/search/spatial/sight.h"
#include "server/search/spatial/wander.h"

namespace waypost {
namespace {

constexpr double kDefaultHeightTolerance = 1;

// Places the origin, and answers any question but `reach`: at once, or with a probe.
class SpatialJob final : public QueryJob<SpatialQuery, SpatialReply> {
 public:
  using QueryJob::QueryJob;

  void Restart() override { probe_ = nullptr; }

 private:
  absl::StatusOr<Progress> Advance(Scratch& scratch, Clock::time_point pause_at) override {
    if (!std::exchange(begun_, true)) {
      RETURN_IF_ERROR(ApplyOwnZones());
      if (AnswerOnSurface(view(), query_, reply_) || !PlaceOrigin()) return Progress::kDone;
    }
    if (asks<SpatialQuery::Nearest>() != nullptr) {
      reply_.point = Describe(origin_);
      return Progress::kDone;
    }
    if (probe_ == nullptr) probe_ = MakeProbe({scratch, services_.limits.max_tree_nodes});
    const SearchStatus status = probe_->Continue(pause_at);
    if (status == SearchStatus::kPaused) return Progress::kPaused;
    reply_.stats.expanded = scratch.expanded;
    if (status == SearchStatus::kOverBudget) {
      reply_.outcome = Outcome::kBudgetExhausted;
      return Progress::kDone;
    }
    Finding& finding = probe_->finding();
    if (asks<SpatialQuery::RandomPoint>() != nullptr) {
      origin_ = finding.end;
      if (origin_.node == kNoNode) {
        reply_.outcome = Outcome::kUnreachable;
        return Progress::kDone;
      }
    }
    reply_.point = Describe(finding.end);
    reply_.blocked = finding.blocked;
    reply_.normal = finding.normal;
    reply_.points = std::move(finding.points);
    reply_.cost = finding.cost;
    return Progress::kDone;
  }

  template <typename Question>
  const Question* asks() const {
    return std::get_if<Question>(&query_.question);
  }

  // Gives false if it is off the graph.
  bool PlaceOrigin() {
    if (asks<SpatialQuery::RandomPoint>() != nullptr) return true;
    if (asks<SpatialQuery::LineOfSight>() != nullptr) {
      origin_.position = std::get<Point>(query_.origin);
      return true;
    }
    if (asks<SpatialQuery::Nearest>() != nullptr && !query_.snap_distance) {
      query_.snap_distance = kInfinity;
    }
    const Place place = Locate(view(), query_.origin, query_.snap_distance);
    reply_.origin = DescribePlace(view(), place);
    origin_ = {place.node, place.at};
    if (!reply_.origin) reply_.outcome = Outcome::kStartOffGraph;
    return reply_.origin.has_value();
  }

  Snap Describe(const Footing& footing) const {
    const auto id = [&](const auto& kind) { return kind.graph().id(footing.node); };
    return {footing.node == kNoNode ? 0 : std::visit(id, view()), footing.position,
            Distance(footing.position, origin_.position)};
  }

  std::unique_ptr<Probe> MakeProbe(const Allowance& allowance) const {
    if (const auto* wander = asks<SpatialQuery::Wander>()) {
      return MakeWander(view(), origin_, wander->radius, wander->seed, allowance);
    }
    if (const auto* flee = asks<SpatialQuery::Flee>()) {
      return std::visit(
          [&](const auto& kind) {
            return MakeFlight(kind, origin_, flee->threats, flee->max_cost, allowance);
          },
          view());
    }
    if (const auto* random = asks<SpatialQuery::RandomPoint>()) {
      RandomPointProblem problem{random->region,
                                 random->areas.empty() ? AreaSet().set() : AreaSet(), random->seed};
      for (const uint32_t area : random->areas) problem.areas[area] = true;
      return std::visit([&](const auto& kind) { return MakeRandomPoint(kind, problem, allowance); },
                        view());
    }
    if (const auto* sight = asks<SpatialQuery::LineOfSight>()) {
      const SightProblem problem{origin_.position, sight->to, !sight->level_only,
                                 !sight->level_only && !query_.agent.ignores_doors};
      return std::visit([&](const auto& kind) { return MakeSight(kind, problem, allowance); },
                        view());
    }
    const auto* raycast = asks<SpatialQuery::Raycast>();
    const double tolerance = raycast == nullptr
                                 ? kInfinity
                                 : raycast->height_tolerance.value_or(kDefaultHeightTolerance);
    return std::visit(
        [&](const auto& kind) {
          return MakeRay(kind,
                         {origin_, RayEnd(kind.graph().up_axis()), query_.agent.radius, tolerance},
                         allowance);
        },
        view());
  }

  Spot RayEnd(UpAxis up) const {
    if (const auto* raycast = asks<SpatialQuery::Raycast>()) return ToSpot(raycast->to, up);
    const auto& advance = std::get<SpatialQuery::Advance>(query_.question);
    const Flat way = ToSpot(advance.direction, up).at;
    // The square of a tiny direction would be 0.
    const double scale = std::max(std::abs(way.x), std::abs(way.y));
    const Flat heading = Ray({}, {way.x / scale, way.y / scale}).heading;
    return {ToSpot(origin_.position, up).at + heading * advance.distance};
  }

  bool begun_ = false;
  Footing origin_;
  std::unique_ptr<Probe> probe_;
};

SpatialReply ReachReply(const PathReply& path) {
  SpatialReply reply;
  reply.outcome = path.outcome;
  reply.graph_version = path.graph_version;
  reply.origin = path.start;
  if (path.start) reply.goal = path.goal;
  reply.stats = path.stats;
  if (path.outcome == Outcome::kFound && path.start && path.goal) {
    reply.point = {path.goal->node, path.goal->position,
                   Distance(path.goal->position, path.start->position)};
  }
  return reply;
}

// Only a path proves "yes", and a path's job already asks the labels, the cache and the indexes.
std::unique_ptr<Job> MakeReachJob(Request<SpatialQuery, SpatialReply> request,
                                  const JobServices& services) {
  SpatialQuery& query = request.query;
  PathQuery path;
  static_cast<PathOptions&>(path) = query;
  path.graph = std::move(query.graph);
  path.start = query.origin;
  path.goals = {std::get<SpatialQuery::Reach>(query.question).goal};
  path.shape = PathShape::kCostOnly;
  path.max_expansions = services.limits.max_tree_nodes;
  Done<PathReply> done = [done = std::move(request.done)](const absl::StatusOr<PathReply>& reply) {
    if (!reply.ok()) return done(reply.status());
    done(ReachReply(*reply));
  };
  return MakeJob(Request<PathQuery, PathReply>{std::move(path), std::move(request.pinned),
                                               std::move(request.caller), std::move(done)},
                 services);
}

}  // namespace

std::unique_ptr<Job> MakeJob(Request<SpatialQuery, SpatialReply> request,
                             const JobServices& services) {
  if (std::holds_alternative<SpatialQuery::Reach>(request.query.question)) {
    return MakeReachJob(std::move(request), services);
  }
  return std::make_unique<SpatialJob>(std::move(request), services);
}

}  // namespace waypost
