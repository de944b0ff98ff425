#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "waypost/options.h"
#include "waypost/v1/plan_service.pb.h"

namespace waypost {

// The caller's own number for an agent.
using AgentId = uint64_t;
// Counts commands from 1. An update allows for every command to its agent up to its `sequence`.
using Sequence = uint64_t;

// Agents whose routes the server keeps right as they move and the world changes. It holds the
// latest that was said of each agent, and brings the server up to date with that, also after a lost
// connection. Its memory therefore follows the number of agents, however slow the server or the
// caller. Thread-safe; only WaitAndCollect waits. Destroying it ends the plans.
//
//   std::unique_ptr<waypost::Plans> plans = client.OpenPlans();
//   auto started = plans->Start(7, waypost::MakePlan("harbor", At(3, 4), At(60, 20)));
//   ...
//   for (const waypost::v1::PlanUpdate& update : plans->Collect()) { ... }  // Once a tick.
class Plans {
 public:
  virtual ~Plans() = default;

  // Registers an agent, or replaces its plan; no update for the old one follows. Fails with
  // RESOURCE_EXHAUSTED at ClientOptions::max_agents.
  //
  // If the server refuses the plan, an update says why, and the agent has none until a later
  // command mends it. When the cause may pass, as with a missing graph, it is also tried again.
  virtual absl::StatusOr<Sequence> Start(AgentId agent, v1::PlanSpec spec) = 0;
  // Both replace a move that is not yet sent, and fail with NOT_FOUND for an unknown agent.
  virtual absl::StatusOr<Sequence> Move(AgentId agent, v1::Location to) = 0;
  virtual absl::StatusOr<Sequence> MoveGoal(AgentId agent, v1::Location to) = 0;
  // As Move, for a plan with `timing`, which then departs at `time`. It has a body so that a class
  // of the caller's need not have it.
  virtual absl::StatusOr<Sequence> MoveAt(AgentId /*agent*/, const v1::Location& /*to*/,
                                          double /*time*/) {
    return absl::UnimplementedError("these plans take no time with a move");
  }
  // Forgets an agent; no update for it follows. False if it is unknown.
  virtual bool Stop(AgentId agent) = 0;

  // Takes each agent's latest route and latest refusal, if they are new. See ToReply.
  virtual std::vector<v1::PlanUpdate> Collect() = 0;
  // As Collect, but first waits until there is an update, there is no agent, or `limit` passes.
  virtual std::vector<v1::PlanUpdate> WaitAndCollect(Timeout limit) = 0;

  virtual size_t size() const = 0;
  // While false, nobody is keeping the routes right. The first Start opens the stream.
  virtual bool connected() const = 0;
};

}  // namespace waypost
