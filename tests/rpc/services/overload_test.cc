// Deadlines, cancellation, and the bounds that keep one caller from stalling another.

#include <chrono>
#include <future>

#include "tests/rpc/services/rpc_fixture.h"

namespace waypost::testing {
namespace {

using OverloadTest = RpcTest;
using ::testing::Contains;
using ::testing::Each;
using ::testing::ElementsAre;

TEST_F(OverloadTest, CallDeadlineStopsTheWork) {
  Start();
  UploadPlain();
  const v1::PathBatch batch = EndlessBatch();
  grpc::ClientContext context;
  context.set_deadline(std::chrono::system_clock::now() + std::chrono::milliseconds(500));
  v1::PathBatchReply reply;
  // The server's reply, which lists the queries that ran out of time, may beat the client's timer.
  if (const grpc::Status status = client_->paths().FindPaths(&context, batch, &reply);
      status.ok()) {
    EXPECT_THAT(reply.results(), Contains(IsError(grpc::DEADLINE_EXCEEDED, "deadline")));
  } else {
    EXPECT_EQ(status.error_code(), grpc::DEADLINE_EXCEEDED);
  }
  EXPECT_TRUE(PoolBecomesIdle());
}

TEST_F(OverloadTest, BatchTimeoutFailsItsQueriesAndSparesTheStream) {
  Start();
  UploadPlain();
  PathStream stream(*client_);
  v1::PathBatch batch = EndlessBatch();
  batch.set_timeout_micros(10'000);
  ASSERT_TRUE(stream.Send(batch));
  const v1::PathBatchReply late = stream.Receive();
  EXPECT_EQ(late.results_size(), batch.queries_size());
  EXPECT_THAT(late.results(), Contains(IsError(grpc::DEADLINE_EXCEEDED, "deadline")));

  batch = BatchOf(2, {QueryTo("yard", 4, 0)});
  batch.set_timeout_micros(UINT64_MAX);
  ASSERT_TRUE(stream.Send(batch));
  EXPECT_EQ(stream.Receive().results().at(0).reply().cost(), 8);
}

TEST_F(OverloadTest, CancellingBatchStopsTheWork) {
  Start();
  UploadPlain();
  grpc::ClientContext context;
  auto status = std::async(std::launch::async, [&] {
    v1::PathBatchReply reply;
    return client_->paths().FindPaths(&context, EndlessBatch(), &reply);
  });
  EXPECT_TRUE(PoolBecomesBusy());
  context.TryCancel();
  EXPECT_EQ(status.get().error_code(), grpc::CANCELLED);
  EXPECT_TRUE(PoolBecomesIdle());
}

TEST_F(OverloadTest, CancellingStreamStopsTheWork) {
  Start();
  UploadPlain();
  PathStream stream(*client_);
  ASSERT_TRUE(stream.Send(EndlessBatch()));
  ASSERT_TRUE(PoolBecomesBusy());
  stream.Cancel();
  EXPECT_TRUE(PoolBecomesIdle());
}

TEST_F(OverloadTest, CancellingCostTableStopsTheWork) {
  // With no index, each source is a search of the whole plain.
  Start({"--index-budget-bytes=0", "--max-table-cells=4000000"});
  UploadPlain();
  auto query = Parse<v1::CostTableQuery>("graph: 'plain'");
  for (uint64_t node = 0; node < 2000; ++node) {
    query.add_sources()->set_node(node);
    *query.add_targets() = SlowQuery().goals(0);
  }
  grpc::ClientContext context;
  auto status = std::async(std::launch::async, [&] {
    v1::CostTableReply reply;
    return client_->paths().GetCostTable(&context, query, &reply);
  });
  EXPECT_TRUE(PoolBecomesBusy());
  context.TryCancel();
  EXPECT_EQ(status.get().error_code(), grpc::CANCELLED);
  EXPECT_TRUE(PoolBecomesIdle());
}

TEST_F(OverloadTest, AnotherCallerIsServedDuringEndlessWork) {
  Start({"--inline-micros=0"});
  UploadPlain();
  Connection hog(server_->address());
  PathStream stream(hog);
  ASSERT_TRUE(stream.Send(EndlessBatch()));
  ASSERT_TRUE(PoolBecomesBusy());
  EXPECT_EQ(YardCost(), 8);
  EXPECT_GT(client_->DescribeServer().reply.pool().pending(), 0);
}

TEST_F(OverloadTest, LaterBatchOvertakesSlowOne) {
  Start();
  UploadPlain();
  PathStream stream(*client_);
  ASSERT_TRUE(stream.Send(EndlessBatch(1)));
  ASSERT_TRUE(stream.Send(BatchOf(2, {})));
  EXPECT_EQ(stream.Receive().id(), 2);
}

TEST_F(OverloadTest, FullStreamReadsNoFurther) {
  Start({"--max-stream-batches=1"});
  UploadPlain();
  PathStream stream(*client_);
  ASSERT_TRUE(stream.Send(BatchOf(1, {SlowQuery()})));
  ASSERT_TRUE(stream.Send(BatchOf(2, {})));
  EXPECT_EQ(stream.Receive().id(), 1);
  EXPECT_EQ(stream.Receive().id(), 2);
}

TEST_F(OverloadTest, FullQueueRefusesAndRecovers) {
  Start({"--queue-capacity=2"});
  UploadPlain();
  const auto batch = client_->FindPaths(BatchOf(1, std::vector(64, SlowQuery())));
  ASSERT_EQ(batch.reply.results_size(), 64);
  EXPECT_EQ(batch.reply.results(0).reply().outcome(), v1::OUTCOME_FOUND);
  EXPECT_THAT(batch.reply.results(), Contains(IsError(grpc::RESOURCE_EXHAUSTED, "")));
  EXPECT_GT(client_->DescribeServer().reply.pool().refused(), 0);
  ASSERT_TRUE(PoolBecomesIdle());
  EXPECT_THAT(client_->FindPath(SlowQuery()), Succeeds());
}

TEST_F(OverloadTest, OversizedBatchFailsCallButNotStream) {
  Start({"--max-batch-size=2"});
  const v1::PathBatch batch = BatchOf(7, std::vector(3, QueryTo("yard", 4, 0)));
  EXPECT_THAT(client_->FindPaths(batch), FailsWith(grpc::RESOURCE_EXHAUSTED, "--max-batch-size"));

  PathStream stream(*client_);
  ASSERT_TRUE(stream.Send(batch));
  const v1::PathBatchReply refused = stream.Receive();
  EXPECT_EQ(refused.id(), 7);
  EXPECT_EQ(refused.results_size(), 3);
  EXPECT_THAT(refused.results(), Each(IsError(grpc::RESOURCE_EXHAUSTED, "")));
  ASSERT_TRUE(stream.Send(BatchOf(8, {QueryTo("yard", 4, 0)})));
  EXPECT_EQ(stream.Receive().results().at(0).reply().cost(), 8);
}

TEST_F(OverloadTest, BoundsBytesOfQueriesAndReplies) {
  Start({"--max-query-bytes=1kB", "--max-reply-bytes=1kB"});
  ASSERT_THAT(client_->Upload("field", {OpenGrid(200)}), Succeeds());
  EXPECT_THAT(client_->FindPaths(BatchOf(1, std::vector(100, QueryTo("yard", 4, 0)))),
              FailsWith(grpc::RESOURCE_EXHAUSTED, "--max-query-bytes"));

  const v1::PathQuery wordy = QueryTo("field", 199, 0, "shape: PATH_SHAPE_EVERY_NODE");
  EXPECT_THAT(client_->FindPath(wordy), FailsWith(grpc::RESOURCE_EXHAUSTED, "--max-reply-bytes"));
  EXPECT_THAT(client_->FindPaths(BatchOf(1, {wordy, QueryTo("yard", 4, 0)})).reply.results(),
              ElementsAre(IsError(grpc::RESOURCE_EXHAUSTED, "--max-reply-bytes"),
                          ::testing::Property(&v1::PathResult::has_reply, true)));
}

}  // namespace
}  // namespace waypost::testing
