#include "client/cli/trip.h"

#include <algorithm>
#include <optional>
#include <vector>

#include "client/cli/output/reply_text.h"
#include "common/status_macros.h"
#include "google/protobuf/util/json_util.h"

namespace waypost::cli {
namespace {

v1::PlanSpec SpecOf(const v1::PathQuery& query, const v1::RealTimeOptions& real_time) {
  v1::PlanSpec spec = MakePlan(query.graph(), query.start(), query.goals(0));
  // A plan takes each option of a query that it has a field for. The JSON mapping goes by name.
  v1::PathQuery options = query;
  options.clear_start();
  options.clear_graph();
  google::protobuf::util::JsonParseOptions lenient;
  lenient.ignore_unknown_fields = true;
  std::string json;
  v1::PlanSpec shared;
  if (google::protobuf::util::MessageToJsonString(options, &json).ok() &&
      google::protobuf::util::JsonStringToMessage(json, &shared, lenient).ok()) {
    spec.MergeFrom(shared);
  }
  if (real_time.ByteSizeLong() > 0) *spec.mutable_real_time() = real_time;
  return spec;
}

// A goal that stays on its node is not answered, so this leaves out such moves. The last is first.
absl::StatusOr<std::vector<v1::Location>> MovesOfGoal(Client& client, const v1::PathQuery& query) {
  std::vector<v1::Location> moves;
  std::optional<uint64_t> last;
  for (int i = 0; query.goals_size() > 1 && i < query.goals_size(); ++i) {
    v1::PathQuery probe = MakeQuery(query.graph(), query.goals(i), query.goals(i));
    *probe.mutable_agent() = query.agent();
    if (query.has_snap_distance()) probe.set_snap_distance(query.snap_distance());
    ASSIGN_OR_RETURN(const v1::PathReply reply, client.FindPath(probe));
    const auto node = reply.has_goal() ? std::optional(reply.goal().node()) : std::nullopt;
    if (std::exchange(last, node) != node && i > 0) moves.insert(moves.begin(), query.goals(i));
  }
  return moves;
}

absl::StatusOr<v1::PathReply> ReplyTo(const absl::StatusOr<Sequence>& command, Plans& plans,
                                      Client& client, Timeout timeout) {
  constexpr std::chrono::seconds kPause{1};
  RETURN_IF_ERROR(command.status());
  for (Timeout waited{0}; waited < timeout; waited += kPause) {
    for (v1::PlanUpdate& update : plans.WaitAndCollect(kPause)) {
      if (update.sequence() >= *command) return ToReply(std::move(update));
    }
    if (!plans.connected()) RETURN_IF_ERROR(client.DescribeServer().status());
  }
  return absl::DeadlineExceededError("the plan got no update in time");
}

}  // namespace

void Trip::Add(const v1::PathReply& reply) {
  outcome = reply.outcome();
  cost += reply.cost();
  legs += HasPath(reply) ? 1 : 0;
  expanded += reply.stats().expanded();
  search_nanos += reply.stats().search_nanos();
  held_bytes = std::max(held_bytes, reply.stats().held_bytes());
}

absl::StatusOr<Trip> Walk(Client& client, const CommonOptions& common, const v1::PathQuery& query,
                          const v1::RealTimeOptions& real_time) {
  constexpr AgentId kAgent = 1;
  if (query.has_timing() || query.goal_range() > 0 || query.partial() ||
      query.max_expansions() > 0) {
    return absl::FailedPreconditionError(
        "a walk by legs takes no timing, --goal-range, --partial or --max-expansions");
  }
  ASSIGN_OR_RETURN(const v1::GraphInfo graph, client.DescribeGraph(query.graph()));
  ASSIGN_OR_RETURN(std::vector<v1::Location> goal_moves, MovesOfGoal(client, query));
  const std::unique_ptr<Plans> plans = client.OpenPlans();
  const auto reply_to = [&](const absl::StatusOr<Sequence>& command) {
    return ReplyTo(command, *plans, client, common.client.timeout);
  };
  Trip trip;
  ASSIGN_OR_RETURN(v1::PathReply reply, reply_to(plans->Start(kAgent, SpecOf(query, real_time))));
  for (trip.Add(reply); reply.outcome() == v1::OUTCOME_PARTIAL; trip.Add(reply)) {
    const v1::PathPoint& end = *reply.points().rbegin();
    ASSIGN_OR_RETURN(reply, reply_to(plans->Move(kAgent, graph.has_grid() ? At(end.x(), end.y())
                                                                          : AtNode(end.node()))));
    if (goal_moves.empty()) continue;
    ASSIGN_OR_RETURN(reply, reply_to(plans->MoveGoal(kAgent, goal_moves.back())));
    goal_moves.pop_back();
  }
  return trip;
}

}  // namespace waypost::cli
