#include <gmock/gmock.h>

#include <atomic>
#include <thread>

#include "tests/support/blocking_engine.h"
#include "tests/support/worlds.h"

namespace waypost::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

MATCHER_P2(FailsWith, code, text, "") {
  *result_listener << arg.status();
  return arg.status().code() == code &&
         std::string(arg.status().message()).find(text) != std::string::npos;
}

WaypointGraph TechTree() {
  WaypointGraphBuilder builder;
  EdgeTraits traits;
  traits.cost = 5;
  for (const uint64_t id : {10U, 20U, 30U}) EXPECT_TRUE(builder.AddNode(id, std::nullopt).ok());
  EXPECT_TRUE(builder.AddEdge(10, 20, traits).ok());
  EXPECT_TRUE(builder.AddEdge(20, 30, traits).ok());
  return std::move(builder).Build().value();
}

TEST(CatalogTest, ANameNeverHasAVersionTwiceAndAStaleWriteChangesNothing) {
  Engine engine;
  EXPECT_EQ(engine.Put("a", DrawGrid({"."}), 0)->version, 1);
  EXPECT_EQ(engine.Put("a", DrawGrid({".."}), 1)->version, 2);
  EXPECT_THAT(engine.Put("a", DrawGrid({"..."}), 1),
              FailsWith(absl::StatusCode::kAborted, "at version 2"));
  EXPECT_TRUE(absl::IsAborted(engine.Delete("a", 1)));
  EXPECT_EQ(std::get<Grid>(*engine.Describe("a")->graph).width(), 2);
  EXPECT_TRUE(engine.Delete("a").ok());
  EXPECT_THAT(engine.Describe("a"), FailsWith(absl::StatusCode::kNotFound, "\"a\""));
  EXPECT_EQ(engine.Put("a", DrawGrid({"."}))->version, 3);
}

TEST(CatalogTest, ListsByPrefixAndPage) {
  Engine engine;
  for (const char* name : {"b/2", "a", "b/1", "c", "b/3"})
    engine.Put(name, DrawGrid({"."})).value();
  const auto names = [&](const char* prefix, const char* after, size_t limit) {
    std::vector<std::string> listed;
    for (const GraphInfo& info : engine.List(prefix, after, limit)) listed.push_back(info.name);
    return listed;
  };
  EXPECT_THAT(names("b/", "", 2), ElementsAre("b/1", "b/2"));
  EXPECT_THAT(names("b/", "b/2", 2), ElementsAre("b/3"));
  EXPECT_THAT(names("", "b/3", 9), ElementsAre("c"));
}

TEST(CatalogTest, ABadNameIsQuotedHarmlessly) {
  EXPECT_THAT(Engine().Put("a\n\x1b", DrawGrid({"."})),
              FailsWith(absl::StatusCode::kInvalidArgument, R"("a\n\x1b")"));
}

TEST(CatalogTest, EachReplyIsRightForTheVersionThatItNamesWhileTheGraphIsReplaced) {
  Engine engine;
  const auto put = [&](uint64_t version) {
    engine.Put("world", DrawGrid({version % 2 == 0 ? "S...G" : "S.#.G", ".###.", "....."})).value();
  };
  put(1);
  std::atomic<uint64_t> acknowledged = 1;
  std::jthread writer([&] {
    for (uint64_t version = 2; version <= 300; acknowledged = version++) put(version);
  });
  for (uint64_t known = 0; known < 300;) {
    known = acknowledged;
    const PathReply reply = Ask(engine, Between(Point{0, 0}, Point{4, 0})).value();
    ASSERT_GE(reply.graph_version, known);
    ASSERT_EQ(reply.cost, reply.graph_version % 2 == 0 ? 4 : 8);
  }
}

TEST(PlannerChoiceTest, OverItsBudgetTheHierarchyIsStoodInForAndTheReplySaysSo) {
  EngineOptions options;
  options.index.budget_bytes = 1;
  Engine engine(options);
  engine.Put("world", DrawGrid({"S#G", "..."})).value();
  const IndexInfo index = engine.BuildHierarchy("world").value();
  EXPECT_EQ(index.state, IndexState::kOverBudget);
  EXPECT_THAT(index.detail, HasSubstr("budget"));
  const PathReply reply = Ask(engine, Between(0U, 2U, PlannerKind::kHierarchical)).value();
  EXPECT_EQ(reply.planner, PlannerKind::kJps);
  EXPECT_TRUE(reply.index_missing);
  EXPECT_EQ(reply.cost, 4);
}

TEST(PlannerChoiceTest, AnAgentThatKeepsAskingGetsAHierarchyOfItsOwn) {
  Engine engine;
  // Large enough that the agent's view is made off the calling thread.
  engine.Put("world", DrawGrid(std::vector<std::string>(200, std::string(200, '~')))).value();
  PathQuery query = Between(0U, 199U);
  query.agent.abilities = kSwim;
  query.no_cache = true;
  EXPECT_EQ(Ask(engine, query)->planner, PlannerKind::kJps);
  while (Ask(engine, query)->planner != PlannerKind::kHierarchical) std::this_thread::yield();
  EXPECT_EQ(Ask(engine, query)->cost, 199);
}

TEST(PlannerChoiceTest, MoreKindsOfAgentThanAreKeptAllGetRightAnswers) {
  EngineOptions options;
  options.index.agents_per_graph = 2;
  Engine engine(options);
  engine.Put("world", DrawGrid({"S=G"})).value();
  for (int i = 0; i < 100; ++i) {
    PathQuery query = Between(0U, 2U, PlannerKind::kHierarchical);
    query.agent.area_costs = {{kRoad, 2.0 + i % 5, false}};
    EXPECT_EQ(Ask(engine, query).value().cost, 3 + i % 5);
  }
}

TEST(QueryTest, AGraphWithoutPositionsServesNodesAndRefusesWhatNeedsPositions) {
  Engine engine;
  engine.Put("world", TechTree()).value();
  EXPECT_EQ(Ask(engine, Between(10U, 30U))->cost, 10);
  EXPECT_EQ(Ask(engine, Between(30U, 10U))->outcome, Outcome::kUnreachable);
  constexpr auto kRefused = absl::StatusCode::kFailedPrecondition;
  EXPECT_THAT(Ask(engine, Between(Point{}, 30U)), FailsWith(kRefused, "start.position"));
  EXPECT_THAT(Ask(engine, Between(10U, 30U, PlannerKind::kJps)), FailsWith(kRefused, "only grids"));
  PathQuery query = Between(10U, 30U);
  query.partial = true;
  EXPECT_THAT(Ask(engine, query), FailsWith(kRefused, "partial"));
  EXPECT_THAT(Ask(engine, Between(10U, 31U)),
              FailsWith(absl::StatusCode::kNotFound, "goals[0].node is 31"));
}

TEST(QueryTest, ReportsWhereTheEndsWereSnapped) {
  Engine engine;
  engine.Put("world", DrawGrid({"#...#"})).value();
  PathQuery query = Between(Point{0, 0}, Point{4.5, 0});
  EXPECT_EQ(Ask(engine, query)->outcome, Outcome::kStartOffGraph);
  query.snap_distance = 1;
  EXPECT_EQ(Ask(engine, query)->outcome, Outcome::kGoalOffGraph);
  query.snap_distance = 1.5;
  const PathReply reply = Ask(engine, query).value();
  EXPECT_EQ(reply.cost, 2);
  EXPECT_EQ(reply.start.value().position, (Point{1, 0}));
  EXPECT_EQ(reply.goal.value().distance, 1.5);
}

TEST(QueryTest, LimitsAreEnforcedByName) {
  EngineOptions options;
  options.limits = {.max_goals = 1, .max_table_cells = 3, .max_tree_nodes = 2};
  Engine engine(options);
  engine.Put("world", TechTree()).value();
  PathQuery query = Between(10U, 30U);
  query.goals.emplace_back(20U);
  constexpr auto kTooMany = absl::StatusCode::kResourceExhausted;
  EXPECT_THAT(Ask(engine, query), FailsWith(kTooMany, "--max-goals"));
  EXPECT_THAT(Ask(engine, CostTableQuery{{}, "world", {10U, 20U}, {20U, 30U}}),
              FailsWith(kTooMany, "--max-table-cells"));
  const CostTreeReply tree = Ask(engine, CostTreeQuery{{}, "world", 10U}).value();
  EXPECT_EQ(tree.outcome, Outcome::kBudgetExhausted);
  EXPECT_EQ(tree.nodes.size(), 2);
  EXPECT_EQ(Ask(engine, CostTreeQuery{{}, "world", 20U})->outcome, Outcome::kFound);
}

TEST(QueryTest, ATableNamesThePlacesThatAreOffTheGraph) {
  Engine engine;
  engine.Put("world", DrawGrid({"..#."})).value();
  const CostTableReply table =
      Ask(engine, CostTableQuery{{}, "world", {2U, 0U}, {1U, 2U, 3U}}).value();
  EXPECT_THAT(table.rows, ElementsAre(ElementsAre(kInfinity, kInfinity, kInfinity),
                                      ElementsAre(1, kInfinity, kInfinity)));
  EXPECT_THAT(table.sources_off_graph, ElementsAre(0));
  EXPECT_THAT(table.targets_off_graph, ElementsAre(1));
}

}  // namespace
}  // namespace waypost::testing
