// Plans that take the options of a path query.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <optional>

#include "tests/support/blocking_engine.h"
#include "tests/support/blocking_plans.h"
#include "tests/support/edit_model.h"
#include "tests/support/oracle.h"

namespace waypost::testing {
namespace {

uint64_t EditWorld(Engine& engine, std::vector<Edit> edits) {
  EditRequest request;
  request.name = "world";
  request.edits = std::move(edits);
  return engine.Edit(request).value().version;
}

// After each edit, the route that the agent was last sent must be as good as a new query's, and
// legal in a model of the world.
TEST(PlanOptionsTest, KeepUpWithQueriesUnderRandomEdits) {
  int partial = 0;
  for (uint64_t seed = 1; seed <= 300; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const Graph graph = RandomGrid(dice);
    Engine engine;
    engine.Put("world", graph).value();
    EditModel model(graph);
    for (int i = 0; i < 4; ++i) EditWorld(engine, model.EditAtRandom(dice));
    const EditModel::Circumstances circumstances = model.RandomCircumstances(dice);
    PlanSpec spec = PlanBetween(model.AnyNode(dice), model.AnyNode(dice));
    spec.agent.ignores_doors = circumstances.ignores_doors;
    spec.zones = circumstances.zones;
    spec.open_doors = circumstances.open_doors;
    spec.shape = PathShape::kEveryNode;
    spec.partial = dice.Chance(0.5);
    spec.goal_range = dice.Chance(0.5) ? dice.Real(0, 4) : 0;
    PathQuery query = Between(spec.start, spec.goal);
    static_cast<PathOptions&>(query) = spec;
    BlockingPlans plans(engine);
    plans.Send(1, spec);
    absl::StatusOr<PathReply> held;
    for (int round = 0; round < 10; ++round, EditWorld(engine, model.EditAtRandom(dice))) {
      for (PlanUpdate& update : plans.Settle()) held = std::move(update.result);
      const absl::StatusOr<PathReply> fresh = Ask(engine, query);
      // A door that it names may have been removed.
      if (!fresh.ok()) continue;
      ASSERT_TRUE(held.ok()) << round << ": " << held.status();
      ASSERT_EQ(held->outcome, fresh->outcome) << round;
      if (held->points.empty()) continue;
      const Graph now = model.Build(circumstances);
      const Oracle oracle(now, spec.agent);
      // A route is not sent again for its labels alone, so those are not looked at.
      double walked = 0;
      for (size_t i = 1; i < held->points.size(); ++i) {
        walked += oracle.CheapestMove(oracle.NodeOf(held->points[i - 1]),
                                      oracle.NodeOf(held->points[i]), held->points[i].link);
      }
      ASSERT_NE(walked, kInfinity) << round;
      if (held->outcome == Outcome::kFound) {
        ASSERT_NEAR(walked, fresh->cost, 1e-6 * (1 + fresh->cost)) << round;
        continue;
      }
      ++partial;
      NodeId goal = 0;
      while (oracle.id(goal) != std::get<uint64_t>(spec.goal)) ++goal;
      ASSERT_NEAR(Distance(held->points.back().position, oracle.position(goal)),
                  Distance(fresh->points.back().position, oracle.position(goal)), 1e-9)
          << round;
    }
  }
  EXPECT_GT(partial, 100);
}

TEST(PlanOptionsTest, APartialPlanGoesOnFromWhereItsLimitEnded) {
  Engine engine;
  engine.Put("world", DrawGrid({".........."})).value();
  PlanSpec spec = PlanBetween(uint64_t{0}, uint64_t{9});
  spec.partial = true;
  spec.max_cost = 4;
  BlockingPlans plans(engine);
  plans.Send(1, spec);
  for (const double end : {4, 8, 9}) {
    const Point reached = plans.Settle().at(0).result.value().points.back().position;
    EXPECT_EQ(reached.x, end);
    plans.Send(1, PlanCommand::Move{reached});
  }
}

class TimedPlanTest : public ::testing::Test {
 protected:
  TimedPlanTest() { engine_.Put("world", DrawGrid({"....."})).value(); }

  // The move from the second cell to the third is open for one second in every ten.
  void PutGate(double opens) {
    Timetable gate;
    gate.from = uint64_t{1};
    gate.to = uint64_t{2};
    gate.openings.windows = {{opens, opens + 1}};
    gate.openings.period = 10;
    EditWorld(engine_, {PutTimetable{"gate", gate}});
  }

  std::optional<double> NewArrival() {
    const std::vector<PlanUpdate> updates = plans_.Settle();
    return updates.empty() ? std::nullopt : updates.back().result.value().arrival;
  }

  Engine engine_;
  BlockingPlans plans_{engine_};
};

TEST_F(TimedPlanTest, FollowsStoredTimetablesAndTheClock) {
  PutGate(5);
  PlanSpec spec = PlanBetween(uint64_t{0}, uint64_t{4});
  spec.timing = std::make_shared<Timing>();
  plans_.Send(1, spec);
  EXPECT_EQ(NewArrival(), 8);
  plans_.Send(1, PlanCommand::Move{uint64_t{1}, 1});
  EXPECT_EQ(NewArrival(), std::nullopt);
  plans_.Send(1, PlanCommand::Move{uint64_t{1}, 7});
  EXPECT_EQ(NewArrival(), 18);
  PutGate(8);
  EXPECT_EQ(NewArrival(), 11);
  EditWorld(engine_, {RemoveTimetable{"gate"}});
  EXPECT_EQ(NewArrival(), 10);
}

TEST_F(TimedPlanTest, OnlyTimedQueriesObeyStoredTimetables) {
  PutGate(5);
  PathQuery query = Between(uint64_t{0}, uint64_t{4});
  EXPECT_EQ(Ask(engine_, query)->cost, 4);
  query.timing = std::make_shared<Timing>();
  EXPECT_EQ(Ask(engine_, query)->arrival, 8);
}

}  // namespace
}  // namespace waypost::testing
