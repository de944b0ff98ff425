#include <cmath>
#include <csignal>
#include <map>
#include <thread>

#include "tests/support/server/served_test.h"

namespace waypost::testing {
namespace {

using ::absl::StatusCode;
using ::testing::Pair;

class PlansTest : public ServedTest {
 protected:
  PlansTest() {
    Must(client_.UploadGraph("ring", Ring()));
    Must(client_.Edit("ring", {edits::PutDoor("gate", {edits::Cells(2, 0)})}));
  }

  static v1::Graph Ring() {
    return DrawGrid({".....",  //
                     ".###.",  //
                     "....."});
  }
  static v1::PlanSpec Across() { return MakePlan("ring", At(0, 0), At(4, 0)); }

  // Collects until `count` agents have had an update that `wanted` accepts.
  std::map<AgentId, v1::PlanUpdate> Await(size_t count, bool (v1::PlanUpdate::*wanted)()
                                                            const = &v1::PlanUpdate::has_reply) {
    std::map<AgentId, v1::PlanUpdate> updates;
    while (updates.size() < count) {
      const std::vector<v1::PlanUpdate> taken = plans_->WaitAndCollect(kPatience);
      if (taken.empty()) throw std::runtime_error("no update came");
      for (const v1::PlanUpdate& update : taken) {
        if ((update.*wanted)()) updates[update.agent_id()] = update;
      }
    }
    return updates;
  }
  v1::PlanUpdate NextRoute() { return Await(1).begin()->second; }
  StatusCode NextError() {
    return ToReply(Await(1, &v1::PlanUpdate::has_error).begin()->second).status().code();
  }

  bool AwaitAgents(uint64_t count) {
    return PollUntil([&] { return Must(client_.DescribeServer()).plans().agents() == count; });
  }

  std::unique_ptr<Plans> plans_ = client_.OpenPlans();
};

std::pair<v1::PlanReason, double> ReasonAndCost(const v1::PlanUpdate& update) {
  return {update.reason(), update.reply().cost()};
}

TEST_F(PlansTest, RouteFollowsADoorAndBothEnds) {
  const Sequence started = Must(plans_->Start(7, Across()));
  const v1::PlanUpdate first = NextRoute();
  EXPECT_THAT(ReasonAndCost(first), Pair(v1::PLAN_REASON_STARTED, 4));
  EXPECT_EQ(first.sequence(), started);
  EXPECT_TRUE(plans_->connected());

  Must(client_.Edit("ring", {edits::ShutDoor("gate")}));
  EXPECT_THAT(ReasonAndCost(NextRoute()), Pair(v1::PLAN_REASON_BROKEN, 8));
  Must(client_.Edit("ring", {edits::OpenDoor("gate")}));
  EXPECT_THAT(ReasonAndCost(NextRoute()), Pair(v1::PLAN_REASON_BETTERED, 4));
  Must(plans_->Move(7, At(0, 1)));
  EXPECT_THAT(ReasonAndCost(NextRoute()), Pair(v1::PLAN_REASON_MOVED, 5));
  Must(plans_->MoveGoal(7, At(1, 2)));
  EXPECT_THAT(ReasonAndCost(NextRoute()), Pair(v1::PLAN_REASON_GOAL_MOVED, 2));
}

TEST_F(PlansTest, ThreadsStartThousandsOfAgentsAndStopThem) {
  std::vector<std::jthread> threads;
  for (AgentId first = 0; first < 3; ++first) {
    threads.emplace_back([this, first] {
      for (AgentId id = first; id < 3000; id += 3) {
        const auto goal = At(static_cast<double>(id % 5), 0);
        EXPECT_TRUE(plans_->Start(id, MakePlan("ring", At(0, 0), goal)).ok());
      }
    });
  }
  threads.clear();
  for (const auto& [id, update] : Await(3000)) ASSERT_EQ(update.reply().cost(), id % 5);
  EXPECT_THAT(Output("status"), ::testing::ContainsRegex("Plans +3,000 agents"));
  for (AgentId id = 0; id < 2000; ++id) plans_->Stop(id);
  EXPECT_TRUE(AwaitAgents(1000));
  plans_.reset();
  EXPECT_TRUE(AwaitAgents(0));
}

TEST_F(PlansTest, BadCommandsFailAlone) {
  EXPECT_EQ(plans_->Start(1, MakePlan("caf\xE9", At(0, 0), At(1, 0))).status().code(),
            StatusCode::kInvalidArgument);
  Must(plans_->Start(1, MakePlan("ring", At(NAN, 0), At(4, 0))));
  EXPECT_EQ(NextError(), StatusCode::kInvalidArgument);
  Must(plans_->Move(1, At(0, 0)));
  EXPECT_EQ(NextRoute().reply().cost(), 4);

  Must(plans_->MoveGoal(1, At(NAN, 0)));
  EXPECT_EQ(NextError(), StatusCode::kInvalidArgument);
  Must(client_.Edit("ring", {edits::ShutDoor("gate")}));
  EXPECT_EQ(NextRoute().reply().cost(), 8);
}

TEST_F(PlansTest, FrozenServerStallsNoTick) {
  Must(plans_->Start(1, Across()));
  NextRoute();
  Freeze(server_);
  for (int i = 0; i < 200'000; ++i) Must(plans_->Move(1, At(i % 4, 0)));
  const Sequence last = Must(plans_->MoveGoal(1, At(4, 1)));
  EXPECT_TRUE(plans_->Collect().empty());
  server_.Signal(SIGCONT);
  v1::PlanUpdate update = NextRoute();
  while (update.sequence() < last) update = NextRoute();
  EXPECT_EQ(update.reply().cost(), 2);
}

TEST_F(PlansTest, RestoresAgentsOnARestartedServerOnceItHasTheGraph) {
  for (AgentId id = 1; id <= 4; ++id) Must(plans_->Start(id, Across()));
  Await(4);
  Must(plans_->Move(1, At(1, 0)));
  server_.Signal(SIGKILL);
  server_.Wait();
  ASSERT_TRUE(PollUntil([&] { return !plans_->connected(); }));
  Must(plans_->MoveGoal(2, At(2, 0)));
  plans_->Stop(3);

  const ServerProcess second({.port = server_.port()});
  for (const auto& [id, update] : Await(3, &v1::PlanUpdate::has_error)) {
    EXPECT_EQ(ToReply(update).status().code(), StatusCode::kNotFound);
  }
  Must(client_.UploadGraph("ring", Ring()));
  const auto routes = Await(3);
  EXPECT_EQ(routes.at(1).reply().cost(), 3);
  EXPECT_EQ(routes.at(2).reply().cost(), 2);
  EXPECT_EQ(routes.at(4).reply().cost(), 4);
  EXPECT_TRUE(AwaitAgents(3));

  Must(client_.Edit("ring", {edits::Block(edits::Cells(3, 0))}));
  EXPECT_THAT(ReasonAndCost(Await(2).at(4)), Pair(v1::PLAN_REASON_BROKEN, 8));
}

TEST_F(PlansTest, OutlivesItsClientAndEndsWhileTheServerIsFrozen) {
  plans_ = Client(PatientOptions(server_.address())).OpenPlans();
  Must(plans_->Start(1, Across()));
  EXPECT_EQ(NextRoute().reply().cost(), 4);
  Freeze(server_);
  Must(plans_->Move(1, At(1, 0)));
  plans_.reset();
}

TEST_F(PlansTest, OpenStreamsDoNotHoldUpTheServersDrain) {
  const auto watch = Must(client_.Watch());
  Must(plans_->Start(1, Across()));
  NextRoute();
  server_.Signal(SIGTERM);
  EXPECT_EQ(server_.Wait(), 0);
}

TEST_F(PlansTest, JoinsTheMessagesOfALargeFlowField) {
  Must(client_.UploadGraph("field", DrawGrid(std::vector(400, std::string(400, '.')))));
  v1::FlowFieldQuery query;
  query.set_graph("field");
  *query.mutable_goal() = AtNode(0);
  const v1::FlowFieldReply field = Must(client_.GetFlowField(query));
  ASSERT_EQ(field.nodes_size(), 400 * 400);
  EXPECT_EQ(field.nodes().rbegin()->next(), 398 * 400 + 398);
}

}  // namespace
}  // namespace waypost::testing
