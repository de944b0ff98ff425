// A `max_cost` bounds the work on a navmesh, and refuses no path that it affords.

#include "server/graph/navmesh/builder/mesh_builder.h"
#include "tests/planners/navmesh/world_fixture.h"
#include "tests/support/blocking_engine.h"

namespace waypost::testing {
namespace {

// Squares of 100 in a row.
Navmesh RowOfSquares(int count, double from = 0) {
  MeshBuilder builder(UpAxis::kZ);
  for (int i = 0; i < count; ++i) {
    const double x = from + 100 * i;
    Require(builder.AddPolygon(
        std::vector<Point>{{x, from}, {x + 100, from}, {x + 100, from + 100}, {x, from + 100}}));
  }
  builder.JoinEqualSides();
  return std::move(builder).Build().value();
}

TEST(MeshCapsTest, APartialPathMayAffordNextToNothing) {
  for (const double from : {0.0, 50'000.0}) {
    Engine engine;
    engine.Put("world", RowOfSquares(1, from)).value();
    const Point start{from + 1, from + 2};
    for (const double cap : {1e-300, 1e-9, 1e-3}) {
      PathQuery query = Between(start, Point{from + 99, from + 2}, PlannerKind::kDijkstra);
      query.partial = true;
      query.max_cost = cap;
      const PathReply reply = Ask(engine, query).value();
      ASSERT_EQ(reply.outcome, Outcome::kPartial);
      EXPECT_LE(Distance(reply.points.at(reply.points.size() - 1).position, start), cap + 1e-9);
    }
  }
}

TEST(MeshCapsTest, KeptSearchesStopNearTheCapAndMissNoPathWithinIt) {
  Engine engine(OptionsWithIndex(false));
  engine.Put("world", RowOfSquares(2000)).value();
  for (const PlannerKind planner :
       {PlannerKind::kLpa, PlannerKind::kDStarLite, PlannerKind::kFlowField}) {
    SCOPED_TRACE(PlannerWord(planner));
    const auto route_to = [&](double x) {
      BlockingPlans plans(engine);
      PlanSpec spec = PlanBetween(Point{99, 1}, Point{x, 1}, planner);
      spec.max_cost = 5;
      return FirstRoute(plans, spec);
    };
    // The centres are 100 apart.
    EXPECT_NEAR(route_to(101).cost, 2, 1e-9);
    const PathReply far = route_to(199'000);
    EXPECT_EQ(far.outcome, Outcome::kBudgetExhausted);
    EXPECT_LT(far.stats.expanded, 100);
  }
}

using BlindSearchTest = WorldFixture;

TEST_P(BlindSearchTest, DepthFirstMakesNoLoop) {
  Upload(Costs::kEven);
  for (const WorldTrip& trip : Trips(40)) survey->Ask(trip, PlannerKind::kDfs);
  ExpectNoFaults(*survey);
  EXPECT_GT(survey->found, 10);
}

INSTANTIATE_TEST_SUITE_P(Worlds, BlindSearchTest, WithAndWithoutIndex("generated_3"),
                         WorldTestName);

}  // namespace
}  // namespace waypost::testing
