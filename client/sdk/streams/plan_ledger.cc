#include "client/sdk/streams/plan_ledger.h"

#include <algorithm>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "client/sdk/upload_sink.h"
#include "common/status_macros.h"
#include "waypost/answer.h"

namespace waypost::sdk {
namespace {

constexpr int kCommandsPerRequest = 1024;

v1::PlanCommand& AddCommand(AgentId id, Sequence sequence, v1::PlanRequest& request) {
  v1::PlanCommand& command = *request.add_commands();
  command.set_agent_id(id);
  command.set_sequence(sequence);
  return command;
}

bool MayPass(const absl::Status& refusal) {
  return absl::IsNotFound(refusal) || absl::IsResourceExhausted(refusal) ||
         absl::IsUnavailable(refusal);
}

}  // namespace

absl::StatusOr<Sequence> PlanLedger::Start(AgentId id, v1::PlanSpec spec) {
  if (agents_.size() >= max_agents_ && !agents_.contains(id)) {
    return absl::ResourceExhaustedError(
        absl::StrCat(agents_.size(), " agents have plans; stop some or raise max_agents"));
  }
  Agent& agent = agents_[id];
  agent.spec = std::move(spec);
  agent.started = 0;
  agent.refusal = absl::OkStatus();
  updates_.erase(id);
  return Queue(id, agent);
}

absl::StatusOr<Sequence> PlanLedger::Move(AgentId id, v1::Location to) {
  ASSIGN_OR_RETURN(Agent* const agent, Find(id));
  *agent->spec.mutable_start() = std::move(to);
  return agent->moved = Queue(id, *agent);
}

absl::StatusOr<Sequence> PlanLedger::MoveGoal(AgentId id, v1::Location to) {
  ASSIGN_OR_RETURN(Agent* const agent, Find(id));
  *agent->spec.mutable_goal() = std::move(to);
  return agent->goal_moved = Queue(id, *agent);
}

absl::StatusOr<Sequence> PlanLedger::MoveAt(AgentId id, v1::Location to, double time) {
  ASSIGN_OR_RETURN(Agent* const agent, Find(id));
  if (!agent->spec.has_timing()) {
    return absl::InvalidArgumentError("a move takes a time only if its plan has timing");
  }
  agent->spec.mutable_timing()->set_departure(time);
  return Move(id, std::move(to));
}

bool PlanLedger::Stop(AgentId id) {
  const auto entry = agents_.extract(id);
  if (entry.empty()) return false;
  const Agent& agent = entry.mapped();
  if (agent.place_in_unsent) unsent_.erase(*agent.place_in_unsent);
  if (agent.on_server) stops_.insert(id);
  retries_.erase(id);
  updates_.erase(id);
  return true;
}

std::vector<v1::PlanUpdate> PlanLedger::TakeUpdates() {
  std::vector<v1::PlanUpdate> taken;
  taken.reserve(updates_.size());
  for (auto& [id, updates] : updates_) {
    auto& [first, second] = updates;
    if (first && second && first->sequence() > second->sequence()) std::swap(first, second);
    if (first) taken.push_back(*std::move(first));
    if (second) taken.push_back(*std::move(second));
  }
  updates_.clear();
  return taken;
}

v1::PlanRequest PlanLedger::NextRequest() {
  v1::PlanRequest request;
  const auto has_room = [&] { return request.commands_size() < kCommandsPerRequest; };
  // Stops go first, since an agent may have been started again after its stop.
  for (auto stop = stops_.begin(); stop != stops_.end() && has_room(); stops_.erase(stop++)) {
    AddCommand(*stop, last_sequence_, request).set_stop(true);
  }
  for (size_t bytes = 0; !unsent_.empty() && has_room() && bytes < kMessageBytes;) {
    bytes += AddCommands(unsent_.front(), agents_.at(unsent_.front()), request);
    unsent_.pop_front();
  }
  return request;
}

void PlanLedger::Record(v1::PlanUpdate update) {
  const AgentId id = update.agent_id();
  const auto entry = agents_.find(id);
  if (entry == agents_.end()) return;
  Agent& agent = entry->second;
  if (agent.started == 0 || update.sequence() < agent.started) return;  // It is for an old plan.

  if (update.reason() != v1::PLAN_REASON_REFUSED) {
    agent.refusal = absl::OkStatus();
    updates_[id].route = std::move(update);
  } else if (update.sequence() == agent.started) {
    RecordRefusedStart(agent, std::move(update));
  } else {
    updates_[id].refusal = std::move(update);
  }
}

void PlanLedger::Restore() {
  stops_.clear();
  for (auto& [id, agent] : agents_) {
    agent.started = 0;
    agent.on_server = false;
    Queue(id, agent);
  }
}

void PlanLedger::RefuseAll(const absl::Status& error) {
  v1::PlanUpdate update;
  update.set_reason(v1::PLAN_REASON_REFUSED);
  update.mutable_error()->set_code(error.raw_code());
  update.mutable_error()->set_message(std::string(error.message()));
  for (auto& [id, agent] : agents_) {
    update.set_agent_id(id);
    update.set_sequence(agent.latest);
    ReportNoPlan(agent, update);
  }
}

void PlanLedger::Retry() {
  for (const AgentId id : std::exchange(retries_, {})) Queue(id, agents_.at(id));
}

absl::StatusOr<PlanLedger::Agent*> PlanLedger::Find(AgentId id) {
  const auto entry = agents_.find(id);
  if (entry != agents_.end()) return &entry->second;
  return absl::NotFoundError(absl::StrCat("agent ", id, " has no plan; start one first"));
}

Sequence PlanLedger::Queue(AgentId id, Agent& agent) {
  if (!agent.place_in_unsent) agent.place_in_unsent = unsent_.insert(unsent_.end(), id);
  retries_.erase(id);
  return agent.latest = ++last_sequence_;
}

size_t PlanLedger::AddCommands(AgentId id, Agent& agent, v1::PlanRequest& request) {
  agent.place_in_unsent.reset();
  const Sequence moved = std::exchange(agent.moved, 0);
  const Sequence goal_moved = std::exchange(agent.goal_moved, 0);
  if (agent.started == 0) {
    agent.started = agent.latest;
    agent.on_server = true;
    *AddCommand(id, agent.started, request).mutable_start() = agent.spec;
    return agent.spec.ByteSizeLong();
  }
  for (const Sequence sequence : {std::min(moved, goal_moved), std::max(moved, goal_moved)}) {
    if (sequence == 0) continue;
    v1::PlanCommand& command = AddCommand(id, sequence, request);
    if (sequence == moved) {
      *command.mutable_move() = agent.spec.start();
      if (agent.spec.has_timing()) command.set_time(agent.spec.timing().departure());
    } else {
      *command.mutable_move_goal() = agent.spec.goal();
    }
  }
  return 0;  // Moves are too small to fill a message.
}

void PlanLedger::RecordRefusedStart(Agent& agent, v1::PlanUpdate update) {
  const AgentId id = update.agent_id();
  const bool said_more = agent.latest > agent.started;
  agent.started = 0;
  // The server would go on with the plan that this one was to replace.
  agent.on_server = false;
  stops_.insert(id);
  ReportNoPlan(agent, std::move(update));
  if (said_more) {
    Queue(id, agent);
  } else if (MayPass(agent.refusal)) {
    retries_.insert(id);
  }
}

void PlanLedger::ReportNoPlan(Agent& agent, v1::PlanUpdate update) {
  absl::Status refusal = ToStatus(update.error());
  if (refusal == agent.refusal) return;
  agent.refusal = std::move(refusal);
  Updates& updates = updates_[update.agent_id()];
  updates.refusal = std::move(update);
}

}  // namespace waypost::sdk
