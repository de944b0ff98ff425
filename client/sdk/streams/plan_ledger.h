#pragma once

#include <cstddef>
#include <list>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/status/statusor.h"
#include "waypost/plans.h"

namespace waypost::sdk {

// Holds the latest that the caller said of each agent, and works out the commands that bring the
// server up to date with it. It has no clock, thread or network of its own. Not thread-safe.
class PlanLedger {
 public:
  explicit PlanLedger(size_t max_agents) : max_agents_(max_agents) {}

  // As in Plans.
  absl::StatusOr<Sequence> Start(AgentId id, v1::PlanSpec spec);
  absl::StatusOr<Sequence> Move(AgentId id, v1::Location to);
  absl::StatusOr<Sequence> MoveGoal(AgentId id, v1::Location to);
  absl::StatusOr<Sequence> MoveAt(AgentId id, v1::Location to, double time);
  bool Stop(AgentId id);
  std::vector<v1::PlanUpdate> TakeUpdates();

  // Marks a message's worth of commands as sent, and returns them; the longest waiting go first.
  v1::PlanRequest NextRequest();
  void Record(v1::PlanUpdate update);
  // After a stream has ended, marks every agent as to be started again.
  void Restore();
  // Tells every agent that the server turned the whole stream down.
  void RefuseAll(const absl::Status& error);
  // Starts again the agents that were refused for a cause that may have passed.
  void Retry();

  // The graph of the agent whose commands go first; empty if there is none.
  std::string NextGraph() const {
    return unsent_.empty() ? "" : agents_.at(unsent_.front()).spec.graph();
  }
  size_t size() const { return agents_.size(); }
  bool has_commands() const { return !unsent_.empty() || !stops_.empty(); }
  bool has_updates() const { return !updates_.empty(); }
  bool has_retries() const { return !retries_.empty(); }

 private:
  struct Agent {
    v1::PlanSpec spec;
    Sequence latest = 0;
    // The start that the server is working from. With 0, the next command must be a start.
    Sequence started = 0;
    // Unsent moves, or 0.
    Sequence moved = 0;
    Sequence goal_moved = 0;
    // Whether the server may hold a plan, even an old one, that a stop must end.
    bool on_server = false;
    // Why it has no plan, so that attempts that fail alike are reported once.
    absl::Status refusal;
    std::optional<std::list<AgentId>::iterator> place_in_unsent;
  };
  struct Updates {
    std::optional<v1::PlanUpdate> route;
    std::optional<v1::PlanUpdate> refusal;
  };

  absl::StatusOr<Agent*> Find(AgentId id);
  // Numbers a new command for the agent, and queues the agent if it is not waiting already.
  Sequence Queue(AgentId id, Agent& agent);
  // Adds the agent's unsent commands, and returns their size.
  static size_t AddCommands(AgentId id, Agent& agent, v1::PlanRequest& request);
  void RecordRefusedStart(Agent& agent, v1::PlanUpdate update);
  void ReportNoPlan(Agent& agent, v1::PlanUpdate update);

  const size_t max_agents_;
  Sequence last_sequence_ = 0;
  absl::flat_hash_map<AgentId, Agent> agents_;
  std::list<AgentId> unsent_;
  absl::flat_hash_set<AgentId> stops_;
  absl::flat_hash_set<AgentId> retries_;
  absl::flat_hash_map<AgentId, Updates> updates_;
};

}  // namespace waypost::sdk
