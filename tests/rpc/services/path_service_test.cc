#include <cmath>
#include <map>

#include "tests/rpc/services/rpc_fixture.h"

namespace waypost::testing {
namespace {

using PathServiceTest = RpcTest;
using ::testing::ElementsAre;

TEST_F(PathServiceTest, ReplySaysWhatItIs) {
  Start();
  auto path = client_->FindPath(QueryTo("yard", 4.25, 0, "planner: PLANNER_ASTAR"));
  ASSERT_THAT(path, Succeeds());
  EXPECT_GT(path.reply.stats().expanded(), 0);
  EXPECT_GT(path.reply.stats().search_nanos(), 0);
  EXPECT_EQ(path.reply.graph_version(), client_->Describe("yard").reply.version());
  path.reply.clear_stats();
  path.reply.clear_graph_version();
  EXPECT_THAT(path.reply, IsMessage(R"(
      outcome: OUTCOME_FOUND cost: 8 planner: PLANNER_ASTAR optimal: true bound: 1
      points {} points { y: 2 } points { x: 4 y: 2 } points { x: 4 }
      start { position {} } goal { node: 4 position { x: 4 } distance: 0.25 })"));
}

TEST_F(PathServiceTest, HavingNoPathIsAnOutcome) {
  Start();
  ASSERT_THAT(client_->Upload("split", {DrawGrid({"..#."})}), Succeeds());
  ASSERT_THAT(client_->Upload("buried", {DrawGrid({"#."})}), Succeeds());
  const auto ask = [&](const v1::PathQuery& query) { return client_->FindPath(query).reply; };
  EXPECT_EQ(ask(QueryTo("split", 3, 0)).outcome(), v1::OUTCOME_UNREACHABLE);
  EXPECT_EQ(ask(QueryTo("split", 2, 0)).outcome(), v1::OUTCOME_GOAL_OFF_GRAPH);
  EXPECT_EQ(ask(QueryTo("buried", 1, 0)).outcome(), v1::OUTCOME_START_OFF_GRAPH);
  EXPECT_EQ(ask(QueryTo("yard", 4, 0, "planner: PLANNER_ASTAR max_expansions: 2")).outcome(),
            v1::OUTCOME_BUDGET_EXHAUSTED);
  EXPECT_EQ(ask(QueryTo("yard", 4, 0, "max_cost: 7")).outcome(), v1::OUTCOME_BUDGET_EXHAUSTED);

  const v1::PathReply partial = ask(QueryTo("split", 3, 0, "partial: true"));
  EXPECT_EQ(partial.outcome(), v1::OUTCOME_PARTIAL);
  EXPECT_EQ(partial.partial_reason(), v1::OUTCOME_UNREACHABLE);
  EXPECT_EQ(partial.cost(), 1);
}

TEST_F(PathServiceTest, OptionsReachTheEngine) {
  Start();
  const auto ask = [&](double x, const std::string& fields) {
    return client_->FindPath(QueryTo("yard", x, 0, fields)).reply;
  };
  EXPECT_EQ(ask(4, "shape: PATH_SHAPE_EVERY_NODE").points_size(), 9);
  EXPECT_EQ(ask(4, "shape: PATH_SHAPE_COST_ONLY").points_size(), 0);
  EXPECT_EQ(ask(4, "goal_range: 1").cost(), 7);
  EXPECT_EQ(ask(5, "snap_distance: 1").cost(), 8);
  EXPECT_EQ(ask(4, "planner: PLANNER_ASTAR weight: 2 no_cache: true").bound(), 2);
  EXPECT_EQ(ask(1, "goals { node: 4 }").goal_index(), 1);
  EXPECT_EQ(ask(4, "agent { area_costs { area: 0 factor: 0.5 } }").cost(), 4);
  EXPECT_EQ(ask(4, "agent { area_costs { area: 0 forbidden: true } }").outcome(),
            v1::OUTCOME_START_OFF_GRAPH);
}

TEST_F(PathServiceTest, SegmentsSayWhatTheyNeed) {
  Start();
  ASSERT_THAT(client_->Upload("river", {Parse<v1::Graph>(R"(waypoints {
      nodes { id: 10 position {} } nodes { id: 20 position { x: 3 z: 4 } }
      edges { source: 10 target: 20 area: 2 needs: 1 } })")}),
              Succeeds());
  auto query = Parse<v1::PathQuery>("graph: 'river' start { node: 10 } goals { node: 20 }");
  EXPECT_EQ(client_->FindPath(query).reply.outcome(), v1::OUTCOME_UNREACHABLE);
  query.mutable_agent()->set_abilities(v1::ABILITY_SWIM);
  EXPECT_THAT(client_->FindPath(query).reply.points(),
              ElementsAre(IsMessage("node: 10"), IsMessage("node: 20 x: 3 z: 4 area: 2 needs: 1")));
}

TEST_F(PathServiceTest, CallersShareTheCache) {
  Start();
  const v1::PathQuery query = QueryTo("yard", 4, 0, "planner: PLANNER_ASTAR");
  EXPECT_FALSE(client_->FindPath(query).reply.cached());
  EXPECT_TRUE(Connection(server_->address()).FindPath(query).reply.cached());
  EXPECT_EQ(client_->DescribeServer().reply.cache().hits(), 1);
  EXPECT_FALSE(client_->FindPath(QueryTo("yard", 4, 0, "no_cache: true")).reply.cached());
}

TEST_F(PathServiceTest, BadFieldIsNamed) {
  Start();
  const std::map<std::string, std::string> field_named = {
      {"start { position { x: nan } }", "start.position.x"},
      {"goals { position { y: inf } }", "goals[0].position.y"},
      {"goals {}", "goals[0]"},
      {"weight: nan", "weight"},
      {"goal_range: nan", "goal_range"},
      {"snap_distance: nan", "snap_distance"},
      {"max_cost: nan", "max_cost"},
      {"agent { radius: nan }", "agent.radius"},
      {"agent { area_costs { factor: nan } }", "agent.area_costs[0].factor"},
      {"agent { area_costs { area: 1 } }", "agent.area_costs[0]"},
      {"planner: 99", "planner"},
      {"heuristic: -1", "heuristic"},
      {"shape: 256", "shape"}};
  for (const auto& [fields, name] : field_named) {
    EXPECT_THAT(client_->FindPath(QueryTo("yard", 4, 0, fields)),
                FailsWith(grpc::INVALID_ARGUMENT, name));
  }
  EXPECT_THAT(client_->FindPath(Parse<v1::PathQuery>("graph: 'yard' goals { node: 4 }")),
              FailsWith(grpc::INVALID_ARGUMENT, "start"));
}

TEST_F(PathServiceTest, ErrorAboutHugeNameStillFitsInMetadata) {
  Start();
  const auto path = client_->FindPath(QueryTo(std::string(100'000, '\n'), 4, 0));
  EXPECT_THAT(path.error_code(), ::testing::AnyOf(grpc::NOT_FOUND, grpc::INVALID_ARGUMENT));
}

TEST_F(PathServiceTest, RefusesBytesThatAreNoRequest) {
  Start();
  for (const std::string method : {"FindPath", "FindPaths", "StreamPaths"}) {
    EXPECT_THAT(client_->CallRaw("/waypost.v1.PathService/" + method, {"\xff"}),
                FailsWith(grpc::INVALID_ARGUMENT, "not a valid"));
  }
  EXPECT_FALSE(client_->CallRaw("/waypost.v1.PathService/FindPath", {}).ok());
  EXPECT_EQ(YardCost(), 8);
}

TEST_F(PathServiceTest, BadQueryInBatchFailsAlone) {
  Start();
  const auto batch = client_->FindPaths(
      BatchOf(42, {QueryTo("yard", 4, 0), QueryTo("moon", 4, 0), QueryTo("yard", NAN, 0),
                   QueryTo("yard", 4, 0, "planner: 99"), QueryTo("yard", 1, 0)}));
  ASSERT_THAT(batch, Succeeds());
  EXPECT_EQ(batch.reply.id(), 42);
  ASSERT_EQ(batch.reply.results_size(), 5);
  EXPECT_EQ(batch.reply.results(0).reply().cost(), 8);
  EXPECT_THAT(batch.reply.results(1), IsError(grpc::NOT_FOUND, "moon"));
  EXPECT_THAT(batch.reply.results(2), IsError(grpc::INVALID_ARGUMENT, "goals[0]"));
  EXPECT_THAT(batch.reply.results(3), IsError(grpc::INVALID_ARGUMENT, "planner"));
  EXPECT_EQ(batch.reply.results(4).reply().cost(), 1);
}

TEST_F(PathServiceTest, BatchKeepsItsOrderThroughThePool) {
  Start({"--inline-micros=0"});
  ASSERT_THAT(client_->Upload("field", {OpenGrid(200)}), Succeeds());
  v1::PathBatch batch;
  for (int x = 199; x >= 0; --x) {
    *batch.add_queries() = QueryTo("field", x, 0, "planner: PLANNER_DIJKSTRA");
  }
  const v1::PathBatchReply reply = client_->FindPaths(batch).reply;
  ASSERT_EQ(reply.results_size(), 200);
  for (int i = 0; i < 200; ++i) EXPECT_EQ(reply.results(i).reply().cost(), 199 - i);
}

TEST_F(PathServiceTest, StreamAnswersEveryBatchOnceAndOutlivesBadQueries) {
  Start();
  PathStream stream(*client_);
  constexpr uint64_t kBatches = 300;
  for (uint64_t id = 0; id < kBatches; ++id) {
    ASSERT_TRUE(stream.Send(BatchOf(id, {QueryTo("moon", 4, 0), QueryTo("yard", 4, 0)})));
  }
  stream.Close();
  const auto rest = stream.Finish();
  ASSERT_THAT(rest, Succeeds());
  std::vector<int> replies_to(kBatches);
  for (const v1::PathBatchReply& reply : rest.reply) {
    ++replies_to.at(reply.id());
    ASSERT_EQ(reply.results_size(), 2);
    EXPECT_THAT(reply.results(0), IsError(grpc::NOT_FOUND, "moon"));
    EXPECT_EQ(reply.results(1).reply().cost(), 8);
  }
  EXPECT_THAT(replies_to, ::testing::Each(1));
}

TEST_F(PathServiceTest, OpenStreamSeesReplacedGraph) {
  Start();
  PathStream stream(*client_);
  const auto cost = [&] {
    stream.Send(BatchOf(1, {QueryTo("yard", 4, 0)}));
    return stream.Receive().results().at(0).reply().cost();
  };
  EXPECT_EQ(cost(), 8);
  ASSERT_THAT(client_->Upload("yard", {OpenGrid(5)}), Succeeds());
  EXPECT_EQ(cost(), 4);
}

TEST_F(PathServiceTest, LargeCostTreeComesInOrderOverSeveralMessages) {
  Start();
  ASSERT_THAT(client_->Upload("field", {OpenGrid(200)}), Succeeds());
  const auto tree =
      client_->GetCostTree(Parse<v1::CostTreeQuery>("graph: 'field' source { node: 0 }"));
  ASSERT_THAT(tree, Succeeds());
  ASSERT_GT(tree.reply.size(), 1);
  v1::CostTreeReply whole;
  for (const v1::CostTreeReply& message : tree.reply) whole.MergeFrom(message);
  EXPECT_EQ(whole.outcome(), v1::OUTCOME_FOUND);
  ASSERT_EQ(whole.nodes_size(), 200 * 200);
  EXPECT_THAT(whole.nodes(0), IsMessage("position {}"));
  const v1::CostTreeNode& last = *whole.nodes().rbegin();
  EXPECT_THAT(last.position(), IsMessage("x: 199 y: 199"));
  EXPECT_EQ(last.parent(), 198 * 200 + 198);
  EXPECT_NEAR(last.cost(), 199 * std::sqrt(2), 1e-9);
}

TEST_F(PathServiceTest, EmptyCostTreeStillHasAnOutcome) {
  Start();
  const auto tree =
      client_->GetCostTree(Parse<v1::CostTreeQuery>("graph: 'yard' source { position { x: 2 } }"));
  ASSERT_EQ(tree.reply.size(), 1);
  EXPECT_EQ(tree.reply[0].outcome(), v1::OUTCOME_START_OFF_GRAPH);
}

TEST_F(PathServiceTest, CostTableMarksWhatIsOffTheGraph) {
  Start();
  const auto table = client_->GetCostTable(Parse<v1::CostTableQuery>(R"(
      graph: 'yard' sources { node: 0 } sources { node: 10 }
      targets { node: 4 } targets { position { x: 2 } })"));
  ASSERT_THAT(table, Succeeds());
  EXPECT_THAT(table.reply.rows(),
              ElementsAre(IsMessage("costs: [8, inf]"), IsMessage("costs: [6, inf]")));
  EXPECT_THAT(table.reply.targets_off_graph(), ElementsAre(1));
}

}  // namespace
}  // namespace waypost::testing
