#include <cmath>

#include "server/graph/navmesh/builder/mesh_builder.h"
#include "tests/planners/navmesh/world_fixture.h"
#include "tests/support/blocking_engine.h"

namespace waypost::testing {
namespace {

class SurfaceStepTest : public ::testing::TestWithParam<bool> {
 protected:
  SurfaceStepTest() {
    MeshBuilder builder(UpAxis::kZ);
    Require(builder.AddPolygon(std::vector<Point>{{0, 0}, {100, 0}, {100, 100}, {0, 100}}));
    engine_.Put("world", std::move(builder).Build().value()).value();
  }

  PathReply Across(double step) {
    if (GetParam()) {
      BlockingPlans plans(engine_);
      PlanSpec spec = PlanBetween(Point{1, 1}, Point{99, 99});
      spec.surface_step = step;
      return FirstRoute(plans, spec);
    }
    PathQuery query = Between(Point{1, 1}, Point{99, 99});
    query.surface_step = step;
    return Ask(engine_, query).value();
  }

 private:
  Engine engine_;
};

TEST_P(SurfaceStepTest, OneTooFineIsWidenedEvenly) {
  const double length = std::hypot(98, 98);
  for (const double step : {1e-15, 1e-9, 5e-324}) {
    SCOPED_TRACE(step);
    const PathReply reply = Across(step);
    ASSERT_EQ(reply.outcome, Outcome::kFound);
    EXPECT_NEAR(reply.cost, length, 1e-9);
    EXPECT_NEAR(reply.surface_step, length / 100'000, 0.01 * length / 100'000);
    ASSERT_NEAR(static_cast<double>(reply.points.size()), 99'500, 502);
    EXPECT_EQ(reply.points.back().position, (Point{99, 99}));
    for (size_t i = 1; i < reply.points.size(); ++i) {
      ASSERT_LE(Distance(reply.points[i - 1].position, reply.points[i].position),
                reply.surface_step + 1e-9);
    }
  }
}

TEST_P(SurfaceStepTest, AnyOtherIsUsedAsItIs) {
  EXPECT_EQ(Across(0.5).surface_step, 0.5);
  EXPECT_EQ(Across(0).surface_step, 0);
}

TEST(SurfaceStepUpARiserTest, EndsThoughThePathHasNoLengthFromAbove) {
  MeshBuilder builder(UpAxis::kZ);
  Require(builder.AddPolygon(std::vector<Point>{{0, 0, 0}, {4, 0, 0}, {4, 7, 0}, {0, 7, 0}}));
  Require(builder.AddPolygon(std::vector<Point>{{4, 0, 1}, {8, 0, 1}, {8, 7, 1}, {4, 7, 1}}));
  Require(builder.AddPolygon(std::vector<Point>{{4, 0, 0}, {4, 0, 1}, {4, 7, 1}, {4, 7, 0}}));
  builder.JoinEqualSides();
  Engine engine;
  engine.Put("world", std::move(builder).Build().value()).value();
  PathQuery query = Between(Point{4, 3.1, 0}, Point{4, 3.1, 1});
  query.surface_step = 1e-300;
  const PathReply reply = Ask(engine, query).value();
  ASSERT_EQ(reply.outcome, Outcome::kFound);
  EXPECT_GT(reply.surface_step, 1e-15);
  EXPECT_NEAR(reply.cost, 1, 1e-9);
}

INSTANTIATE_TEST_SUITE_P(Kinds, SurfaceStepTest, ::testing::Bool(),
                         [](const auto& kind) { return kind.param ? "plan" : "query"; });

}  // namespace
}  // namespace waypost::testing
