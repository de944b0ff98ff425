// Square units on grids. The oracle's tests give their random agents sizes too.

#include <gmock/gmock.h>

#include "tests/support/blocking_engine.h"
#include "tests/support/worlds.h"

namespace waypost::testing {
namespace {

using ::testing::HasSubstr;

TEST(UnitSizeTest, AUnitOfTwoGoesRoundAGapOfOne) {
  Engine engine;
  engine.Put("world", DrawGrid({"..#..", ".....", "..#..", ".....", "....."})).value();
  Agent unit;
  unit.size = 2;
  ASSERT_EQ(engine.BuildHierarchy("world", unit).value().state, IndexState::kReady);
  for (const PlannerKind planner :
       {PlannerKind::kAuto, PlannerKind::kHierarchical, PlannerKind::kAStar, PlannerKind::kJps,
        PlannerKind::kDijkstra, PlannerKind::kIda}) {
    PathQuery query = Between(Point{0, 0}, Point{3, 0}, planner);
    EXPECT_LT(Ask(engine, query).value().cost, 5);
    query.agent = unit;
    for (const PathShape shape : {PathShape::kTurningPoints, PathShape::kSmoothed}) {
      query.shape = shape;
      EXPECT_EQ(Ask(engine, query).value().cost, 9);
    }
  }
}

TEST(UnitSizeTest, CutsNoCornerWhateverTheGridAllows) {
  GridSettings settings;
  settings.corner_rule = CornerRule::kCutBoth;
  Engine engine;
  engine.Put("world", DrawGrid({"..#", "...", "#.."}, settings)).value();
  PathQuery query = Between(Point{0, 0}, Point{1, 1});
  query.agent.size = 2;
  EXPECT_EQ(Ask(engine, query).value().outcome, Outcome::kUnreachable);
}

TEST(UnitSizeTest, AllOfAUnitKeepsClearOfMovingObstacles) {
  Engine engine;
  engine.Put("world", DrawGrid({"............", "............", "............"})).value();
  PathQuery query = Between(Point{0, 0}, Point{9, 0}, PlannerKind::kSipp);
  Timing timing;
  timing.obstacles.push_back({0.4, {{0, {6, 2}}, {30, {6, 2}}}, false});
  query.timing = std::make_shared<const Timing>(timing);
  EXPECT_EQ(Ask(engine, query).value().cost, 9);
  query.agent.size = 3;
  EXPECT_GT(Ask(engine, query).value().cost, 30);
}

TEST(UnitSizeTest, RefusesWhatItCannotMean) {
  Engine engine;
  Dice dice(1);
  engine.Put("world", DrawGrid({"..", ".."})).value();
  engine.Put("roads", RandomWaypoints(dice)).value();
  const auto refusal = [&](const char* graph, uint32_t size, double radius) {
    Agent agent;
    agent.size = size;
    agent.radius = radius;
    return std::string(engine.BuildHierarchy(graph, agent).status().message());
  };
  EXPECT_THAT(refusal("world", 129, 0), HasSubstr("agent.size"));
  EXPECT_THAT(refusal("world", 2, 1), HasSubstr("cannot go with agent.radius"));
  EXPECT_THAT(refusal("roads", 2, 0), HasSubstr("only to grids"));
  EXPECT_EQ(refusal("world", 128, 0), "");
}

}  // namespace
}  // namespace waypost::testing
