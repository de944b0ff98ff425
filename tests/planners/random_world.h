#pragma once

#include <gmock/gmock.h>

#include <optional>

#include "tests/support/blocking_engine.h"
#include "tests/support/blocking_plans.h"
#include "tests/support/edit_model.h"
#include "tests/support/oracle.h"

namespace waypost::testing {

// With no time in a slice, every search pauses as often as it can.
EngineOptions Restless();

::testing::Matcher<absl::Status> IsRefusal(absl::StatusCode code, const std::string& text);

// The graph "world", a grid for an even seed and a waypoint graph for an odd one, and an agent.
class RandomWorld {
 public:
  RandomWorld(Engine& engine, uint64_t seed);

  Dice& dice() { return dice_; }
  const Oracle& oracle() const { return *oracle_; }
  bool on_grid() const { return std::holds_alternative<Grid>(*graph_); }
  void Edit();

  // Between two places where the agent can stand, if it finds such.
  std::optional<PathQuery> AnyQuery(PlannerKind planner);
  // In the oracle; kNoNode if it is gone.
  NodeId NodeAt(const Location& id) const;
  // Infinite if there is no path.
  double Cheapest(const Location& from, const Location& to) const;
  // That the path starts at `from`, can be walked, and costs what it says. Gives where it ends.
  uint64_t ExpectWalk(const PathReply& reply, const Location& from,
                      PathShape shape = PathShape::kTurningPoints) const;
  // That, and that it reaches the goal within its bound; or that there is rightly none.
  void ExpectAnswer(const PathQuery& query, const PathReply& reply) const;

 private:
  Engine& engine_;
  Dice dice_;
  std::optional<Graph> graph_;
  EditModel model_;
  Agent agent_;
  std::optional<Oracle> oracle_;
};

// The one update that is due.
PathReply NextReply(BlockingPlans& plans);

}  // namespace waypost::testing
