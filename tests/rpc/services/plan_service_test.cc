#include <deque>
#include <map>
#include <thread>

#include "tests/rpc/services/rpc_fixture.h"

namespace waypost::testing {
namespace {

MATCHER_P2(IsRoute, reason, cost, "") {
  *result_listener << arg.ShortDebugString();
  return arg.reason() == reason && arg.reply().outcome() == v1::OUTCOME_FOUND &&
         arg.reply().cost() == cost;
}

// For when no other update can be due.
v1::PlanUpdate NextUpdate(PlanStream& stream) {
  const v1::PlanReply reply = stream.Receive();
  EXPECT_EQ(reply.updates_size(), 1);
  return reply.updates().at(0);
}

v1::PlanUpdate Ask(PlanStream& stream, const v1::PlanRequest& request) {
  EXPECT_TRUE(stream.Send(request));
  return NextUpdate(stream);
}

v1::PlanRequest Command(const std::string& fields) {
  return Parse<v1::PlanRequest>("commands { " + fields + " }");
}

// Closes the stream, and gives the updates that were still to come.
v1::PlanReply LastUpdates(PlanStream& stream) {
  stream.Close();
  const auto rest = stream.Finish();
  EXPECT_THAT(rest, Succeeds());
  v1::PlanReply merged;
  for (const v1::PlanReply& reply : rest.reply) merged.MergeFrom(reply);
  return merged;
}

class PlanServiceTest : public RpcTest {
 protected:
  bool AgentCountBecomes(uint64_t count) {
    return PollUntil([&] { return client_->DescribeServer().reply.plans().agents() == count; });
  }

  Answer<std::vector<v1::FlowFieldReply>> Field(const std::string& fields) {
    return client_->GetFlowField(Parse<v1::FlowFieldQuery>(fields));
  }
};

TEST_F(PlanServiceTest, SendsNewRouteWhenEditBettersOrBreaksOne) {
  Start();
  AddGate();
  PlanStream stream(*client_);
  EXPECT_THAT(Ask(stream, PlanTo(7, "yard", 4, 0)), IsRoute(v1::PLAN_REASON_STARTED, 8));

  const uint64_t opened = Edit("yard", "edits { open_door: 'gate' }").reply.version();
  const v1::PlanUpdate update = NextUpdate(stream);
  EXPECT_THAT(update, IsRoute(v1::PLAN_REASON_BETTERED, 4));
  EXPECT_EQ(update.agent_id(), 7);
  EXPECT_EQ(update.reply().graph_version(), opened);

  ASSERT_THAT(Edit("yard", "edits { shut_door: 'gate' }"), Succeeds());
  EXPECT_THAT(NextUpdate(stream), IsRoute(v1::PLAN_REASON_BROKEN, 8));
}

TEST_F(PlanServiceTest, AnswersMovesOffTheRouteAndMovesOfTheGoal) {
  Start();
  PlanStream stream(*client_);
  Ask(stream, PlanTo(1, "yard", 4, 0));
  const v1::PlanUpdate moved = Ask(stream, Command("agent_id: 1 sequence: 5 move { node: 1 }"));
  EXPECT_THAT(moved, IsRoute(v1::PLAN_REASON_MOVED, 9));
  EXPECT_EQ(moved.sequence(), 5);
  EXPECT_THAT(Ask(stream, Command("agent_id: 1 move_goal { position { y: 2 } }")),
              IsRoute(v1::PLAN_REASON_GOAL_MOVED, 3));

  ASSERT_TRUE(stream.Send(Command("agent_id: 1 move { node: 0 }")));
  EXPECT_THAT(LastUpdates(stream), IsMessage(""));
}

TEST_F(PlanServiceTest, PlannersThatKeepStateServePlansButNotQueries) {
  Start();
  PlanStream stream(*client_);
  for (const v1::Planner planner :
       {v1::PLANNER_LPA, v1::PLANNER_DSTAR_LITE, v1::PLANNER_FLOW_FIELD}) {
    const std::string fields = "planner: " + v1::Planner_Name(planner);
    const v1::PlanUpdate update = Ask(stream, PlanTo(1, "yard", 4, 0, fields));
    EXPECT_THAT(update, IsRoute(v1::PLAN_REASON_STARTED, 8));
    EXPECT_EQ(update.reply().planner(), planner);
    EXPECT_THAT(client_->FindPath(QueryTo("yard", 4, 0, fields)),
                FailsWith(grpc::FAILED_PRECONDITION, "plan"));
  }
}

TEST_F(PlanServiceTest, ChaseReusesItsRouteOnceTheGoalMoves) {
  Start();
  PlanStream stream(*client_);
  EXPECT_THAT(Ask(stream, PlanTo(1, "yard", 4, 0, "planner: PLANNER_CHASE")),
              IsRoute(v1::PLAN_REASON_STARTED, 8));
  const v1::PlanUpdate update =
      Ask(stream, Command("agent_id: 1 move_goal { position { x: 4 y: 1 } }"));
  EXPECT_THAT(update, IsRoute(v1::PLAN_REASON_GOAL_MOVED, 7));
  EXPECT_EQ(update.reply().planner(), v1::PLANNER_CHASE);
  EXPECT_THAT(client_->FindPath(QueryTo("yard", 4, 0, "planner: PLANNER_CHASE")),
              FailsWith(grpc::FAILED_PRECONDITION, "plan"));
}

TEST_F(PlanServiceTest, SpecCarriesAgentShapeAndCostCap) {
  Start();
  AddGate();
  PlanStream stream(*client_);
  const auto plan = [&](const std::string& fields) {
    return Ask(stream, PlanTo(1, "yard", 4, 0, fields)).reply();
  };
  EXPECT_EQ(plan("agent { ignores_doors: true }").cost(), 4);
  EXPECT_EQ(plan("shape: PATH_SHAPE_EVERY_NODE").points_size(), 9);
  EXPECT_EQ(plan("max_cost: 7").outcome(), v1::OUTCOME_BUDGET_EXHAUSTED);
}

TEST_F(PlanServiceTest, BadCommandFailsAloneAndThePlanGoesOn) {
  Start();
  AddGate();
  PlanStream stream(*client_);
  Ask(stream, PlanTo(1, "yard", 4, 0));
  const std::map<std::string, std::string> field_named = {
      {"", "move_goal"},
      {"stop: false", "stop"},
      {"move {}", "move"},
      {"move_goal { position { x: nan } }", "position.x"},
      {"start { graph: 'yard' start { node: 0 } }", "goal"},
      {"start { graph: 'yard' start { node: 0 } goal { node: 4 } planner: 99 }", "planner"}};
  for (const auto& [fields, name] : field_named) {
    const v1::PlanUpdate update = Ask(stream, Command("agent_id: 1 sequence: 3 " + fields));
    EXPECT_THAT(update, IsError(grpc::INVALID_ARGUMENT, name));
    EXPECT_EQ(update.reason(), v1::PLAN_REASON_REFUSED);
    EXPECT_EQ(update.sequence(), 3);
  }
  ASSERT_THAT(Edit("yard", "edits { open_door: 'gate' }"), Succeeds());
  EXPECT_THAT(NextUpdate(stream), IsRoute(v1::PLAN_REASON_BETTERED, 4));
}

TEST_F(PlanServiceTest, PlanHearsThatItsGraphIsGone) {
  Start();
  PlanStream stream(*client_);
  Ask(stream, PlanTo(1, "yard", 4, 0));
  ASSERT_THAT(client_->Delete(Parse<v1::DeleteGraphRequest>("name: 'yard'")), Succeeds());
  EXPECT_THAT(NextUpdate(stream), IsError(grpc::NOT_FOUND, "yard"));
}

TEST_F(PlanServiceTest, HalfClosedStreamAnswersEveryAgentAndEnds) {
  constexpr int kAgents = 2000;
  Start();
  ASSERT_THAT(client_->Upload("field", {OpenGrid(64)}), Succeeds());
  v1::PlanRequest request;
  for (uint64_t agent = 0; agent < kAgents; ++agent) {
    request.MergeFrom(PlanTo(agent, "field", 63, 0, "shape: PATH_SHAPE_EVERY_NODE"));
  }
  PlanStream stream(*client_);
  ASSERT_TRUE(stream.Send(request));
  const v1::PlanReply reply = LastUpdates(stream);
  EXPECT_EQ(reply.updates_size(), kAgents);
  EXPECT_THAT(reply.updates(), ::testing::Each(IsRoute(v1::PLAN_REASON_STARTED, 63)));
  EXPECT_TRUE(AgentCountBecomes(0));

  PlanStream empty(*client_);
  EXPECT_THAT(LastUpdates(empty), IsMessage(""));
}

TEST_F(PlanServiceTest, StreamsHoldNoCallThreadsAndTheirPlansEndWithThem) {
  Start({"--call-threads=4"});
  std::deque<PlanStream> streams;
  for (int i = 0; i < 200; ++i) Ask(streams.emplace_back(*client_), PlanTo(1, "yard", 4, 0));
  EXPECT_TRUE(AgentCountBecomes(200));
  ASSERT_TRUE(streams.front().Send(Command("agent_id: 1 stop: true")));
  EXPECT_TRUE(AgentCountBecomes(199));
  for (PlanStream& stream : streams) stream.Cancel();
  EXPECT_TRUE(AgentCountBecomes(0));
}

TEST_F(PlanServiceTest, SlowReaderSkipsToTheLatestRoute) {
  constexpr int kSwings = 100;
  Start();
  v1::Graph loop = DrawGrid({std::string(500, '.'),              //
                             "." + std::string(498, '#') + ".",  //
                             std::string(500, '.')});
  loop.MergeFrom(Parse<v1::Graph>("doors { name: 'gate' cells { x: 250 } }"));
  ASSERT_THAT(client_->Upload("loop", {loop}), Succeeds());
  Connection narrow(server_->address(), SmallWindow());
  PlanStream slow(narrow);
  PlanStream prompt(*client_);
  for (PlanStream* stream : {&slow, &prompt}) {
    Ask(*stream, PlanTo(1, "loop", 499, 0, "shape: PATH_SHAPE_EVERY_NODE"));
  }
  // The prompt reader shows that the server has time to find each route.
  for (int i = 0; i < kSwings; ++i) {
    ASSERT_THAT(Edit("loop", "edits { shut_door: 'gate' }"), Succeeds());
    ASSERT_THAT(NextUpdate(prompt), IsRoute(v1::PLAN_REASON_BROKEN, 503));
    ASSERT_THAT(Edit("loop", "edits { open_door: 'gate' }"), Succeeds());
    ASSERT_THAT(NextUpdate(prompt), IsRoute(v1::PLAN_REASON_BETTERED, 499));
  }
  const uint64_t latest =
      Edit("loop", "edits { paint_cells { cells { x: 9 } cost: 2 } }").reply.version();

  const v1::PlanReply reply = LastUpdates(slow);
  ASSERT_GT(reply.updates_size(), 0);
  EXPECT_LT(reply.updates_size(), kSwings / 4);
  EXPECT_EQ(reply.updates().rbegin()->reply().cost(), 500);
  EXPECT_EQ(reply.updates().rbegin()->reply().graph_version(), latest);
}

TEST_F(PlanServiceTest, CallerThatReadsNoRefusalsIsCutOff) {
  Start({"--max-stream-agents=1"});
  Connection narrow(server_->address(), SmallWindow());
  PlanStream stream(narrow);
  Ask(stream, PlanTo(1, "yard", 4, 0));
  v1::PlanRequest request;
  for (int i = 0; i < 500; ++i) request.add_commands();
  for (int i = 0; i < 20; ++i) stream.Send(request);
  ASSERT_TRUE(AgentCountBecomes(0));
  EXPECT_THAT(stream.Finish(), FailsWith(grpc::RESOURCE_EXHAUSTED, "unread"));
}

TEST_F(PlanServiceTest, StreamsMayBeCancelledWhileNewsArrives) {
  Start();
  AddGate();
  const std::jthread editor([this](const std::stop_token& stop) {
    while (!stop.stop_requested()) {
      EXPECT_THAT(Edit("yard", "edits { open_door: 'gate' }"), Succeeds());
      EXPECT_THAT(Edit("yard", "edits { shut_door: 'gate' }"), Succeeds());
    }
  });
  for (int round = 0; round < 500; ++round) {
    GraphWatch watch(*client_);
    PlanStream plans(*client_);
    ASSERT_TRUE(plans.Send(PlanTo(1, "yard", 4, 0)));
    for (int i = 0; i < round % 3; ++i) {
      watch.Receive();
      plans.Receive();
    }
    watch.Cancel();
    plans.Cancel();
  }
  EXPECT_TRUE(AgentCountBecomes(0));
}

TEST_F(PlanServiceTest, BoundsAgentsAndBytes) {
  Start({"--max-stream-agents=1", "--max-query-bytes=1kB", "--max-reply-bytes=1kB"});
  ASSERT_THAT(client_->Upload("field", {OpenGrid(200)}), Succeeds());
  PlanStream stream(*client_);
  EXPECT_THAT(Ask(stream, PlanTo(1, "field", 199, 0, "shape: PATH_SHAPE_EVERY_NODE")),
              IsError(grpc::RESOURCE_EXHAUSTED, "--max-reply-bytes"));
  EXPECT_THAT(Ask(stream, PlanTo(2, "yard", 4, 0)),
              IsError(grpc::RESOURCE_EXHAUSTED, "1 agents, the most allowed"));
  stream.Send(PlanTo(1, std::string(2000, 'a'), 4, 0));
  EXPECT_THAT(stream.Finish(), FailsWith(grpc::RESOURCE_EXHAUSTED, "--max-query-bytes"));
}

TEST_F(PlanServiceTest, RefusesBytesThatAreNoRequest) {
  Start();
  EXPECT_THAT(client_->CallRaw("/waypost.v1.PlanService/StreamPlans", {"\xff"}),
              FailsWith(grpc::INVALID_ARGUMENT, "not a valid"));
}

TEST_F(PlanServiceTest, FlowFieldLeadsToTheGoal) {
  Start();
  auto field = Field("graph: 'yard' goal { node: 1 } max_cost: 2");
  ASSERT_EQ(field.reply.size(), 1);
  field.reply[0].clear_stats();
  EXPECT_THAT(field.reply[0], IsMessage(R"(
      outcome: OUTCOME_FOUND graph_version: 1
      nodes { node: 1 next: 1 position { x: 1 } }
      nodes { node: 0 next: 1 cost: 1 position {} }
      nodes { node: 5 next: 0 cost: 2 position { y: 1 } })"));

  EXPECT_EQ(Field("graph: 'yard' goal { node: 1 } max_nodes: 2").reply.at(0).outcome(),
            v1::OUTCOME_BUDGET_EXHAUSTED);
  EXPECT_THAT(Field("graph: 'yard'"), FailsWith(grpc::INVALID_ARGUMENT, "goal"));
  EXPECT_THAT(Field("graph: 'moon' goal { node: 1 }"), FailsWith(grpc::NOT_FOUND, "moon"));
}

TEST_F(PlanServiceTest, LargeFlowFieldComesInSeveralMessages) {
  Start();
  ASSERT_THAT(client_->Upload("field", {OpenGrid(200)}), Succeeds());
  const auto field = Field("graph: 'field' goal { node: 0 }");
  EXPECT_GT(field.reply.size(), 1);
  int nodes = 0;
  for (const v1::FlowFieldReply& message : field.reply) nodes += message.nodes_size();
  EXPECT_EQ(nodes, 200 * 200);
}

}  // namespace
}  // namespace waypost::testing
