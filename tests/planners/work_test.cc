// Work must follow the job. These count it; the benchmark times it.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include "server/planners/end_points.h"
#include "tests/support/blocking_engine.h"
#include "tests/support/worlds.h"

namespace waypost::testing {
namespace {

// A row of waypoints one apart, which have their place in it as their id.
WaypointGraphBuilder RowOfWaypoints(uint64_t count) {
  WaypointGraphBuilder builder;
  for (uint64_t id = 0; id < count; ++id)
    Require(builder.AddNode(id, Point{static_cast<double>(id), 0}));
  return builder;
}

// Obstacles that step onto each of some places for a moment, again and again.
std::shared_ptr<Timing> SentriesAt(const std::vector<Point>& places) {
  auto timing = std::make_shared<Timing>();
  for (const Point& place : places) {
    const double period = 3 + 0.013 * static_cast<double>(timing->obstacles.size());
    const Point aside{place.x, place.y, place.z + 5};
    timing->obstacles.push_back({0.2, {{0, aside}, {period / 2, place}, {period, aside}}, true});
  }
  return timing;
}

TEST(TimedWorkTest, PatrolsDoNotHideThatAOneWayGraphHasNoPath) {
  WaypointGraphBuilder builder = RowOfWaypoints(21);
  std::vector<Point> posts;
  for (uint64_t id = 1; id < 20; ++id) {
    Require(builder.AddEdge(id - 1, id, {.two_way = true}));
    posts.push_back({static_cast<double>(id), 0});
  }
  Require(builder.AddEdge(20, 19, {}));
  Engine engine;
  engine.Put("world", std::move(builder).Build().value()).value();
  PathQuery query = Between(uint64_t{0}, uint64_t{20});
  query.timing = SentriesAt(posts);
  query.max_held_nodes = 50'000;
  const PathReply reply = Ask(engine, query).value();
  EXPECT_EQ(reply.outcome, Outcome::kUnreachable);
  EXPECT_LT(reply.stats.expanded, 3000);
}

TEST(TimedWorkTest, ALongDetourDoesNotMultiplyTheStatesOfPatrolledPlaces) {
  // The goal is beside the start, but the way there goes round the far end of a lane.
  constexpr uint64_t kLength = 1000;
  constexpr uint64_t kPatrolled = 60;
  WaypointGraphBuilder builder = RowOfWaypoints(kLength);
  std::vector<Point> posts;
  for (uint64_t id = 1; id < kLength; ++id) {
    Require(builder.AddEdge(id - 1, id, {.two_way = true}));
    if (id < kPatrolled) posts.push_back({static_cast<double>(id), 0});
  }
  Require(builder.AddNode(kLength, Point{kPatrolled, 1}));
  Require(builder.AddEdge(kLength - 1, kLength, {}));
  Engine engine;
  engine.Put("world", std::move(builder).Build().value()).value();
  PathQuery query = Between(kPatrolled, kLength);
  query.timing = SentriesAt(posts);
  const PathReply reply = Ask(engine, query).value();
  EXPECT_NEAR(reply.cost, 939 + std::hypot(939, 1), 1e-6);
  EXPECT_TRUE(reply.optimal);
  EXPECT_LT(reply.stats.expanded, 4 * kLength);
}

TEST(TimedWorkTest, AHubsMovesAreOfferedInTurnsAndNoneIsLost) {
  constexpr uint64_t kSpokes = 2000;
  WaypointGraphBuilder builder;
  Require(builder.AddNode(0, Point{0, 0}));
  for (uint64_t id = 1; id <= kSpokes; ++id) {
    const auto angle = static_cast<double>(id);
    Require(builder.AddNode(id, Point{100 * std::cos(angle), 100 * std::sin(angle)}));
    Require(builder.AddEdge(0, id, {.two_way = true}));
  }
  Engine engine;
  engine.Put("world", std::move(builder).Build().value()).value();
  for (uint64_t goal = 2; goal <= kSpokes; goal += 111) {
    PathQuery query = Between(uint64_t{1}, goal);
    query.timing = SentriesAt({{500, 500}});
    const PathReply reply = Ask(engine, query).value();
    EXPECT_NEAR(reply.cost, 200, 1e-6) << goal;
    EXPECT_EQ(reply.points.size(), 3) << goal;
    // The search can pause only between expansions.
    EXPECT_GE(reply.stats.expanded, kSpokes / 256) << goal;
  }
}

TEST(EditWorkTest, StopsWhenItsCallerIsGoneAndChangesNothing) {
  constexpr uint32_t kSide = 3000;
  Engine engine(EngineOptions{});
  engine.Put("world", DrawGrid(std::vector(kSide, std::string(kSide, '.')))).value();
  const auto paint = [](uint32_t side) { return PaintCells{{0, 0, side, side}, {}, {}, 2.0}; };
  for (const auto& edits :
       {std::vector<Edit>{paint(kSide)}, std::vector<Edit>(90'000, paint(10))}) {
    EditRequest request{"world", edits, {}, "", 0, [] { return absl::CancelledError("gone"); }};
    EXPECT_TRUE(absl::IsCancelled(engine.Edit(request).status()));
    EXPECT_EQ(engine.Describe("world").value().version, 1);
  }
}

TEST(LocatingTest, PausesBetweenGoals) {
  const Graph graph = DrawGrid({"....."});
  const View view = MakeView(graph, {});
  PathQuery query = Between(Point{0, 0}, Point{2, 0});
  query.goals.insert(query.goals.end(), {Point{3, 0}, Point{4, 0}});
  EndPoints ends;
  int slices = 1;
  while (!ContinueLocating(view, query, UINT64_MAX, Clock::time_point(), ends)) ++slices;
  EXPECT_EQ(slices, 3);
  EXPECT_EQ(ends.targets.size(), 3);
}

TEST(StarTest, ItsIndexTakesTheCheapestOfParallelEdgesFromTheHub) {
  constexpr uint64_t kSpokes = 20'000;
  WaypointGraphBuilder builder;
  for (uint64_t id = 0; id <= kSpokes; ++id) Require(builder.AddNode(id, std::nullopt));
  for (uint64_t id = 1; id <= kSpokes; ++id) {
    Require(builder.AddEdge(0, id, {.two_way = true, .cost = 5}));
    Require(builder.AddEdge(0, id, {.cost = 2, .area = kRoad}));
  }
  Engine engine;
  engine.Put("world", std::move(builder).Build().value()).value();
  ASSERT_EQ(engine.BuildHierarchy("world").value().state, IndexState::kReady);
  const PathReply reply = Ask(engine, Between(uint64_t{7}, kSpokes)).value();
  EXPECT_EQ(reply.planner, PlannerKind::kHierarchical);
  EXPECT_EQ(reply.cost, 7);
  EXPECT_EQ(reply.points.back().area, kRoad);
}

}  // namespace

}  // namespace waypost::testing
