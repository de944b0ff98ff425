#include <algorithm>
#include <optional>
#include <span>

#include "absl/strings/str_cat.h"
#include "server/graph/limits.h"
#include "server/queries/jobs.h"
#include "server/queries/query_check.h"
#include "server/queries/surface_answers.h"
#include "server/search/steering/avoidance.h"
#include "server/search/steering/route_follower.h"

namespace waypost {
namespace {

constexpr size_t kMostRoutePoints = 64;

CrowdSettings SettingsOf(const SteerQuery& query) {
  return {
      .time_step = query.time_step,
      .time_horizon = std::max(query.time_horizon == 0 ? 1.5 : query.time_horizon, query.time_step),
      .agent_height = query.agent_height == 0 ? 2 : query.agent_height,
      .max_neighbours = query.max_neighbours == 0 ? 6 : query.max_neighbours};
}

absl::Status CheckCrowdAgent(const CrowdAgent& agent, std::span<const Point> route) {
  RETURN_IF_ERROR(CheckPoint("position", agent.position));
  RETURN_IF_ERROR(CheckPoint("velocity", agent.velocity));
  RETURN_IF_ERROR(CheckFactor("radius", agent.radius));
  RETURN_IF_ERROR(CheckRange("max_speed", agent.max_speed, 0, kMaxFactor));
  RETURN_IF_ERROR(CheckCost("stop_distance", agent.stop_distance));
  if (route.size() > kMostRoutePoints) {
    return absl::InvalidArgumentError(absl::StrCat(
        "route has ", route.size(), " points; send only the next ", kMostRoutePoints, " or fewer"));
  }
  for (const Point& point : route) RETURN_IF_ERROR(CheckPoint("route", point));
  return absl::OkStatus();
}

// Places the agents and finds their wishes, has them avoid each other, and moves them.
class SteerJob final : public QueryJob<SteerQuery, SteerReply> {
 public:
  using QueryJob::QueryJob;

  // It keeps nothing in the scratch.
  void Restart() override {}

 private:
  // What is kept of an agent beside its body.
  struct Member {
    size_t index = 0;
    NodeId node = kNoNode;
    double aim_height = 0;
  };

  absl::StatusOr<Progress> Advance(Scratch& /*scratch*/, Clock::time_point pause_at) override {
    if (reply_.agents.empty()) {
      RETURN_IF_ERROR(ApplyOwnZones());
      reply_.agents.resize(query_.agents.size());
      bodies_.reserve(query_.agents.size());
      members_.reserve(query_.agents.size());
    }
    const bool done = VisitSurface<bool>(view(), [&](const auto& surface) {
      if (!InSlices(admitted_, query_.agents.size(), pause_at,
                    [&](size_t i) { Admit(surface, i); }))
        return false;
      if (!avoidance_) avoidance_.emplace(bodies_, walls_, settings_);
      return avoidance_->Continue(pause_at) &&
             InSlices(moved_, bodies_.size(), pause_at,
                      [&](size_t i) { Move(surface, i, avoidance_->velocity(i)); });
    });
    return done ? Progress::kDone : Progress::kPaused;
  }

  // Gives false if it paused.
  template <typename Work>
  static bool InSlices(size_t& next, size_t count, Clock::time_point pause_at, Work work) {
    constexpr size_t kBetweenClocks = 8;
    while (next < count) {
      work(next++);
      if (next % kBetweenClocks == 0 && Clock::now() >= pause_at) return false;
    }
    return true;
  }

  template <typename Surface>
  void Admit(const Surface& surface, size_t index) {
    const CrowdAgent& agent = query_.agents[index];
    const auto points = std::span(query_.routes).subspan(route_points_, agent.route_size);
    route_points_ += points.size();
    Steering& steering = reply_.agents[index];
    steering.error = CheckCrowdAgent(agent, points);
    if (!steering.error.ok()) return;
    const double snap = query_.snap_distance.value_or(settings_.agent_height + agent.radius);
    const std::optional<SurfacePlace> place =
        StandOn(surface, view(), agent.position, agent.node, snap);
    if (!place) {
      steering.error = absl::OutOfRangeError(
          absl::StrCat("position is more than ", snap,
                       " from ground that the agent can use; move it, or raise snap_distance"));
      return;
    }
    const UpAxis up = surface.up_axis();
    Body& body = bodies_.emplace_back(Body{.spot = place->spot,
                                           .velocity = ToSpot(agent.velocity, up).at,
                                           .wish = {},
                                           .goal = place->spot.at,
                                           .radius = agent.radius,
                                           .max_speed = agent.max_speed,
                                           .priority = agent.priority});
    // A straight walk from a side or a corner might leave by the wrong polygon.
    if (!surface.Holds(place->node, body.spot.at)) {
      body.spot.at = Between(body.spot.at, surface.Centre(place->node), 1e-5);
    }
    route_.clear();
    for (const Point& point : points)
      route_.push_back(ToSpot(surface.view().graph().InPlane(point), up));
    RouteFollower follower(surface, settings_, place->node, body);
    const RouteProgress progress = follower.Follow(route_, agent.stop_distance);
    follower.KeepOffWalls(walls_);
    steering.passed = progress.passed;
    steering.arrived = progress.arrived;
    steering.lost = progress.lost;
    members_.push_back({index, place->node, progress.aim_height});
  }

  template <typename Surface>
  void Move(const Surface& surface, size_t body, Flat velocity) {
    const Member& member = members_[body];
    SurfacePlace place{member.node, bodies_[body].spot};
    const Flat to = place.spot.at + velocity * settings_.time_step;
    const NodeId node = to == place.spot.at
                            ? kNoNode
                            : surface.Walk(member.node, place.spot.at, {to, member.aim_height});
    if (node != kNoNode) place = {node, surface.Clamp(node, to)};
    Steering& steering = reply_.agents[member.index];
    steering.velocity = ToPoint({node == kNoNode ? Flat() : velocity}, surface.up_axis());
    steering.position = ToPoint(place.spot, surface.up_axis());
    steering.node = surface.id(place.node);
  }

  const CrowdSettings settings_ = SettingsOf(query_);
  size_t admitted_ = 0;
  size_t route_points_ = 0;
  size_t moved_ = 0;
  std::vector<Spot> route_;
  // For the agents that have no error.
  std::vector<Body> bodies_;
  std::vector<Member> members_;
  std::vector<VelocityLimit> walls_;
  std::optional<Avoidance> avoidance_;
};

}  // namespace

absl::Status CheckQuery(const SteerQuery& query, const Snapshot& snapshot,
                        const QueryLimits& limits) {
  RETURN_IF_ERROR(NeedsSurface("steering", snapshot));
  RETURN_IF_ERROR(
      CheckCount("agents", query.agents.size(), limits.max_crowd_agents, "--max-crowd-agents"));
  RETURN_IF_ERROR(CheckRange("time_step", query.time_step, 1e-3, 10));
  RETURN_IF_ERROR(CheckRange("time_horizon", query.time_horizon, 0, 60));
  RETURN_IF_ERROR(CheckRange("max_neighbours", query.max_neighbours, 0, NeighbourFinder::kMost));
  RETURN_IF_ERROR(CheckRange("agent_height", query.agent_height, 0, kMaxFactor));
  return CheckOptionValues(query, snapshot);
}

std::unique_ptr<Job> MakeJob(Request<SteerQuery, SteerReply> request, const JobServices& services) {
  return std::make_unique<SteerJob>(std::move(request), services);
}

}  // namespace waypost
