#pragma once

// Plans, as the engine offers them. The fields mean what those of the same name in
// proto/waypost/v1/plan_service.proto mean. The engine checks every value, so callers only copy
// them.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"
#include "server/planners/path_query.h"

namespace waypost {

struct PlanSpec : PathOptions {
  std::string graph;
  Location start;
  Location goal;
};

struct PlanCommand {
  struct Move {
    Location to;
    std::optional<double> time = {};
  };
  struct MoveGoal {
    Location to;
  };
  struct Stop {};

  uint64_t agent_id = 0;
  uint64_t sequence = 0;
  // A status stands for a command that could not be read, and is sent back in its turn.
  std::variant<absl::Status, PlanSpec, Move, MoveGoal, Stop> command;
};

enum class PlanReason : uint8_t { kStarted = 1, kMoved, kGoalMoved, kBroken, kBettered, kRefused };

struct PlanUpdate {
  uint64_t agent_id = 0;
  uint64_t sequence = 0;
  PlanReason reason = PlanReason::kStarted;
  absl::StatusOr<PathReply> result;
};

inline absl::Status NoMemoryForPlans() {
  return absl::ResourceExhaustedError("the server has too little memory for these plans");
}

// The agents of one stream. It must not outlive the engine. Thread-safe, and no call waits for a
// search. Once it is destroyed its plans end, and its callback is not called again.
class PlanSession {
 public:
  virtual ~PlanSession() = default;

  // Fails with RESOURCE_EXHAUSTED, and the session is to be ended, once too many refusals lie
  // untaken.
  virtual absl::Status Apply(std::vector<PlanCommand> commands) = 0;
  // Takes updates that are ready, the oldest first, until they hold about `max_points` points. An
  // agent's route replaces any that was not taken, so updates never pile up.
  virtual std::vector<PlanUpdate> Take(size_t max_points) = 0;
  // Not OK once the session can serve its plans no longer, and is to be ended. That counts as news.
  virtual absl::Status failure() const = 0;

  // Whether every command, and every change to a graph so far, has had its effect and nothing is
  // left to take.
  virtual bool Settled() const = 0;
};

}  // namespace waypost
