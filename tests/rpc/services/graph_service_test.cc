#include <atomic>
#include <map>
#include <thread>

#include "tests/rpc/services/rpc_fixture.h"

namespace waypost::testing {
namespace {

using GraphServiceTest = RpcTest;
using ::testing::ElementsAre;

std::vector<std::string> NamesIn(const v1::ListGraphsResponse& page) {
  std::vector<std::string> names;
  for (const v1::GraphInfo& graph : page.graphs()) names.push_back(graph.name());
  return names;
}

TEST_F(GraphServiceTest, DescribesGrid) {
  Start();
  const auto yard = client_->Describe("yard");
  ASSERT_THAT(yard, Succeeds());
  EXPECT_EQ(yard.reply.name(), "yard");
  EXPECT_EQ(yard.reply.kind(), v1::GRAPH_KIND_GRID);
  EXPECT_EQ(yard.reply.node_count(), 11);
  EXPECT_EQ(yard.reply.grid().width(), 5);
  EXPECT_EQ(yard.reply.grid().connectivity(), v1::CONNECTIVITY_FOUR_WAY);
  EXPECT_THAT(yard.reply.max_position(), IsMessage("x: 4 y: 2"));
  EXPECT_GT(yard.reply.graph_bytes(), 0);
}

TEST_F(GraphServiceTest, DescribesGraphWithoutPositions) {
  Start();
  const auto tech = client_->Upload("tech", {Parse<v1::Graph>(R"(
      area_types { id: 3 name: "magic" }
      waypoints { nodes { id: 7 } nodes { id: 9 } edges { source: 7 target: 9 two_way: true } })")});
  ASSERT_THAT(tech, Succeeds());
  EXPECT_EQ(tech.reply.kind(), v1::GRAPH_KIND_WAYPOINTS);
  EXPECT_EQ(tech.reply.node_count(), 2);
  EXPECT_EQ(tech.reply.edge_count(), 2);
  EXPECT_FALSE(tech.reply.has_min_position());
  ASSERT_EQ(tech.reply.area_types_size(), 1);
  EXPECT_EQ(tech.reply.area_types(0).name(), "magic");
}

TEST_F(GraphServiceTest, ListsByPrefixInPages) {
  Start();
  for (const char* name : {"zone/c", "zone/a", "zone/b"}) {
    ASSERT_THAT(client_->Upload(name, {OpenGrid(2)}), Succeeds());
  }
  EXPECT_THAT(NamesIn(client_->List().reply), ElementsAre("yard", "zone/a", "zone/b", "zone/c"));

  auto request = Parse<v1::ListGraphsRequest>("prefix: 'zone/' page_size: 2");
  const v1::ListGraphsResponse first = client_->List(request).reply;
  EXPECT_THAT(NamesIn(first), ElementsAre("zone/a", "zone/b"));
  request.set_page_token(first.next_page_token());
  const v1::ListGraphsResponse last = client_->List(request).reply;
  EXPECT_THAT(NamesIn(last), ElementsAre("zone/c"));
  EXPECT_EQ(last.next_page_token(), "");
}

TEST_F(GraphServiceTest, DownloadUploadsAsTheSameGraph) {
  Start();
  const auto download = client_->Download("yard");
  ASSERT_THAT(download, Succeeds());
  std::vector<v1::Graph> parts;
  for (const v1::DownloadGraphResponse& message : download.reply) {
    EXPECT_EQ(message.version(), client_->Describe("yard").reply.version());
    parts.push_back(message.part());
  }
  EXPECT_EQ(client_->Upload("copy", parts).reply.node_count(), 11);
  EXPECT_EQ(client_->FindPath(QueryTo("copy", 4, 0)).reply.cost(), 8);
}

TEST_F(GraphServiceTest, ReplacingRaisesVersionAndForgetsOldPaths) {
  Start();
  const v1::PathReply before = client_->FindPath(QueryTo("yard", 4, 0)).reply;
  const auto replaced = client_->Upload("yard", {DrawGrid({"....."})});
  const v1::PathReply after = client_->FindPath(QueryTo("yard", 4, 0)).reply;
  EXPECT_EQ(before.cost(), 8);
  EXPECT_EQ(after.cost(), 4);
  EXPECT_GT(replaced.reply.version(), before.graph_version());
  EXPECT_EQ(after.graph_version(), replaced.reply.version());
}

TEST_F(GraphServiceTest, EveryReplyFitsItsVersionWhileGraphIsReplaced) {
  Start();
  std::map<uint64_t, double> cost_of_version = {{client_->Describe("yard").reply.version(), 8}};
  std::atomic<bool> replacing = true;
  std::vector<Answer<v1::PathReply>> paths;
  std::thread reader([&] {
    Connection other(server_->address());
    do {
      paths.push_back(other.FindPath(QueryTo("yard", 4, 0)));
    } while (replacing);
  });
  for (int i = 0; i < 200; ++i) {
    const bool shut = i % 2 == 1;
    const auto info = client_->Upload("yard", {DrawGrid({shut ? "..#.." : ".....", "....."})});
    cost_of_version[info.reply.version()] = shut ? 6 : 4;
  }
  replacing = false;
  reader.join();

  EXPECT_EQ(cost_of_version.size(), 201);
  for (const auto& path : paths) {
    ASSERT_THAT(path, Succeeds());
    ASSERT_EQ(path.reply.cost(), cost_of_version.at(path.reply.graph_version()));
  }
}

TEST_F(GraphServiceTest, DeletedGraphIsNotFoundByAnyMethod) {
  Start();
  const auto request = Parse<v1::DeleteGraphRequest>("name: 'yard'");
  ASSERT_THAT(client_->Delete(request), Succeeds());
  const auto not_found = FailsWith(grpc::NOT_FOUND, "yard");
  EXPECT_THAT(client_->Delete(request), not_found);
  EXPECT_THAT(client_->Describe("yard"), not_found);
  EXPECT_THAT(client_->Download("yard"), not_found);
  EXPECT_THAT(client_->BuildIndex(Parse<v1::BuildIndexRequest>("name: 'yard'")), not_found);
  EXPECT_THAT(client_->FindPath(QueryTo("yard", 4, 0)), not_found);
  EXPECT_EQ(client_->List().reply.graphs_size(), 0);
}

TEST_F(GraphServiceTest, DeletesOnlyTheExpectedVersion) {
  Start();
  const uint64_t version = client_->Describe("yard").reply.version();
  auto request = Parse<v1::DeleteGraphRequest>("name: 'yard'");
  request.set_expected_version(version + 1);
  EXPECT_THAT(client_->Delete(request), FailsWith(grpc::ABORTED, "version"));
  request.set_expected_version(version);
  EXPECT_THAT(client_->Delete(request), Succeeds());
}

TEST_F(GraphServiceTest, BuiltIndexesServeQueries) {
  Start();
  EXPECT_EQ(client_->BuildIndex(Parse<v1::BuildIndexRequest>("name: 'yard'")).reply.state(),
            v1::INDEX_STATE_READY);
  EXPECT_EQ(client_->Describe("yard").reply.index().state(), v1::INDEX_STATE_READY);
  const v1::PathReply indexed =
      client_->FindPath(QueryTo("yard", 4, 0, "planner: PLANNER_HIERARCHICAL")).reply;
  EXPECT_EQ(indexed.planner(), v1::PLANNER_HIERARCHICAL);
  EXPECT_EQ(indexed.cost(), 8);

  ASSERT_THAT(client_->BuildIndex(Parse<v1::BuildIndexRequest>("name: 'yard' landmarks: true")),
              Succeeds());
  const v1::PathReply guided =
      client_->FindPath(QueryTo("yard", 4, 0, "heuristic: HEURISTIC_LANDMARKS no_cache: true"))
          .reply;
  EXPECT_FALSE(guided.index_missing());
  EXPECT_EQ(guided.cost(), 8);
}

TEST_F(GraphServiceTest, AnswersWithoutIndexThatPassesItsBudget) {
  Start({"--index-budget-bytes=1"});
  EXPECT_EQ(client_->BuildIndex(Parse<v1::BuildIndexRequest>("name: 'yard'")).reply.state(),
            v1::INDEX_STATE_OVER_BUDGET);
  const v1::PathReply path =
      client_->FindPath(QueryTo("yard", 4, 0, "planner: PLANNER_HIERARCHICAL")).reply;
  EXPECT_TRUE(path.index_missing());
  EXPECT_EQ(path.cost(), 8);
}

}  // namespace
}  // namespace waypost::testing
