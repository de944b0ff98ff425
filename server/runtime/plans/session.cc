#include "server/runtime/plans/session.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/graph/limits.h"
#include "server/runtime/planner_choice.h"
#include "server/runtime/query_check.h"
#include "server/runtime/toolbox/toolbox.h"

namespace waypost {
namespace {

// Beyond one for each agent allowed, as when every start names a graph that is not there yet.
constexpr size_t kSpareRefusals = 1024;
// Each kind holds a view of the graph.
constexpr size_t kMostKindsPerGraph = 256;

// What a fresh search for the plan asks.
PathQuery QueryOf(const PlanSpec& spec) {
  PathQuery query;
  query.graph = spec.graph;
  query.start = spec.start;
  query.goals = {spec.goal};
  query.agent = spec.agent;
  query.planner = KeepsState(spec.planner) ? PlannerKind::kAuto : spec.planner;
  query.shape = spec.shape;
  query.snap_distance = spec.snap_distance;
  query.max_cost = spec.max_cost;
  query.surface_step = spec.surface_step;
  query.corner_distance = spec.corner_distance;
  query.prefer_connected = spec.prefer_connected;
  query.max_held_nodes = spec.max_held_nodes;
  query.clusters = spec.clusters;
  query.max_traced_nodes = spec.max_traced_nodes;
  return query;
}

absl::Status CheckPlan(const PathQuery& query, const std::shared_ptr<Snapshot>& snapshot,
                       const QueryLimits& limits) {
  if (query.shape == PathShape::kCostOnly) {
    return absl::InvalidArgumentError(
        "shape is cost only, but a plan needs points; choose another");
  }
  if (IsTimed(query.planner)) {
    return absl::FailedPreconditionError(
        "sipp and vehicle serve only path queries; every other planner serves plans");
  }
  RETURN_IF_ERROR(CheckLocation("goal", query.goals.front(), *snapshot));
  RETURN_IF_ERROR(CheckQuery(query, *snapshot, limits));
  if (query.planner != PlannerKind::kJps) return absl::OkStatus();
  // If this would take long, the plan's first search finds it out.
  const Pinned pinned{snapshot, snapshot->ProfileOf(query.agent)};
  return HasQuickView(pinned) ? CheckJumps(pinned.profile->view()) : absl::OkStatus();
}

class Session final : public PlanSession {
 public:
  Session(std::shared_ptr<SessionState> state, std::function<void()> on_close)
      : state_(std::move(state)), services_(state_->services), on_close_(std::move(on_close)) {}

  ~Session() override {
    on_close_();
    state_->closed = true;
    {
      const std::lock_guard lock(state_->news_mutex);
      state_->on_news = nullptr;
    }
    std::vector<std::shared_ptr<Roster::Member>> removed;  // Freed after the lock is let go.
    const std::lock_guard lock(state_->mutex);
    removed = state_->roster.RemoveAll();
  }

  absl::Status Apply(std::vector<PlanCommand> commands) override {
    const std::lock_guard turn(apply_mutex_);
    absl::Status result;
    for (const PlanCommand& command : commands) {
      absl::Status status =
          std::visit([&](const auto& what) { return Obey(command, what); }, command.command);
      if (!status.ok()) result = Refuse(command, std::move(status));
      if (!result.ok()) break;
    }
    // Even with nothing to plan, it is the job that tells the news.
    StartPlanJob(state_);
    return result;
  }

  std::vector<PlanUpdate> Take(size_t max_points) override {
    const std::lock_guard lock(state_->mutex);
    return state_->outbox.Take(max_points);
  }

  bool Settled() const override {
    const std::lock_guard lock(state_->mutex);
    return !state_->has_job && !state_->roster.has_work() && state_->outbox.empty();
  }

 private:
  absl::Status Refuse(const PlanCommand& command, absl::Status status) {
    const std::lock_guard lock(state_->mutex);
    const size_t refusals = state_->outbox.refusals();
    if (refusals >= services_.options.plans.max_agents_per_session + kSpareRefusals) {
      return absl::ResourceExhaustedError(absl::StrCat(
          refusals, " refused commands lie unread; read the replies, and send commands that hold"));
    }
    state_->outbox.Put(
        {command.agent_id, command.sequence, PlanReason::kRefused, std::move(status)});
    state_->has_news = true;
    return absl::OkStatus();
  }

  static absl::Status Obey(const PlanCommand& /*command*/, const absl::Status& unread) {
    if (!unread.ok()) return unread;
    return absl::InvalidArgumentError("the command is empty; set start, move, move_goal or stop");
  }

  absl::Status Obey(const PlanCommand& command, const PlanSpec& spec) {
    ASSIGN_OR_RETURN(std::shared_ptr<Snapshot> snapshot, services_.catalog.Find(spec.graph));
    PathQuery query = QueryOf(spec);
    RETURN_IF_ERROR(CheckPlan(query, snapshot, services_.options.limits));
    RETURN_IF_ERROR(CheckRealTime(spec.planner, spec.real_time));
    FillInToolboxQuery(services_.options.limits, query);
    ASSIGN_OR_RETURN(std::shared_ptr<Roster::Group> group, FindRoom(command.agent_id, spec));
    if (group == nullptr) group = std::make_shared<Roster::Group>(std::move(snapshot), spec.agent);
    auto member =
        std::make_shared<Roster::Member>(command.agent_id, spec, std::move(query), services_);
    member->orders = {spec.start, spec.goal, command.sequence};

    std::shared_ptr<Roster::Member> replaced;  // Freed after the lock is let go.
    const std::lock_guard lock(state_->mutex);
    if (state_->roster.Find(command.agent_id) == nullptr) RETURN_IF_ERROR(agents_.Grow());
    replaced = Remove(command.agent_id);
    state_->roster.Add(command.agent_id, std::move(member), std::move(group));
    return absl::OkStatus();
  }

  absl::Status Obey(const PlanCommand& command, const PlanCommand::Move& move) {
    return Place(command, "move", move.to, &Orders::start);
  }
  absl::Status Obey(const PlanCommand& command, const PlanCommand::MoveGoal& move) {
    return Place(command, "move_goal", move.to, &Orders::goal);
  }

  absl::Status Obey(const PlanCommand& command, const PlanCommand::Stop& /*stop*/) {
    std::shared_ptr<Roster::Member> stopped;  // Freed after the lock is let go.
    const std::lock_guard lock(state_->mutex);
    stopped = Remove(command.agent_id);
    if (stopped != nullptr) agents_.Shrink();
    return absl::OkStatus();
  }

  // Gives the group for a new plan, or null if it is the first of its kind.
  absl::StatusOr<std::shared_ptr<Roster::Group>> FindRoom(uint64_t id, const PlanSpec& spec) const {
    const std::lock_guard lock(state_->mutex);
    const Roster& roster = state_->roster;
    if (roster.size() >= services_.options.plans.max_agents_per_session &&
        roster.Find(id) == nullptr) {
      return absl::ResourceExhaustedError(
          absl::StrCat("the stream has ", roster.size(),
                       " agents, the most allowed; stop some or open another"));
    }
    std::shared_ptr<Roster::Group> group = roster.FindGroup(spec.graph, spec.agent);
    if (group != nullptr || roster.CountGroups(spec.graph) < kMostKindsPerGraph) return group;
    return absl::ResourceExhaustedError(
        absl::StrCat("the stream has ", kMostKindsPerGraph, " kinds of agent on \"", spec.graph,
                     "\", the most allowed; give agents a few classes of radius and costs"));
  }

  absl::Status Place(const PlanCommand& command, const char* field, const Location& location,
                     Location Orders::*end) {
    std::unique_lock lock(state_->mutex);
    Roster::Member* member = state_->roster.Find(command.agent_id);
    lock.unlock();
    if (member == nullptr) {
      return absl::NotFoundError(
          absl::StrCat("agent ", command.agent_id, " has no plan; send a start for it first"));
    }
    // While the graph is gone the agent still moves, so that its plan can resume from there.
    if (const auto snapshot = services_.catalog.Find(member->graph); snapshot.ok()) {
      RETURN_IF_ERROR(CheckLocation(field, location, **snapshot));
    } else if (const auto* position = std::get_if<Point>(&location)) {
      RETURN_IF_ERROR(CheckPoint(absl::StrCat(field, ".position").c_str(), *position));
    }
    lock.lock();
    member->orders.*end = location;
    member->orders.sequence = command.sequence;
    state_->roster.Touch(*member);
    return absl::OkStatus();
  }

  // Takes the state's lock held.
  std::shared_ptr<Roster::Member> Remove(uint64_t id) {
    std::shared_ptr<Roster::Member> member = state_->roster.Remove(id);
    if (member == nullptr) return nullptr;
    state_->outbox.WithdrawRoute(id);
    return member;
  }

  std::shared_ptr<SessionState> state_;
  PlanServices& services_;
  std::function<void()> on_close_;
  // Only its holder adds or removes members, so they stay put between its uses of the state's lock.
  std::mutex apply_mutex_;
  Quota::Hold agents_{services_.agents, ClientOf(state_->share)};
};

}  // namespace

std::unique_ptr<PlanSession> MakeSession(std::shared_ptr<SessionState> state,
                                         std::function<void()> on_close) {
  return std::make_unique<Session>(std::move(state), std::move(on_close));
}

}  // namespace waypost
