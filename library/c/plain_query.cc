#include "library/c/plain_query.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "library/c/boundary.h"
#include "server/api/reply_proto.h"
#include "server/catalog/catalog.h"
#include "server/graph/limits.h"
#include "server/queries/options_check.h"
#include "server/queries/query_check.h"
#include "server/queries/surface_answers.h"
#include "server/search/surface/slide.h"
#include "server/search/surface/surroundings.h"

namespace waypost::library {
namespace {

static_assert(WAYPOST_FOUND == int{v1::OUTCOME_FOUND} &&
              WAYPOST_PARTIAL == int{v1::OUTCOME_PARTIAL} &&
              WAYPOST_UNREACHABLE == int{v1::OUTCOME_UNREACHABLE} &&
              WAYPOST_BUDGET_EXHAUSTED == int{v1::OUTCOME_BUDGET_EXHAUSTED} &&
              WAYPOST_START_OFF_GRAPH == int{v1::OUTCOME_START_OFF_GRAPH} &&
              WAYPOST_GOAL_OFF_GRAPH == int{v1::OUTCOME_GOAL_OFF_GRAPH});

Point FromC(const waypost_point& point) { return {point.x, point.y, point.z}; }
waypost_point ToC(const Point& point) { return {point.x, point.y, point.z}; }

// As CheckPoint, but with no call for a point that is in order.
absl::Status CheckPlain(const char* field, const waypost_point& point) {
  const double sum = std::abs(point.x) + std::abs(point.y) + std::abs(point.z);
  return sum <= kMaxMagnitude ? absl::OkStatus() : CheckPoint(field, FromC(point));
}

template <typename Surface>
waypost_place ToC(const Surface& surface, const SurfacePlace& place) {
  return {ToC(ToPoint(place.spot, surface.up_axis())), surface.id(place.node)};
}

}  // namespace

PlainQuery::PlainQuery(std::shared_ptr<Mirror> mirror, PathQuery options)
    : mirror_(std::move(mirror)), parts_(mirror_->parts()), options_(std::move(options)) {}

absl::Status PlainQuery::Pin() {
  RETURN_IF_ERROR(parts_.Prepare(options_.graph, options_.min_version));
  const uint64_t generation = parts_.generation();
  ASSIGN_OR_RETURN(std::shared_ptr<Snapshot> snapshot, parts_.engine().Current(options_.graph));
  if (snapshot != pinned_.snapshot) {
    if (snapshot->version() < options_.min_version) {
      return VersionNotReached(options_.graph, snapshot->version(), options_.min_version);
    }
    const QueryLimits& limits = parts_.engine().options().limits;
    RETURN_IF_ERROR(CheckPathOptions(options_, *snapshot, limits));
    Pinned pinned{snapshot, snapshot->ViewFor(options_.agent)};
    if (options_.changes_graph()) {
      ASSIGN_OR_RETURN(pinned.indexed, WithZones(pinned, options_, limits));
    }
    view_ = &pinned.indexed->view();
    pinned_ = std::move(pinned);
  }
  generation_ = generation;
  return absl::OkStatus();
}

template <typename Find>
absl::Status PlainQuery::OnSurface(const char* question, const waypost_point& origin,
                                   waypost_answer& answer, Find find) {
  RETURN_IF_ERROR(CheckPlain("origin", origin));
  const Point asked = FromC(origin);
  // The answer may hold the origin, so it is written last.
  waypost_answer found{};
  found.header.stale = static_cast<int32_t>(parts_.stale());
  RETURN_IF_ERROR(Refresh());
  pinned_.snapshot->history().Touch();
  found.header.version = pinned_.snapshot->version();
  found.header.outcome = VisitSurface<int32_t>(*view_, [&](const auto& surface) -> int32_t {
    return find(surface, surface.view().graph().InPlane(asked), found);
  });
  if (found.header.outcome == 0) return NeedsSurface(question, *pinned_.snapshot);
  answer = found;
  return absl::OkStatus();
}

absl::Status PlainQuery::Height(const waypost_place& origin, waypost_answer& answer) {
  return OnSurface("a height", origin.position, answer,
                   [&](const auto& surface, const Point& at, waypost_answer& found) {
                     const Spot spot = ToSpot(at, surface.up_axis());
                     std::optional<SurfacePlace> floor = surface.On(origin.node, spot, kInfinity);
                     if (!floor) floor = FindNearestFloor(surface, spot);
                     if (!floor) return WAYPOST_START_OFF_GRAPH;
                     found.place = ToC(surface, *floor);
                     found.distance = std::abs(floor->spot.height - spot.height);
                     return WAYPOST_FOUND;
                   });
}

absl::Status PlainQuery::Slide(const waypost_place& origin, const waypost_point& target,
                               waypost_answer& answer) {
  RETURN_IF_ERROR(CheckPlain("target", target));
  return OnSurface("a slide", origin.position, answer,
                   [&](const auto& surface, const Point& at, waypost_answer& found) {
                     const std::optional<SurfacePlace> from =
                         RoughlyStandOn(surface, *view_, at, origin.node, options_.snap_distance);
                     if (!from) return WAYPOST_START_OFF_GRAPH;
                     const std::optional<SlideEnd> end =
                         waypost::Slide(surface, *from, ToSpot(FromC(target), surface.up_axis()).at,
                                        options_.agent.radius);
                     if (!end) return WAYPOST_BUDGET_EXHAUSTED;
                     found.place = ToC(surface, end->place);
                     found.normal = ToC(ToPoint({end->normal}, surface.up_axis()));
                     found.distance = Distance(end->place.spot, from->spot);
                     found.blocked = static_cast<int32_t>(end->blocked);
                     return WAYPOST_FOUND;
                   });
}

absl::Status PlainQuery::WallDistance(const waypost_place& origin, double max_distance,
                                      waypost_answer& answer) {
  if (!(max_distance >= 0)) return absl::InvalidArgumentError("max_distance must be 0 or more");
  return OnSurface(
      "a wall's distance", origin.position, answer,
      [&](const auto& surface, const Point& at, waypost_answer& found) {
        const std::optional<SurfacePlace> from =
            RoughlyStandOn(surface, *view_, at, origin.node, options_.snap_distance);
        if (!from) return WAYPOST_START_OFF_GRAPH;
        const std::optional<WallFinding> finding = FindNearestWall(surface, *from, max_distance);
        if (!finding) return WAYPOST_BUDGET_EXHAUSTED;
        found.distance = finding->distance;
        found.place = ToC(surface, *from);
        if (!finding->wall) return WAYPOST_FOUND;
        found.place = ToC(surface, {NodeAtWall(surface, *from, *finding->wall),
                                    {finding->wall->at, from->spot.height}});
        found.normal =
            ToC(ToPoint({finding->wall->NormalToward(from->spot.at)}, surface.up_axis()));
        found.blocked = 1;
        return WAYPOST_FOUND;
      });
}

template <typename Query>
Query PlainQuery::WithCommonOptions() const {
  Query query;
  query.graph = options_.graph;
  query.agent = options_.agent;
  query.min_version = options_.min_version;
  query.snap_distance = options_.snap_distance;
  query.zones = options_.zones;
  query.open_doors = options_.open_doors;
  return query;
}

absl::Status PlainQuery::Raycast(const waypost_point& origin, const waypost_point& target,
                                 waypost_answer& answer) {
  auto query = WithCommonOptions<SpatialQuery>();
  query.origin = FromC(origin);
  query.question = SpatialQuery::Raycast{FromC(target), {}};
  const bool stale = parts_.stale();
  ASSIGN_OR_RETURN(const SpatialReply reply, parts_.Ask(&Engine::QuerySpace, std::move(query)));
  const Snap end = reply.point.value_or(Snap());
  answer = {{reply.graph_version, ToProto(reply.outcome), static_cast<int32_t>(stale)},
            {ToC(end.position), end.node},
            ToC(reply.normal.value_or(Point())),
            end.distance,
            static_cast<int32_t>(reply.blocked)};
  return absl::OkStatus();
}

absl::Status PlainQuery::Nearest(const waypost_point& origin, waypost_answer& answer) {
  RETURN_IF_ERROR(CheckPlain("origin", origin));
  const bool stale = parts_.stale();
  RETURN_IF_ERROR(Refresh());
  RETURN_IF_ERROR(CheckLocation("origin", FromC(origin), *pinned_.snapshot));
  pinned_.snapshot->history().Touch();
  const std::optional<Snap> snap = DescribePlace(
      *view_, Locate(*view_, FromC(origin), options_.snap_distance.value_or(kInfinity)));
  answer = {};
  answer.header = {pinned_.snapshot->version(), snap ? WAYPOST_FOUND : WAYPOST_START_OFF_GRAPH,
                   static_cast<int32_t>(stale)};
  if (!snap) return absl::OkStatus();
  answer.place = {ToC(snap->position), snap->node};
  answer.distance = snap->distance;
  return absl::OkStatus();
}

absl::Status PlainQuery::FindPath(const waypost_point& start, const waypost_point& goal,
                                  std::span<waypost_corner> corners, waypost_path& path) {
  PathQuery query = options_;
  query.start = FromC(start);
  query.goals = {FromC(goal)};
  const bool stale = parts_.stale();
  ASSIGN_OR_RETURN(const PathReply reply, parts_.Ask(&Engine::FindPath, std::move(query)));
  path = {{reply.graph_version, ToProto(reply.outcome), static_cast<int32_t>(stale)},
          reply.cost,
          reply.points.size()};
  for (size_t i = 0; i < std::min(corners.size(), reply.points.size()); ++i) {
    const PathPoint& point = reply.points[i];
    corners[i] = {{ToC(point.position), point.node},
                  point.area,
                  point.needs,
                  static_cast<int32_t>(point.link)};
  }
  return absl::OkStatus();
}

absl::Status PlainQuery::Steer(const waypost_crowd_settings& settings,
                               std::span<const waypost_crowd_agent> agents,
                               std::span<waypost_steering> steps, waypost_header& header) {
  RETURN_IF_ERROR(CheckCount("agents", agents.size(),
                             parts_.engine().options().limits.max_crowd_agents,
                             "--max-crowd-agents"));
  auto query = WithCommonOptions<SteerQuery>();
  query.time_step = settings.time_step;
  query.time_horizon = settings.time_horizon;
  query.agent_height = settings.agent_height;
  query.max_neighbours = settings.max_neighbours;
  query.agents.reserve(agents.size());
  query.routes.reserve(2 * agents.size());
  for (const waypost_crowd_agent& agent : agents) {
    if (agent.route == nullptr && agent.route_size > 0)
      return absl::InvalidArgumentError("an agent's route is NULL");
    query.agents.push_back({FromC(agent.place.position), FromC(agent.velocity), agent.radius,
                            agent.max_speed, agent.stop_distance, agent.place.node, agent.priority,
                            agent.route_size});
    for (const waypost_point& point : std::span(agent.route, agent.route_size))
      query.routes.push_back(FromC(point));
  }
  const bool stale = parts_.stale();
  ASSIGN_OR_RETURN(const SteerReply reply, parts_.Ask(&Engine::Steer, std::move(query)));
  header = {reply.graph_version, WAYPOST_FOUND, static_cast<int32_t>(stale)};
  for (size_t i = 0; i < agents.size(); ++i) {
    const Steering& step = reply.agents[i];
    steps[i] = {step.error.ok() ? waypost_place{ToC(step.position), step.node} : agents[i].place,
                ToC(step.velocity),
                step.error.raw_code(),
                step.passed,
                static_cast<int32_t>(step.arrived),
                static_cast<int32_t>(step.lost)};
  }
  const auto failed =
      std::ranges::find_if(reply.agents, [](const Steering& step) { return !step.error.ok(); });
  if (failed != reply.agents.end()) {
    Fail(failed->error.code(),
         absl::StrCat("agents[", failed - reply.agents.begin(), "]: ", failed->error.message()));
  }
  return absl::OkStatus();
}

}  // namespace waypost::library
