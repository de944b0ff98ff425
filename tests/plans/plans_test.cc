// What a plan session sends, and when.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <future>
#include <map>
#include <thread>

#include "tests/support/blocking_engine.h"
#include "tests/support/blocking_plans.h"
#include "tests/support/worlds.h"

namespace waypost::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::IsEmpty;
using Move = PlanCommand::Move;
using MoveGoal = PlanCommand::MoveGoal;
using Rows = std::vector<std::string>;

constexpr auto kNoIndex = [](EngineOptions& options) { options.index.budget_bytes = 0; };

Rows Field(size_t size) { return {size, std::string(size, '.')}; }

// Only searches that go node by node serve it, unless it is indexed.
Rows RoughField(size_t size) {
  Rows rows = Field(size);
  for (size_t y = 0; y < size; ++y) {
    for (size_t x = 0; x < size; ++x) rows[y][x] = "123"[(x * x + 7 * y) % 3];
  }
  return rows;
}

class PlansTest : public ::testing::Test {
 protected:
  void Draw(const Rows& rows, const std::function<void(EngineOptions&)>& adjust = {},
            Connectivity moves = Connectivity::kFourWay) {
    EngineOptions options;
    if (adjust) adjust(options);
    engine_.emplace(options);
    GridSettings settings;
    settings.connectivity = moves;
    ASSERT_TRUE(engine_->Put("world", DrawGrid(rows, settings)).ok());
    plans_.emplace(*engine_);
  }
  void DrawDoorway() {
    Draw({"S.D.G",  //
          ".###.",  //
          "....."});
  }

  uint64_t Apply(Edit edit, const std::string& name = "world") {
    EditRequest request;
    request.name = name;
    request.edits.push_back(std::move(edit));
    return engine_->Edit(request).value().version;
  }
  uint64_t SetOpen(uint32_t x, uint32_t y, bool open, const std::string& name = "world") {
    PaintCells paint;
    paint.cells = {x, y, 1, 1};
    paint.open = open;
    return Apply(paint, name);
  }

  PlanUpdate OnlyUpdate(PlanReason reason) {
    std::vector<PlanUpdate> updates = plans_->Settle();
    EXPECT_EQ(updates.size(), 1);
    EXPECT_EQ(updates.at(0).reason, reason);
    return std::move(updates.at(0));
  }
  PathReply OnlyReply(PlanReason reason) { return OnlyUpdate(reason).result.value(); }
  absl::Status OnlyError(PlanReason reason) { return OnlyUpdate(reason).result.status(); }

  // Starts agents all over a square of this size, with one goal. Gives the nodes expanded.
  static uint64_t StartCrowd(BlockingPlans& plans, uint64_t count, uint64_t size,
                             PlannerKind planner) {
    std::vector<PlanCommand> commands;
    for (uint64_t id = 0; id < count; ++id) {
      commands.push_back({id, 1, PlanBetween(id * 997 % (size * size), uint64_t{0}, planner)});
    }
    EXPECT_TRUE(plans.session().Apply(std::move(commands)).ok());
    const std::vector<PlanUpdate> updates = plans.Settle();
    EXPECT_EQ(updates.size(), count);
    uint64_t expanded = 0;
    for (const PlanUpdate& update : updates) {
      EXPECT_TRUE(update.result.value().optimal);
      expanded += update.result.value().stats.expanded;
    }
    return expanded;
  }

  // Occupies a worker, and a place in the queue, until what it gives is dropped.
  std::promise<void> StallWorker() {
    std::promise<void> release;
    const auto stalled = std::make_shared<std::promise<void>>();
    engine_->FindPath(Between(uint64_t{0}, uint64_t{0}), {}, {},
                      [stalled, released = release.get_future().share()](const auto& /*reply*/) {
                        stalled->set_value();
                        released.wait();
                      });
    stalled->get_future().wait();
    return release;
  }

  std::optional<Engine> engine_;
  std::optional<BlockingPlans> plans_;
};

class EveryPlannerTest : public PlansTest, public ::testing::WithParamInterface<PlannerKind> {
 protected:
  void StartThroughDoor() {
    DrawDoorway();
    plans_->Send(7, PlanBetween(Point{0, 0}, Point{4, 0}, GetParam()));
    EXPECT_EQ(OnlyReply(PlanReason::kStarted).cost, 4);
  }
};

TEST_P(EveryPlannerTest, SendsARouteWhenADoorShutsAndWhenItOpens) {
  StartThroughDoor();
  const uint64_t version = SetOpen(2, 0, false);
  const PathReply detour = OnlyReply(PlanReason::kBroken);
  EXPECT_EQ(detour.cost, 8);
  EXPECT_EQ(detour.graph_version, version);
  SetOpen(2, 2, false);
  EXPECT_EQ(OnlyReply(PlanReason::kBroken).outcome, Outcome::kUnreachable);
  SetOpen(2, 2, true);
  EXPECT_EQ(OnlyReply(PlanReason::kBettered).cost, 8);
  SetOpen(2, 0, true);
  EXPECT_EQ(OnlyReply(PlanReason::kBettered).cost, 4);
}

TEST_P(EveryPlannerTest, IsSilentWhileTheRouteServes) {
  StartThroughDoor();
  SetOpen(2, 2, false);
  SetOpen(2, 1, true);
  plans_->Send(7, Move{Point{3, 0}});
  plans_->Send(7, MoveGoal{Point{4.2, 0.1}});
  EXPECT_THAT(plans_->Settle(), IsEmpty());
  SetOpen(1, 0, false);  // Behind it.
  EXPECT_THAT(plans_->Settle(), IsEmpty());
}

TEST_P(EveryPlannerTest, AnswersAStrayAgentAndAMovedGoal) {
  StartThroughDoor();
  plans_->Send(7, Move{Point{0, 1}});
  const PlanUpdate update = OnlyUpdate(PlanReason::kMoved);
  EXPECT_EQ(update.agent_id, 7);
  EXPECT_EQ(update.sequence, 2);
  EXPECT_EQ(update.result.value().cost, 5);
  plans_->Send(7, MoveGoal{Point{3, 0}});
  EXPECT_EQ(OnlyReply(PlanReason::kGoalMoved).cost, 4);
  plans_->Send(7, Move{Point{1, 1}});
  EXPECT_EQ(OnlyReply(PlanReason::kMoved).outcome, Outcome::kStartOffGraph);
}

TEST_P(EveryPlannerTest, OutlivesTheReplacementAndDeletionOfItsGraph) {
  StartThroughDoor();
  ASSERT_TRUE(engine_->Put("world", DrawGrid({".......", "......."})).ok());
  EXPECT_EQ(OnlyReply(PlanReason::kBroken).cost, 4);
  ASSERT_TRUE(engine_->Delete("world").ok());
  EXPECT_TRUE(absl::IsNotFound(OnlyError(PlanReason::kBroken)));
  EXPECT_EQ(engine_->plan_stats().bytes, 0);
  plans_->Send(7, Move{Point{1, 0}});
  EXPECT_TRUE(absl::IsNotFound(OnlyError(PlanReason::kMoved)));
  ASSERT_TRUE(engine_->Put("world", DrawGrid({"....."})).ok());
  EXPECT_EQ(OnlyReply(PlanReason::kBettered).cost, 3);
}

TEST_P(EveryPlannerTest, EndsASearchWhoseSessionIsDestroyed) {
  Rows rows = Field(700);
  for (size_t y = 1; y < rows.size(); y += 2) rows[y].replace(y % 4 / 2, 699, 699, '#');
  Draw(rows, [](EngineOptions& options) {
    kNoIndex(options);
    options.pool.slice = {};
  });
  for (uint64_t id = 0; id < 200; ++id) {
    plans_->Send(id, PlanBetween(id, Point{static_cast<double>(id), 698}, GetParam()));
  }
  plans_->AwaitNews();
  plans_.reset();
  EXPECT_EQ(engine_->plan_stats().agents, 0);
  while (engine_->pool_stats().pending != 0) std::this_thread::yield();
  EXPECT_EQ(engine_->plan_stats().bytes, 0);
}

INSTANTIATE_TEST_SUITE_P(Plans, EveryPlannerTest,
                         ::testing::Values(PlannerKind::kAuto, PlannerKind::kAStar,
                                           PlannerKind::kJps, PlannerKind::kHierarchical,
                                           PlannerKind::kLpa, PlannerKind::kDStarLite,
                                           PlannerKind::kChase, PlannerKind::kFlowField));

TEST_F(PlansTest, ARefusedCommandChangesNothing) {
  Draw({"S.D.G", ".###.", "...3."},
       [](EngineOptions& options) { options.plans.max_agents_per_session = 1; });
  const PlanSpec good = PlanBetween(Point{0, 0}, Point{4, 0});
  plans_->Send(1, good);
  OnlyReply(PlanReason::kStarted);
  const auto refusal = [&](uint64_t id, auto command) {
    plans_->Send(id, std::move(command));
    return OnlyError(PlanReason::kRefused).ToString();
  };
  const auto refusal_with = [&](auto field, auto value) {
    PlanSpec spec = good;
    spec.*field = value;
    return refusal(1, spec);
  };
  EXPECT_THAT(refusal_with(&PlanSpec::graph, "elsewhere"), HasSubstr("no graph"));
  EXPECT_THAT(refusal_with(&PlanSpec::shape, PathShape::kCostOnly), HasSubstr("shape"));
  EXPECT_THAT(refusal_with(&PlanSpec::max_cost, -1.0), HasSubstr("max_cost"));
  EXPECT_THAT(refusal_with(&PlanSpec::goal, uint64_t{99}), HasSubstr("goal.node"));
  EXPECT_THAT(refusal_with(&PlanSpec::planner, PlannerKind::kJps), HasSubstr("jps needs"));
  EXPECT_THAT(refusal(1, Move{Point{std::nan(""), 0}}), HasSubstr("move.position"));
  EXPECT_THAT(refusal(1, MoveGoal{uint64_t{99}}), HasSubstr("move_goal.node"));
  EXPECT_THAT(refusal(1, absl::InvalidArgumentError("garbled")), HasSubstr("garbled"));
  EXPECT_THAT(refusal(2, Move{Point{}}), HasSubstr("agent 2 has no plan"));
  EXPECT_THAT(refusal(2, good), HasSubstr("the most allowed"));

  SetOpen(2, 0, false);
  const PlanUpdate update = OnlyUpdate(PlanReason::kBroken);
  EXPECT_EQ(update.sequence, 1);
  EXPECT_EQ(update.result.value().cost, 10);
}

TEST_F(PlansTest, AStoppedAgentIsForgotten) {
  DrawDoorway();
  plans_->Send(1, PlanBetween(Point{0, 0}, Point{4, 0}, PlannerKind::kDStarLite));
  plans_->AwaitNews();
  EXPECT_EQ(engine_->plan_stats().agents, 1);
  plans_->Send(1, PlanCommand::Stop());
  plans_->Send(2, PlanCommand::Stop());
  SetOpen(2, 0, false);
  EXPECT_THAT(plans_->Settle(), IsEmpty());
  EXPECT_EQ(engine_->plan_stats().agents, 0);
  EXPECT_EQ(engine_->plan_stats().bytes, 0);
}

TEST_F(PlansTest, ASlowReaderGetsOnlyTheLatestRoute) {
  DrawDoorway();
  plans_->Send(1, PlanBetween(Point{0, 0}, Point{4, 0}));
  plans_->AwaitNews();
  uint64_t version = 0;
  for (int edit = 0; edit < 51; ++edit) {
    version = SetOpen(2, 0, edit % 2 == 1);
    while (engine_->pool_stats().pending != 0) std::this_thread::yield();
  }
  EXPECT_FALSE(plans_->session().Settled());
  const PathReply reply = OnlyReply(PlanReason::kStarted);
  EXPECT_EQ(reply.graph_version, version);
  EXPECT_EQ(reply.cost, 8);
}

TEST_F(PlansTest, ACallerThatNeverReadsItsRefusalsIsCutOff) {
  Draw({"."}, [](EngineOptions& options) { options.plans.max_agents_per_session = 10; });
  const std::vector<PlanCommand> commands(2000, {1, 1, Move{Point{}}});
  EXPECT_TRUE(absl::IsResourceExhausted(plans_->session().Apply(commands)));
  EXPECT_EQ(plans_->session().Take(0).size(), 1);
  EXPECT_LT(plans_->Settle().size(), 1100);
}

TEST_F(PlansTest, ThousandsOfAgentsNeitherFillTheQueueNorAreLostWhenItIsFull) {
  Draw(Field(40), [](EngineOptions& options) {
    options.pool.workers = 1;
    options.pool.queue_capacity = 1;
  });
  {
    const std::promise<void> stall = StallWorker();
    for (uint64_t id = 0; id < 5000; ++id) plans_->Send(id, PlanBetween(id % 1600, id / 4));
    EXPECT_EQ(engine_->pool_stats().pending, 2);
  }
  EXPECT_EQ(plans_->Settle().size(), 5000);
  EXPECT_EQ(engine_->pool_stats().refused, 0);
}

TEST_F(PlansTest, ABusySessionTakesTurnsWithAnother) {
  Draw(RoughField(60), [](EngineOptions& options) {
    options.pool.workers = 1;
    options.pool.slice = {};
  });
  std::promise<size_t> served_before;
  std::unique_ptr<PlanSession> other = engine_->OpenPlans(
      1, [&] { served_before.set_value(plans_->session().Take(1'000'000).size()); });
  {
    const std::promise<void> stall = StallWorker();
    for (uint64_t id = 0; id < 500; ++id) {
      plans_->Send(id, PlanBetween(id, 3599 - id, PlannerKind::kDStarLite));
    }
    ASSERT_TRUE(other->Apply({{1, 1, PlanBetween(uint64_t{0}, uint64_t{1})}}).ok());
  }
  EXPECT_LT(served_before.get_future().get(), 5);
}

TEST_F(PlansTest, WaitsForTheViewOfANewKindOfAgentOnALargeGraph) {
  Rows rows = Field(300);
  rows[150].replace(0, 290, 290, '#');
  rows[150][5] = '.';
  Draw(rows);
  PlanSpec spec = PlanBetween(Point{5, 100}, Point{5, 200});
  plans_->Send(1, spec);
  spec.agent.radius = 1;
  plans_->Send(2, spec);
  std::map<uint64_t, double> costs;
  for (const PlanUpdate& update : plans_->Settle()) {
    costs[update.agent_id] = update.result.value().cost;
  }
  EXPECT_EQ(costs, (std::map<uint64_t, double>{{1, 100}, {2, 672}}));
}

TEST_F(PlansTest, AnInstanceKeepsItsPlansToItself) {
  DrawDoorway();
  ForkRequest fork;
  fork.name = "world";
  fork.instance = "party";
  ASSERT_TRUE(engine_->Fork(fork).ok());
  PlanSpec spec = PlanBetween(Point{0, 0}, Point{4, 0}, PlannerKind::kFlowField);
  plans_->Send(1, spec);
  spec.graph = "party";
  plans_->Send(2, spec);
  EXPECT_EQ(plans_->Settle().size(), 2);
  SetOpen(2, 0, false, "party");
  EXPECT_EQ(OnlyUpdate(PlanReason::kBroken).agent_id, 2);
  plans_->Send(1, Move{Point{0, 1}});
  EXPECT_EQ(OnlyReply(PlanReason::kMoved).cost, 5);
}

TEST_F(PlansTest, NoticesThatAWaypointsPlaceHasGoneToAnother) {
  DrawDoorway();
  WaypointGraphBuilder builder;
  for (const double x : {0, 1, 2}) {
    ASSERT_TRUE(builder.AddNode(static_cast<uint64_t>(x), Point{x, 0}).ok());
  }
  ASSERT_TRUE(builder.AddEdge(0, 1, {}).ok() && builder.AddEdge(1, 2, {}).ok());
  ASSERT_TRUE(engine_->Put("world", std::move(builder).Build().value()).ok());
  plans_->Send(1, PlanBetween(uint64_t{0}, uint64_t{2}));
  OnlyReply(PlanReason::kStarted);

  EditRequest swap;
  swap.name = "world";
  swap.edits = {RemoveNode{1}, AddNode{9, Point{1, 0}}, AddEdge{0, 9, {}}, AddEdge{9, 2, {}}};
  ASSERT_TRUE(engine_->Edit(swap).ok());
  EXPECT_EQ(OnlyReply(PlanReason::kBroken).points.at(1).node, 9);
  Apply(RemoveNode{2});
  EXPECT_THAT(OnlyError(PlanReason::kBroken).message(), HasSubstr("goal.node is 2"));
}

TEST_F(PlansTest, HoldsASmoothedPathToItsOwnSegments) {
  Draw(Field(21), {}, Connectivity::kEightWay);
  PlanSpec spec = PlanBetween(Point{0, 0}, Point{20, 10});
  spec.shape = PathShape::kSmoothed;
  plans_->Send(1, spec);
  EXPECT_EQ(OnlyReply(PlanReason::kStarted).points.size(), 2);
  plans_->Send(1, Move{Point{6, 3}});
  SetOpen(10, 10, false);  // Where routes along the grid bend.
  SetOpen(10, 0, false);
  EXPECT_THAT(plans_->Settle(), IsEmpty());
  SetOpen(12, 6, false);
  EXPECT_GT(OnlyReply(PlanReason::kBroken).points.size(), 2);
}

TEST_F(PlansTest, AChaseReusesItsCorridorUntilItsBoundIsPoor) {
  Rows rows = Field(60);
  for (size_t y = 0; y < 59; ++y) rows[y][30] = '#';
  Draw(rows);
  plans_->Send(1, PlanBetween(Point{0, 0}, Point{31, 0}, PlannerKind::kChase));
  EXPECT_EQ(OnlyReply(PlanReason::kStarted).cost, 149);
  int fresh = 0;
  for (double x = 32; x < 60; ++x) {
    plans_->Send(1, MoveGoal{Point{x, 0}});
    const PathReply reply = OnlyReply(PlanReason::kGoalMoved);
    EXPECT_LE(reply.cost, (118 + x) * reply.bound);
    EXPECT_LE(reply.bound, 1.2);
    EXPECT_EQ(reply.optimal, reply.bound == 1);
    if (reply.planner != PlannerKind::kChase) ++fresh;
  }
  EXPECT_THAT(fresh, ::testing::AllOf(::testing::Ge(1), ::testing::Le(2)));
}

TEST_F(PlansTest, SessionsShareAFlowFieldThatOutlastsDistantEdits) {
  Draw(Field(100));
  plans_->Send(1, PlanBetween(Point{10, 10}, Point{0, 0}, PlannerKind::kFlowField));
  EXPECT_GT(OnlyReply(PlanReason::kStarted).stats.expanded, 200);
  BlockingPlans other(*engine_);
  const auto expanded_for_newcomer = [&] {
    EXPECT_THAT(plans_->Settle(), IsEmpty());
    other.Send(1, PlanBetween(Point{9, 3}, Point{0, 0}, PlannerKind::kFlowField));
    return other.Settle().back().result.value().stats.expanded;
  };
  EXPECT_EQ(expanded_for_newcomer(), 0);
  SetOpen(50, 50, false);
  EXPECT_EQ(expanded_for_newcomer(), 0);
  SetOpen(0, 15, false);
  EXPECT_GT(expanded_for_newcomer(), 0);
}

TEST_F(PlansTest, AutoServesACrowdFromOneField) {
  Draw(RoughField(100), kNoIndex);
  const uint64_t together = StartCrowd(*plans_, 500, 100, PlannerKind::kAuto);
  const uint64_t apart = StartCrowd(*plans_, 500, 100, PlannerKind::kAStar);
  EXPECT_LT(together, apart / 10);
}

TEST_F(PlansTest, AutoRepairsOnlyWhereFreshSearchesAreDear) {
  for (const bool rough : {true, false}) {
    plans_.reset();
    Draw(rough ? RoughField(100) : Field(100), kNoIndex);
    PlanSpec spec = PlanBetween(Point{50, 5}, Point{50, 95});
    spec.shape = PathShape::kEveryNode;
    plans_->Send(1, spec);
    const PathReply first = OnlyReply(PlanReason::kStarted);
    PathReply reply = first;
    for (int edit = 0; edit < 6; ++edit) {
      plans_->Send(1, Move{reply.points[3].position});
      const Point ahead = reply.points[6].position;
      SetOpen(static_cast<uint32_t>(ahead.x), static_cast<uint32_t>(ahead.y), false);
      reply = OnlyReply(PlanReason::kBroken);
    }
    EXPECT_EQ(reply.planner, rough ? PlannerKind::kDStarLite : PlannerKind::kJps);
  }
}

TEST_F(PlansTest, EvictedStateIsRebuiltUnnoticed) {
  constexpr uint64_t kBudget = 200 << 10;
  Draw(RoughField(50), [](EngineOptions& options) { options.plans.budget_bytes = kBudget; });
  for (uint64_t id = 0; id < 20; ++id) {
    plans_->Send(id, PlanBetween(id, 2499 - id, PlannerKind::kDStarLite));
  }
  EXPECT_EQ(plans_->Settle().size(), 20);
  EXPECT_GT(engine_->plan_stats().evictions, 0);

  PaintCells wall;
  wall.cells = {0, 25, 50, 1};
  wall.cost = 9;
  Apply(wall);
  const std::vector<PlanUpdate> updates = plans_->Settle();
  EXPECT_EQ(updates.size(), 20);
  for (const auto& [id, sequence, reason, reply] : updates) {
    EXPECT_EQ(reply.value().planner, PlannerKind::kDStarLite);
    EXPECT_EQ(reply.value().cost, Ask(*engine_, Between(id, 2499 - id)).value().cost);
  }
  EXPECT_LE(engine_->plan_stats().bytes, kBudget);
}

TEST_F(PlansTest, ASearchThatCannotFitTheBudgetGivesWayToAFreshOne) {
  Draw(RoughField(50), [](EngineOptions& options) {
    kNoIndex(options);
    options.plans.budget_bytes = 1000;
    options.pool.slice = {};
  });
  for (const PlannerKind planner : {PlannerKind::kLpa, PlannerKind::kFlowField}) {
    plans_->Send(1, PlanBetween(uint64_t{0}, uint64_t{2499}, planner));
    const PathReply reply = OnlyReply(PlanReason::kStarted);
    EXPECT_EQ(reply.planner, PlannerKind::kAStar);
    EXPECT_TRUE(reply.optimal);
    EXPECT_EQ(engine_->plan_stats().bytes, 0);
  }
}

TEST_F(PlansTest, AFetchedFlowFieldLeadsIntoItsGoal) {
  Draw({"G5.1#."});
  CostTreeQuery query;
  query.toward_root = true;
  query.graph = "world";
  query.root = Point{0, 0};
  const auto fetch = [&] {
    return Later<CostTreeReply>([&](const auto& done) { engine_->GetCostTree(query, {}, done); })
        .get();
  };
  const CostTreeReply field = fetch().value();
  std::vector<std::tuple<uint64_t, uint64_t, double>> nodes;
  for (const CostTreeNode& node : field.nodes)
    nodes.emplace_back(node.node, node.parent, node.cost);
  EXPECT_EQ(nodes, (decltype(nodes){{0, 0, 0}, {1, 0, 1}, {2, 1, 6}, {3, 2, 7}}));

  query.max_cost = 6;
  EXPECT_EQ(fetch().value().nodes.size(), 3);
  query.max_nodes = 2;
  EXPECT_EQ(fetch().value().outcome, Outcome::kBudgetExhausted);
  query.root = Point{4, 0};
  EXPECT_EQ(fetch().value().outcome, Outcome::kGoalOffGraph);
  query.root = uint64_t{6};
  EXPECT_THAT(fetch().status().message(), HasSubstr("goal.node"));
}

}  // namespace
}  // namespace waypost::testing
