// What all spatial queries have in common: checks, limits, slices and deadlines.

#include <cmath>
#include <thread>

#include "tests/queries/face_list.h"
#include "tests/queries/spatial_fixture.h"

namespace waypost::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

constexpr int kSide = 80;

// A grid and a navmesh of the same open ground.
std::vector<Graph> OpenGround() {
  FaceList plan;
  CellBox{{0, 0}, {kSide - 1, kSide - 1}}.ForEach([&](Cell cell) {
    plan.AddRectangle({cell.x - 0.5, cell.y - 0.5}, {cell.x + 0.5, cell.y + 0.5}, 0);
  });
  return {DrawGrid(std::vector<std::string>(kSide, std::string(kSide, '.'))), plan.Build()};
}

std::vector<SpatialQuery> LongQueries() {
  std::vector<SpatialQuery> queries;
  for (const SpatialQuery::Question& question :
       std::vector<SpatialQuery::Question>{Raycast{{70, 75}, {}}, Advance{{2, 1}, 500},
                                           Wander{50, 7}, Flee{{{0, 0}, {30, 0}}, 40}}) {
    SpatialQuery& query = queries.emplace_back();
    query.graph = "world";
    query.origin = Point{3, 4};
    query.question = question;
  }
  return queries;
}

using SpatialJobTest = SpatialFixture;

TEST_F(SpatialJobTest, NamesTheFieldThatIsWrong) {
  Put(DrawGrid({"..."}));
  const auto expect_refusal = [&](const char* field, const SpatialQuery::Question& question,
                                  const Point& origin = {}) {
    const absl::Status status = Try(origin, question).status();
    EXPECT_TRUE(absl::IsInvalidArgument(status)) << field;
    EXPECT_THAT(std::string(status.message()), StartsWith(field));
  };
  for (const double bad : {std::nan(""), kInfinity, -1e16}) {
    expect_refusal("origin.position", Nearest{}, {bad, 0});
    expect_refusal("raycast.target", Raycast{{0, bad}, {}});
    expect_refusal("advance.direction", Advance{{1, 0, bad}, 1});
    expect_refusal("flee.threats[1]", Flee{{{}, {bad, 0}}, 1});
    expect_refusal("reach.goal.position", Reach{Point{bad, 0}});
  }
  expect_refusal("advance.direction", Advance{{0, 0, 1}, 1});
  expect_refusal("flee.threats", Flee{{}, 1});
  expect_refusal("flee.threats", Flee{std::vector<Point>(257), 1});
  EXPECT_TRUE(Try(Point{}, Flee{std::vector<Point>(256), 1}).ok());
  for (const double bad : {std::nan(""), kInfinity, -1.0}) {
    expect_refusal("raycast.height_tolerance", Raycast{{}, bad});
    expect_refusal("advance.distance", Advance{{1, 0}, bad});
    expect_refusal("wander.radius", Wander{bad, 0});
    expect_refusal("flee.max_cost", Flee{{{}}, bad});
    query.snap_distance = bad;
    expect_refusal("snap_distance", Nearest{});
    query.snap_distance.reset();
    query.zones = {{Sphere{{}, bad}, {}}};
    expect_refusal("zones[0]", Nearest{});
    query.zones.clear();
    query.agent.radius = bad;
    expect_refusal("agent.radius", Nearest{});
    query.agent.radius = 0;
  }
  EXPECT_TRUE(absl::IsNotFound(Try(uint64_t{3}, Nearest{}).status()));
}

TEST_F(SpatialJobTest, RefusesWhatMakesNoSenseOnWaypoints) {
  for (const std::optional<Point>& position : {std::optional<Point>(), std::optional(Point{})}) {
    WaypointGraphBuilder builder;
    Require(builder.AddNode(1, position));
    Put(std::move(builder).Build().value());
    const auto expect_refusal = [&](const SpatialQuery::Question& question, const char* reason) {
      const absl::Status status = Try(uint64_t{1}, question).status();
      EXPECT_TRUE(absl::IsFailedPrecondition(status));
      EXPECT_THAT(std::string(status.message()), HasSubstr(reason));
    };
    expect_refusal(Raycast{}, "raycast needs a grid or a navmesh");
    expect_refusal(Advance{{1, 0}, 1}, "advance needs a grid or a navmesh");
    EXPECT_EQ(From(uint64_t{1}, Reach{uint64_t{1}}).outcome, Outcome::kFound);
    if (position) continue;
    expect_refusal(Nearest{}, "nearest needs a graph with positions");
    expect_refusal(Wander{}, "wander needs a graph with positions");
    expect_refusal(Flee{{{}}, 1}, "flee needs a graph with positions");
  }
}

TEST_F(SpatialJobTest, AnswersOnTheCallingThreadWhenItCan) {
  EngineOptions options;
  options.pool.slice = std::chrono::hours(1);
  Engine patient(options);
  patient.Put("world", OpenGround()[0]).value();
  for (const SpatialQuery& each : LongQueries()) {
    const auto reply = Later<SpatialReply>([&](const auto& done) {
      patient.QuerySpace(each, {}, Clock::time_point::max(),
                         [done, caller = std::this_thread::get_id()](auto answer) {
                           EXPECT_EQ(std::this_thread::get_id(), caller);
                           done(std::move(answer));
                         });
    });
    reply.wait();
  }
}

TEST_F(SpatialJobTest, SlicesAndRestartsChangeNoAnswer) {
  EngineOptions options;
  options.pool.slice = {};
  options.pool.long_searches = 1;
  Engine sliced(options);
  for (const Graph& graph : OpenGround()) {
    Put(graph);
    sliced.Put("world", graph).value();
    const std::vector<SpatialQuery> queries = LongQueries();
    std::vector<std::future<absl::StatusOr<SpatialReply>>> replies(5 * queries.size());
    for (size_t i = 0; i < replies.size(); ++i) {
      replies[i] = AskLater(sliced, queries[i % queries.size()]);
    }
    for (size_t i = 0; i < replies.size(); ++i) {
      const SpatialReply whole = AskLater(engine, queries[i % queries.size()]).get().value();
      const SpatialReply reply = replies[i].get().value();
      EXPECT_EQ(reply.point.value().position, whole.point.value().position);
      EXPECT_EQ(reply.points, whole.points);
      EXPECT_EQ(reply.stats.expanded, whole.stats.expanded);
    }
  }
}

TEST_F(SpatialJobTest, SaysWhenItRunsOutOfNodes) {
  EngineOptions options;
  options.limits.max_tree_nodes = 10;
  Engine limited(options);
  for (const Graph& graph : OpenGround()) {
    limited.Put("world", graph).value();
    for (const SpatialQuery& each : LongQueries()) {
      const SpatialReply reply = AskLater(limited, each).get().value();
      EXPECT_EQ(reply.outcome, Outcome::kBudgetExhausted);
      EXPECT_EQ(reply.stats.expanded, 10);
      EXPECT_FALSE(reply.point);
    }
  }
}

TEST_F(SpatialJobTest, ObeysDeadlinesAndCancellation) {
  Put(OpenGround()[0]);
  Caller late;
  late.deadline = Clock::now();
  Caller gone;
  gone.cancelled = std::make_shared<std::atomic<bool>>(true);
  std::vector<SpatialQuery> queries = LongQueries();
  queries.push_back(queries[0]);
  queries.back().question = Reach{Point{9, 9}};
  for (const SpatialQuery& each : queries) {
    EXPECT_TRUE(absl::IsDeadlineExceeded(AskLater(engine, each, late).get().status()));
    EXPECT_TRUE(absl::IsCancelled(AskLater(engine, each, gone).get().status()));
  }
}

}  // namespace
}  // namespace waypost::testing
