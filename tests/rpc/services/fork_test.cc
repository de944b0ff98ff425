#include "tests/rpc/services/rpc_fixture.h"

namespace waypost::testing {
namespace {

using ForkTest = RpcTest;

TEST_F(ForkTest, InstanceSaysWhereItCameFrom) {
  Start();
  AddGate();
  const v1::GraphInfo forked = Fork("yard", "party", "expire_after_idle_seconds: 3600").reply;
  for (const v1::GraphInfo& info : {forked, client_->Describe("party").reply}) {
    EXPECT_EQ(info.name(), "party");
    EXPECT_EQ(info.parent(), "yard");
    EXPECT_EQ(info.parent_version(), 2);
    EXPECT_EQ(info.expire_after_idle_seconds(), 3600);
    EXPECT_EQ(info.door_count(), 1);
  }
  EXPECT_EQ(client_->Describe("yard").reply.parent(), "");
}

TEST_F(ForkTest, InstancesAndParentChangeApart) {
  Start();
  AddGate();
  ASSERT_THAT(Fork("yard", "red"), Succeeds());
  ASSERT_THAT(Fork("yard", "blue"), Succeeds());
  ASSERT_THAT(Edit("red", "edits { open_door: 'gate' }"), Succeeds());
  ASSERT_THAT(Edit("yard", "edits { paint_cells { cells { x: 2 y: 2 } open: false } }"),
              Succeeds());
  EXPECT_EQ(CostIn("red"), 4);
  EXPECT_EQ(CostIn("blue"), 8);
  EXPECT_EQ(CostIn("yard"), -1);

  ASSERT_THAT(client_->Delete(Parse<v1::DeleteGraphRequest>("name: 'yard'")), Succeeds());
  EXPECT_EQ(CostIn("blue"), 8);
}

TEST_F(ForkTest, RefusedForkMakesNothing) {
  Start();
  EXPECT_THAT(Fork("moon", "party"), FailsWith(grpc::NOT_FOUND, "moon"));
  EXPECT_THAT(Fork("yard", "yard"), FailsWith(grpc::ALREADY_EXISTS, "yard"));
  EXPECT_THAT(Fork("yard", "no good"), FailsWith(grpc::INVALID_ARGUMENT, "no good"));
  EXPECT_THAT(Fork("yard", "party", "expected_version: 2"), FailsWith(grpc::ABORTED, "version"));
  for (const std::string seconds : {"-1", "nan"}) {
    EXPECT_THAT(Fork("yard", "party", "expire_after_idle_seconds: " + seconds),
                FailsWith(grpc::INVALID_ARGUMENT, "expire_after_idle_seconds"));
  }
  EXPECT_EQ(client_->List().reply.graphs_size(), 1);
}

TEST_F(ForkTest, IdleInstanceExpiresAndWatchersHearOfIt) {
  Start();
  GraphWatch watch(*client_, Parse<v1::WatchGraphsRequest>("prefix: 'brief'"));
  watch.Receive();
  ASSERT_THAT(Fork("yard", "lasting"), Succeeds());
  ASSERT_THAT(Fork("yard", "brief", "expire_after_idle_seconds: 0.01"), Succeeds());
  v1::GraphChange change = watch.Receive().events().at(0).change();
  if (change == v1::GRAPH_CHANGE_FORKED) change = watch.Receive().events().at(0).change();
  EXPECT_EQ(change, v1::GRAPH_CHANGE_EXPIRED);
  EXPECT_THAT(client_->Describe("brief"), FailsWith(grpc::NOT_FOUND, "brief"));
  EXPECT_EQ(CostIn("lasting"), 8);
}

}  // namespace
}  // namespace waypost::testing
