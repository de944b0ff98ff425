#include "waypost/client.h"

#include <cmath>
#include <csignal>

#include "absl/strings/str_cat.h"
#include "tests/support/server/served_test.h"

namespace waypost::testing {
namespace {

using ::absl::StatusCode;
using ::testing::HasSubstr;

class ClientTest : public ServedTest {
 protected:
  ClientTest() { Must(client_.UploadGraph("hall", DrawGrid({"...#.", "...#."}))); }

  const v1::PathQuery query_ = MakeQuery("hall", At(0, 0), At(2, 0));
};

TEST_F(ClientTest, FindsPath) {
  const v1::PathReply reply = Must(client_.FindPath(query_));
  EXPECT_EQ(reply.outcome(), v1::OUTCOME_FOUND);
  EXPECT_EQ(reply.cost(), 2);
}

TEST_F(ClientTest, ComponentsFollowEdits) {
  v1::ComponentsQuery query;
  query.set_graph("hall");
  EXPECT_EQ(Must(client_.GetComponents(query)).component_count(), 2);
  Must(client_.UploadGraph("hall", DrawGrid({"...#.", "....."})));
  EXPECT_EQ(Must(client_.GetComponents(query)).component_count(), 1);
  query.set_min_version(9);
  EXPECT_THAT(client_.GetComponents(query).status().message(), HasSubstr("9"));
}

TEST_F(ClientTest, NoPathIsAnOutcomeAndNoGraphAnError) {
  EXPECT_EQ(Must(client_.FindPath(MakeQuery("hall", At(0, 0), At(4, 0)))).outcome(),
            v1::OUTCOME_UNREACHABLE);
  const absl::Status status = client_.FindPath(MakeQuery("attic", At(0, 0), At(1, 0))).status();
  EXPECT_EQ(status.code(), StatusCode::kNotFound);
  EXPECT_THAT(status.ToString(), HasSubstr("attic"));
}

TEST_F(ClientTest, BadQueryInBatchFailsAlone) {
  v1::PathBatch batch;
  *batch.add_queries() = MakeQuery("hall", At(NAN, 0), At(1, 0));
  *batch.add_queries() = query_;
  const v1::PathBatchReply reply = Must(client_.FindPaths(batch));
  ASSERT_EQ(reply.results_size(), 2);
  EXPECT_EQ(ToReply(reply.results(0)).status().code(), StatusCode::kInvalidArgument);
  EXPECT_EQ(Must(ToReply(reply.results(1))).cost(), 2);
}

TEST_F(ClientTest, JoinsTheMessagesOfALargeTree) {
  Must(client_.UploadGraph("field", DrawGrid(std::vector(400, std::string(400, '.')))));
  v1::CostTreeQuery query;
  query.set_graph("field");
  *query.mutable_source() = AtNode(0);
  const v1::CostTreeReply tree = Must(client_.GetCostTree(query));
  ASSERT_EQ(tree.nodes_size(), 400 * 400);
  EXPECT_NEAR(tree.nodes().rbegin()->cost(), 399 * std::sqrt(2), 1e-6);
}

TEST_F(ClientTest, GraphLargerThanAMessageMakesTheRoundTrip) {
  v1::Graph graph = DrawGrid(std::vector(3000, std::string(2999, '.') + '#'));
  graph.mutable_grid()->set_cell_size(2);
  std::vector<uint64_t> left;
  const auto progress = [&](uint64_t bytes, uint64_t total) { left.push_back(total - bytes); };
  Must(client_.UploadGraph("plain", graph, {.progress = progress}));
  ASSERT_GE(left.size(), 9);
  EXPECT_EQ(left.back(), 0);

  const v1::Grid back = Must(client_.DownloadGraph("plain")).part().grid();
  EXPECT_EQ(back.cell_size(), 2);
  ASSERT_EQ(back.rows_size(), 3000);
  EXPECT_EQ(back.rows(2999).cells(), graph.grid().rows(2999).cells());
}

TEST_F(ClientTest, ListsPastOnePage) {
  for (int i = 0; i < 1001; ++i) {
    Must(client_.UploadGraph(absl::StrCat("cell/", 1000 + i), DrawGrid({"."})));
  }
  const std::vector<v1::GraphInfo> graphs = Must(client_.ListGraphs("cell/"));
  ASSERT_EQ(graphs.size(), 1001);
  EXPECT_EQ(graphs.back().name(), "cell/2000");
}

TEST_F(ClientTest, WritesHonourTheExpectedVersion) {
  const uint64_t version = Must(client_.DescribeGraph("hall")).version();
  EXPECT_EQ(client_.UploadGraph("hall", DrawGrid({"."}), {.expected_version = 0}).status().code(),
            StatusCode::kAborted);
  EXPECT_EQ(client_.DeleteGraph("hall", version + 1).code(), StatusCode::kAborted);
  EXPECT_EQ(client_.DeleteGraph("hall", version), absl::OkStatus());
  EXPECT_EQ(client_.DescribeGraph("hall").status().code(), StatusCode::kNotFound);
}

TEST_F(ClientTest, MissingFileLeavesTheOldGraph) {
  const absl::Status status =
      client_.UploadFiles("hall", {ExampleFile("harbor.map"), ExampleFile("lost.map")}).status();
  EXPECT_EQ(status.code(), StatusCode::kNotFound);
  EXPECT_THAT(status.ToString(), HasSubstr("lost.map"));
  EXPECT_EQ(Must(client_.DescribeGraph("hall")).grid().width(), 5);
}

TEST_F(ClientTest, CallTimesOutWhileTheServerIsFrozen) {
  Freeze(server_);
  EXPECT_EQ(client_.FindPath(query_, std::chrono::milliseconds(20)).status().code(),
            StatusCode::kDeadlineExceeded);
  server_.Signal(SIGCONT);
  EXPECT_EQ(Must(client_.FindPath(query_)).cost(), 2);
}

TEST_F(ClientTest, SaysWhenTheServerIsGoneAndFindsItAgain) {
  server_.Signal(SIGKILL);
  server_.Wait();
  const absl::Status status = client_.FindPath(query_).status();
  EXPECT_EQ(status.code(), StatusCode::kUnavailable);
  EXPECT_THAT(status.ToString(), HasSubstr(server_.address()));

  const ServerProcess second({.port = server_.port()});
  Must(client_.UploadGraph("hall", DrawGrid({"..."})));
  EXPECT_EQ(Must(client_.FindPath(query_)).cost(), 2);
}

TEST_F(ClientTest, ExampleShardRuns) {
  const ProgramResult result = RunProgram(
      {ProgramPath("waypost-example-shard"), ExampleFile("harbor.map"), server_.address()});
  EXPECT_EQ(result.exit_status, 0) << result.err;
  EXPECT_THAT(result.out,
              ::testing::MatchesRegex(
                  "Uploaded .*(Leg [1-4] of the patrol: cost [0-9.]+\n){4}"
                  "The gate shut, and [1-9][0-9]* guards were told at once\n"
                  "The gate opened, and 100 guards were given [1-9][0-9]{2,} routes in all\n"));
}

}  // namespace
}  // namespace waypost::testing
