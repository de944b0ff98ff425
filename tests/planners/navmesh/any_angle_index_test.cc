// The any-angle index on hilly, tiled worlds, held against the search that it stands in for.

#include <gmock/gmock.h>

#include "tests/planners/navmesh/world_fixture.h"
#include "tests/support/blocking_engine.h"
#include "tests/support/navmesh/drawn_floor.h"
#include "tests/support/server_process.h"

namespace waypost::testing {
namespace {

using AnyAngleIndexTest = WorldFixture;

TEST_P(AnyAngleIndexTest, GivesLegalPathsAsShortAsTheSearches) {
  Upload(Costs::kEven);
  const std::vector<WorldTrip> trips = Trips(600);
  std::vector<PathSurvey::Path> searched;
  searched.reserve(trips.size());
  for (const WorldTrip& trip : trips) searched.push_back(survey->Ask(trip, PlannerKind::kAnyAngle));
  // A new upload has no cached routes.
  engine.Put("world", *navmesh).value();
  const IndexInfo index = engine.BuildAnyAngle("world").value();
  ASSERT_EQ(index.state, IndexState::kReady) << index.detail;

  uint64_t work = 0;
  uint64_t work_of_searches = 0;
  for (size_t i = 0; i < trips.size(); ++i) {
    const PathSurvey::Path path = survey->Ask(trips[i], PlannerKind::kAnyAngle);
    ASSERT_EQ(path.reply.outcome, searched[i].reply.outcome);
    if (!path.found()) continue;
    EXPECT_NEAR(path.audit.flat_cost, searched[i].audit.flat_cost, 1e-4)
        << DescribePath(trips[i], path.reply);
    work += path.reply.stats.expanded;
    work_of_searches += searched[i].reply.stats.expanded;
  }
  ExpectNoFaults(*survey);
  EXPECT_GT(work, 0);
  EXPECT_LT(4 * work, work_of_searches);
}

INSTANTIATE_TEST_SUITE_P(Worlds, AnyAngleIndexTest,
                         ::testing::Combine(::testing::Values("generated_1", "generated_2",
                                                              "Gusgen_Mines"),
                                            ::testing::Values(true)),
                         WorldTestName);

class AnyAngleRequestTest : public ::testing::Test {
 protected:
  // It is a long way round the wall, through many polygons.
  DrawnFloor floor_{
      {"....................", "###################.", "...................."}, 0, UpAxis::kZ};
  Dice dice_{1};
  const PathQuery query_ = Between(Point{0.5, 0.5}, Point{0.5, 2.5}, PlannerKind::kAnyAngle);
};

TEST_F(AnyAngleRequestTest, ItIsBuiltAnewOnceEditsPause) {
  EngineOptions options;
  options.cache_bytes = 0;
  Engine engine(options);
  engine.Put("world", floor_.Cut(dice_, {})).value();
  const uint64_t searched = Ask(engine, query_).value().stats.expanded;
  ASSERT_EQ(engine.BuildAnyAngle("world").value().state, IndexState::kReady);
  EXPECT_LT(Ask(engine, query_).value().stats.expanded, searched);

  PutDoor door{"gate", true, {}};
  for (const Point& point : floor_.PointsInRectangleAt({19.5, 1.5}))
    door.places.volumes.push_back({point, point});
  engine.Edit({"world", {door}, {}, "", 0}).value();
  EXPECT_EQ(Ask(engine, query_).value().outcome, Outcome::kUnreachable);
  EXPECT_EQ(engine.BuildAnyAngle("world").value().state, IndexState::kReady);
  engine.Edit({"world", {SetDoor{"gate", false}}, {}, "", 0}).value();
  EXPECT_TRUE(PollUntil([&] { return Ask(engine, query_).value().stats.expanded < searched; }));
}

TEST_F(AnyAngleRequestTest, ARefusalSaysWhyAndLeavesTheSearch) {
  EngineOptions options;
  options.index.budget_bytes = 100;
  Engine small(options);
  small.Put("world", floor_.Cut(dice_, {})).value();
  EXPECT_THAT(small.BuildAnyAngle("world").value().detail, ::testing::HasSubstr("budget"));
  EXPECT_NEAR(Ask(small, query_).value().cost, 1 + 2 * std::hypot(18.5, 0.5), 1e-9);

  Engine engine;
  engine.Put("world", floor_.Cut(dice_, {{{0.5, 0.5}, {0.5, 2.5}, 3}})).value();
  EXPECT_THAT(engine.BuildAnyAngle("world").value().detail, ::testing::HasSubstr("off-mesh links"));
  EXPECT_EQ(Ask(engine, query_).value().cost, 3);
  engine.Put("grid", DrawGrid({".."})).value();
  EXPECT_TRUE(absl::IsFailedPrecondition(engine.BuildAnyAngle("grid").status()));
}

}  // namespace
}  // namespace waypost::testing
