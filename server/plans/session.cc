#include "server/plans/session.h"

#include <utility>

#include "absl/strings/str_cat.h"
#include "common/mutex.h"
#include "common/status_macros.h"
#include "server/graph/limits.h"
#include "server/planners/planner_choice.h"
#include "server/queries/options_check.h"
#include "server/queries/query_check.h"

namespace waypost {
namespace {

// Beyond one for each agent allowed, as when every start names a graph that is not there yet.
constexpr size_t kSpareRefusals = 1024;
// Each kind holds a view of the graph.
constexpr size_t kMostKindsPerGraph = 256;

// What a fresh search for the plan asks.
PathQuery QueryOf(const PlanSpec& spec, const QueryLimits& limits) {
  PathQuery query{spec, spec.graph, spec.start, {spec.goal}};
  if (!InfoOf(spec.planner).serves_queries) query.planner = PlannerKind::kAuto;
  FillInOptions(limits, query);
  return query;
}

// What is kept between searches leads to one goal, and what is learned is shared with other plans.
absl::Status CheckPlanTakes(const PlanSpec& spec, const PlannerInfo& planner) {
  const bool by_legs = spec.clusters && spec.clusters->leg_by_leg;
  if ((spec.goal_range > 0 || spec.partial) && (!planner.serves_queries || by_legs)) {
    return absl::FailedPreconditionError(absl::StrCat(
        spec.partial ? "partial" : "goal_range", " is not for ",
        by_legs ? "clusters.leg_by_leg" : planner.name, "; choose auto, or leave it out"));
  }
  if (!spec.changes_graph() || !planner.takes(kRealTime)) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat(
      "zones and open_doors are not for ", planner.name, "; choose auto, or plan on an instance"));
}

absl::Status CheckPlan(const PlanSpec& spec, const std::shared_ptr<Snapshot>& snapshot,
                       const QueryLimits& limits) {
  if (spec.shape == PathShape::kCostOnly) {
    return absl::InvalidArgumentError(
        "shape is cost only, but a plan needs points; choose another");
  }
  const bool drives = spec.timing != nullptr && spec.timing->vehicle;
  const PlannerInfo& planner = InfoOf(drives ? PlannerKind::kVehicle : spec.planner);
  if (!planner.serves_plans) {
    return absl::FailedPreconditionError(
        absl::StrCat(planner.name, " serves only path queries; choose any planner but ",
                     ListPlanners([](const PlannerInfo& other) { return !other.serves_plans; })));
  }
  RETURN_IF_ERROR(CheckLocation("goal", spec.goal, *snapshot));
  RETURN_IF_ERROR(CheckLocation("start", spec.start, *snapshot));
  RETURN_IF_ERROR(CheckPathOptions(spec, *snapshot, limits));
  RETURN_IF_ERROR(CheckPlanTakes(spec, planner));
  if (!planner.needs_even_cost) return absl::OkStatus();
  // If this would take long, the plan's first search finds it out.
  const Pinned pinned{snapshot, snapshot->ViewFor(spec.agent)};
  return HasQuickView(pinned) ? CheckServes(planner, *pinned.indexed->versioned_view())
                              : absl::OkStatus();
}

class Session final : public PlanSession {
 public:
  Session(std::shared_ptr<SessionState> state, std::function<void()> on_close)
      : state_(std::move(state)), services_(state_->services), on_close_(std::move(on_close)) {}

  ~Session() override {
    on_close_();
    state_->closed = true;
    {
      const MutexLock lock(state_->news_mutex);
      state_->on_news = nullptr;
    }
    std::vector<std::shared_ptr<AgentTable::Member>> removed;  // Freed after the lock is let go.
    const MutexLock lock(state_->mutex);
    removed = state_->agent_table.RemoveAll();
  }

  absl::Status Apply(std::vector<PlanCommand> commands) override {
    const MutexLock turn(apply_mutex_);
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
    const MutexLock lock(state_->mutex);
    std::vector<PlanUpdate> taken = state_->outbox.Take(max_points);
    services_.updates_taken.fetch_add(taken.size(), std::memory_order_relaxed);
    return taken;
  }

  absl::Status failure() const override {
    return state_->failed ? NoMemoryForPlans() : absl::OkStatus();
  }

  bool Settled() const override {
    const MutexLock lock(state_->mutex);
    return !state_->has_job && !state_->agent_table.has_work() && state_->outbox.empty();
  }

 private:
  absl::Status Refuse(const PlanCommand& command, absl::Status status) {
    const MutexLock lock(state_->mutex);
    const size_t refusals = state_->outbox.refusals();
    if (refusals >= services_.options.max_agents_per_session + kSpareRefusals) {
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
    RETURN_IF_ERROR(CheckPlan(spec, snapshot, services_.limits));
    ASSIGN_OR_RETURN(std::shared_ptr<AgentTable::Group> group, FindRoom(command.agent_id, spec));
    if (group == nullptr)
      group = std::make_shared<AgentTable::Group>(std::move(snapshot), spec.agent);
    auto member = std::make_shared<AgentTable::Member>(command.agent_id, spec,
                                                       QueryOf(spec, services_.limits), services_);
    member->orders = {spec.start, spec.goal, command.sequence};

    std::shared_ptr<AgentTable::Member> replaced;  // Freed after the lock is let go.
    const MutexLock lock(state_->mutex);
    if (state_->agent_table.Find(command.agent_id) == nullptr) RETURN_IF_ERROR(agents_.Grow());
    replaced = Remove(command.agent_id);
    state_->agent_table.Add(command.agent_id, std::move(member), std::move(group));
    return absl::OkStatus();
  }

  absl::Status Obey(const PlanCommand& command, const PlanCommand::Move& move) {
    RETURN_IF_ERROR(CheckRange("time", move.time.value_or(0), -kLatestTime, kLatestTime));
    return Place(command, "move", move.to, &Orders::start, move.time);
  }
  absl::Status Obey(const PlanCommand& command, const PlanCommand::MoveGoal& move) {
    return Place(command, "move_goal", move.to, &Orders::goal);
  }

  absl::Status Obey(const PlanCommand& command, const PlanCommand::Stop& /*stop*/) {
    std::shared_ptr<AgentTable::Member> stopped;  // Freed after the lock is let go.
    const MutexLock lock(state_->mutex);
    stopped = Remove(command.agent_id);
    if (stopped != nullptr) agents_.Shrink();
    return absl::OkStatus();
  }

  // Gives the group for a new plan, or null if it is the first of its kind.
  absl::StatusOr<std::shared_ptr<AgentTable::Group>> FindRoom(uint64_t id,
                                                              const PlanSpec& spec) const {
    const MutexLock lock(state_->mutex);
    if (const size_t agents = state_->agent_table.size();
        agents >= services_.options.max_agents_per_session &&
        state_->agent_table.Find(id) == nullptr) {
      return absl::ResourceExhaustedError(absl::StrCat(
          "the stream has ", agents, " agents, the most allowed; stop some or open another"));
    }
    std::shared_ptr<AgentTable::Group> group =
        state_->agent_table.FindGroup(spec.graph, spec.agent);
    if (group != nullptr || state_->agent_table.CountGroups(spec.graph) < kMostKindsPerGraph)
      return group;
    return absl::ResourceExhaustedError(
        absl::StrCat("the stream has ", kMostKindsPerGraph, " kinds of agent on \"", spec.graph,
                     "\", the most allowed; give agents a few classes of radius and costs"));
  }

  absl::Status Place(const PlanCommand& command, const char* field, const Location& location,
                     Location Orders::*end, std::optional<double> time = {}) {
    MutexLock lock(state_->mutex);
    AgentTable::Member* member = state_->agent_table.Find(command.agent_id);
    lock.Unlock();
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
    lock.Lock();
    member->orders.*end = location;
    if (time) member->orders.time = time;
    member->orders.sequence = command.sequence;
    state_->agent_table.Touch(*member);
    return absl::OkStatus();
  }

  std::shared_ptr<AgentTable::Member> Remove(uint64_t id)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(state_->mutex) {
    std::shared_ptr<AgentTable::Member> member = state_->agent_table.Remove(id);
    if (member == nullptr) return nullptr;
    state_->outbox.WithdrawRoute(id);
    return member;
  }

  std::shared_ptr<SessionState> state_;
  PlanServices& services_;
  std::function<void()> on_close_;
  // Only its holder adds or removes members, so they stay put between its uses of the state's lock.
  Mutex apply_mutex_;
  // Used with the mutex of the state held.
  Quota::Hold agents_{services_.agents, ClientOf(state_->share)};
};

}  // namespace

std::unique_ptr<PlanSession> MakeSession(std::shared_ptr<SessionState> state,
                                         std::function<void()> on_close) {
  return std::make_unique<Session>(std::move(state), std::move(on_close));
}

}  // namespace waypost
