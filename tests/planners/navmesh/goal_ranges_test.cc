#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "server/formats/messages/graph_proto.h"
#include "tests/support/blocking_engine.h"
#include "tests/support/navmesh/square_mesh.h"
#include "tests/support/worlds.h"

namespace waypost::testing {
namespace {

TEST(GoalRangesTest, ManyRangesThatOverlapCostLittleMoreThanOne) {
  constexpr size_t kSide = 40;
  EngineOptions options;
  options.limits.max_tree_nodes = 10 * kSide * kSide;
  Engine engine(options);
  GraphAssembler assembler({});
  Require(assembler.Add(DrawMesh(std::vector(kSide, std::string(kSide, '.')))));
  engine.Put("world", std::move(assembler).Finish().value()).value();

  const Point start{395, 395};
  PathQuery query = Between(start, Point{100, 100});
  query.goal_range = 150;
  Dice dice(1);
  while (query.goals.size() < 1024)
    query.goals.push_back(Point{dice.Real(0, 100), dice.Real(0, 100)});
  for (const PlannerKind planner :
       {PlannerKind::kAStar, PlannerKind::kAnyAngle, PlannerKind::kAuto}) {
    query.planner = planner;
    const absl::StatusOr<PathReply> reply = Ask(engine, query);
    ASSERT_TRUE(reply.ok()) << reply.status();
    EXPECT_NEAR(reply->cost, Distance(start, Point{100, 100}) - 150, 1);
  }
  query.goal_range = 1e6;
  EXPECT_EQ(Ask(engine, query).value().cost, 0);
}

}  // namespace

}  // namespace waypost::testing
