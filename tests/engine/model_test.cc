// Seeded mixes of edits, forks, queries, cache hits and plans. Each reply is held against
// Boost.Graph's Dijkstra on a model of the version that it names.

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <deque>
#include <map>
#include <mutex>
#include <thread>

#include "absl/strings/match.h"
#include "tests/support/blocking_engine.h"
#include "tests/support/edit_model.h"
#include "tests/support/oracle.h"

namespace waypost::testing {
namespace {

constexpr std::array<const char*, 3> kNames{"world", "instance", "inner"};
constexpr std::array kPlanners{PlannerKind::kAuto, PlannerKind::kHierarchical, PlannerKind::kAuto,
                               PlannerKind::kJps,  PlannerKind::kDijkstra,     PlannerKind::kAStar};
constexpr std::array kPlanPlanners{PlannerKind::kAuto, PlannerKind::kLpa, PlannerKind::kDStarLite,
                                   PlannerKind::kFlowField};

// What the run met with, so that a test cannot pass by meeting nothing.
struct Tally {
  std::atomic<int> found = 0;
  std::atomic<int> unreachable = 0;
  std::atomic<int> repaired_plans = 0;
  std::atomic<int> cached_across_edits = 0;
  std::atomic<int> stale_hierarchy_answers = 0;
  std::atomic<int> stale_hierarchy_fallbacks = 0;
};

Graph RandomWorld(Dice& dice) {
  if (dice.Chance(0.4)) return RandomWaypoints(dice);
  if (dice.Chance(0.5)) return RandomGrid(dice);
  return DrawGrid(RandomWalls(dice, dice.Between(8, 70), dice.Between(8, 30)));
}

// An engine with an upload and two instances, and the model of every version that they had.
class Shadowed {
 public:
  Shadowed(Dice& dice, Tally& tally) : tally_(tally) {
    const Graph graph = RandomWorld(dice);
    agents_ = {Agent(), Agent(), RandomAgent(dice, graph), RandomAgent(dice, graph)};
    versions_[0].emplace(engine_.Put(kNames[0], graph).value().version, EditModel(graph));
    if (dice.Chance(0.8)) engine_.BuildHierarchy(kNames[0]).value();
    if (dice.Chance(0.3)) engine_.BuildLandmarks(kNames[0]).value();
    Fork(1);
    Fork(2);
  }

  void Write(Dice& dice) {
    const size_t graph = dice.Chance(0.5) ? 0 : dice.Node(kNames.size());
    if (graph > 0 && dice.Chance(0.15)) return Fork(graph);
    const std::lock_guard lock(writing_);
    auto [version, model] = Latest(graph);
    const EditRequest request{kNames[graph], model.EditAtRandom(dice), version, "", 0};
    Record(graph, version + 1, model);
    ASSERT_EQ(engine_.Edit(request).value().version, version + 1);
    acknowledged_[graph] = version + 1;
  }

  void Index(Dice& dice) {
    const size_t graph = dice.Node(kNames.size());
    const absl::Status status =
        engine_.BuildHierarchy(kNames[graph], agents_[dice.Node(4)]).status();
    ASSERT_TRUE(status.ok() || MayBeGone(graph, status)) << status;
  }

  // A reader asks its last few queries again, which is how the cache gets used.
  struct Habit {
    size_t graph;
    PathQuery query;
    uint64_t version = 0;
  };

  void Read(Dice& dice, std::vector<Habit>& habits) {
    if (habits.empty() || dice.Chance(0.25)) {
      if (habits.size() == 6) habits.erase(habits.begin());
      habits.push_back(NewHabit(dice));
    }
    Habit& habit = habits[dice.Node(static_cast<NodeId>(habits.size()))];
    const PathQuery& query = habit.query;
    const uint64_t acknowledged = acknowledged_[habit.graph];
    const auto before = engine_.Describe(query.graph);
    const absl::StatusOr<PathReply> reply = Ask(engine_, query);
    if (!reply.ok()) {
      // The query names a node or door that an edit has since removed.
      const bool outdated =
          absl::IsNotFound(reply.status()) ||
          absl::StartsWith(reply.status().message(), "open_doors[0]: there is no door");
      const bool uneven =
          query.planner == PlannerKind::kJps && absl::IsFailedPrecondition(reply.status());
      ASSERT_TRUE(outdated || uneven) << reply.status();
      return;
    }
    ASSERT_GE(reply->graph_version, acknowledged);
    if (reply->cached && habit.version != 0 && habit.version != reply->graph_version) {
      ++tally_.cached_across_edits;
    }
    habit.version = reply->graph_version;
    if (before.ok() && before->index.state == IndexState::kStale && query.agent == Agent() &&
        query.planner == PlannerKind::kHierarchical && reply->outcome == Outcome::kFound) {
      ++(reply->index_missing ? tally_.stale_hierarchy_fallbacks : tally_.stale_hierarchy_answers);
    }
    Check(habit.graph, query, *reply);
    // Walking on along the path asks for the rest of a cached one.
    if (reply->points.size() > 2 && dice.Chance(0.2)) {
      const Graph graph = ModelOf(habit.graph, reply->graph_version).Build();
      const Oracle oracle(graph, {});
      habit.query.start = oracle.id(oracle.NodeOf(reply->points[1]));
    }
  }

  // One stream of plans. A command's sequence is its index, and an agent's id that of its start.
  struct Shard {
    std::unique_ptr<PlanSession> session;
    std::vector<Habit> commands;
    std::deque<uint64_t> agents;
  };
  Shard OpenShard() {
    return {engine_.OpenPlans(0, [] {}), {}, {}};
  }

  void Command(Dice& dice, Shard& shard) {
    const uint64_t sequence = shard.commands.size();
    if (!shard.agents.empty() && dice.Chance(0.6)) {
      const uint64_t agent = shard.agents[dice.Node(static_cast<NodeId>(shard.agents.size()))];
      Habit moved = shard.commands[agent];
      moved.query.start = Latest(moved.graph).second.AnyNode(dice);
      Require(shard.session->Apply({{agent, sequence, PlanCommand::Move{moved.query.start}}}));
      shard.commands.push_back(std::move(moved));
      return;
    }
    Habit habit = NewHabit(dice);
    const PathQuery any = std::exchange(habit.query, {});
    habit.query = Between(any.start, any.goals[0]);
    habit.query.agent = any.agent;
    const PlanSpec spec{
        {.agent = any.agent, .planner = kPlanPlanners[dice.Node(kPlanPlanners.size())]},
        any.graph,
        any.start,
        any.goals[0]};
    Require(shard.session->Apply({{sequence, sequence, spec}}));
    shard.commands.push_back(std::move(habit));
    shard.agents.push_back(sequence);
    if (shard.agents.size() <= 4) return;
    Require(shard.session->Apply({{shard.agents.front(), sequence, PlanCommand::Stop()}}));
    shard.agents.pop_front();
  }

  void CheckUpdates(Shard& shard) {
    for (const PlanUpdate& update : shard.session->Take(1 << 20)) {
      if (!update.result.ok()) {
        // A node that it names was removed, or its instance was between two forks.
        ASSERT_TRUE(absl::IsNotFound(update.result.status())) << update.result.status();
        continue;
      }
      if (update.reason == PlanReason::kBroken || update.reason == PlanReason::kBettered) {
        ++tally_.repaired_plans;
      }
      const Habit& command = shard.commands.at(update.sequence);
      ASSERT_NO_FATAL_FAILURE(Check(command.graph, command.query, *update.result));
    }
  }

 private:
  static bool MayBeGone(size_t graph, const absl::Status& status) {
    return graph > 0 && (absl::IsNotFound(status) || absl::IsAborted(status));
  }

  std::pair<uint64_t, EditModel> Latest(size_t graph) {
    const std::lock_guard lock(mutex_);
    return *versions_[graph].rbegin();
  }
  EditModel ModelOf(size_t graph, uint64_t version) {
    const std::lock_guard lock(mutex_);
    return versions_[graph].at(version);
  }
  void Record(size_t graph, uint64_t version, const EditModel& model) {
    const std::lock_guard lock(mutex_);
    ASSERT_TRUE(versions_[graph].emplace(version, model).second) << "a version came twice";
  }

  // Each instance is forked from the graph before it.
  void Fork(size_t graph) {
    const std::lock_guard lock(writing_);
    const auto [parent_version, model] = Latest(graph - 1);
    const uint64_t last = versions_[graph].empty() ? 0 : Latest(graph).first;
    if (last != 0) Require(engine_.Delete(kNames[graph]));
    const uint64_t version = std::max(parent_version, last + 1);
    Record(graph, version, model);
    ASSERT_EQ(engine_.Fork({kNames[graph - 1], kNames[graph], parent_version, 0}).value().version,
              version);
    acknowledged_[graph] = version;
  }

  Habit NewHabit(Dice& dice) {
    const size_t graph = dice.Chance(0.5) ? 0 : dice.Node(kNames.size());
    const EditModel model = Latest(graph).second;
    const uint64_t start = model.AnyNode(dice);
    PathQuery query = Between(start, model.AnyNode(dice), kPlanners[dice.Node(kPlanners.size())]);
    if (dice.Chance(0.2)) query.goals.emplace_back(model.AnyNode(dice));
    if (dice.Chance(0.1)) query.max_cost = dice.Real(0, 60);
    if (query.planner == PlannerKind::kAStar && dice.Chance(0.5)) {
      query.heuristic = HeuristicKind::kLandmarks;
    }
    query.graph = kNames[graph];
    query.agent = agents_[dice.Node(4)];
    query.shape = dice.Chance(0.1) ? PathShape::kCostOnly : PathShape::kTurningPoints;
    query.no_cache = dice.Chance(0.3);
    EditModel::Circumstances circumstances = model.RandomCircumstances(dice);
    query.agent.ignores_doors = circumstances.ignores_doors;
    query.open_doors = std::move(circumstances.open_doors);
    query.zones = std::move(circumstances.zones);
    return {graph, std::move(query)};
  }

  void Check(size_t name, const PathQuery& query, const PathReply& reply) {
    const Graph graph = ModelOf(name, reply.graph_version)
                            .Build({query.agent.ignores_doors, query.open_doors, query.zones});
    const Oracle oracle(graph, query.agent);
    const auto node_of = [&](const Location& location) {
      return std::visit([&](const auto& kind) { return kind.Find(std::get<uint64_t>(location)); },
                        graph);
    };
    const NodeId start = node_of(query.start);
    if (!oracle.CanStandOn(start)) {
      ASSERT_EQ(reply.outcome, Outcome::kStartOffGraph);
      return;
    }
    const std::vector<double> costs = oracle.CostsFrom(start);
    double best = kInfinity;
    bool on_graph = false;
    for (const Location& goal : query.goals) {
      best = std::min(best, costs[node_of(goal)]);
      on_graph = on_graph || oracle.CanStandOn(node_of(goal));
    }
    const double slack = 1e-9 * (1 + best);
    if (!on_graph) {
      ASSERT_EQ(reply.outcome, Outcome::kGoalOffGraph);
    } else if (best == kInfinity) {
      // A search that meets its cap cannot know that it would have failed.
      ASSERT_TRUE(reply.outcome == Outcome::kUnreachable ||
                  (query.max_cost && reply.outcome == Outcome::kBudgetExhausted));
      ++tally_.unreachable;
    } else if (best > query.max_cost.value_or(kInfinity)) {
      ASSERT_EQ(reply.outcome, Outcome::kBudgetExhausted);
    } else {
      ASSERT_EQ(reply.outcome, Outcome::kFound);
      ASSERT_NEAR(reply.cost, best, slack);
      ++tally_.found;
      if (query.shape == PathShape::kCostOnly) return;
      ASSERT_NEAR(oracle.Walk(reply.points, query.shape).value(), best, slack);
      ASSERT_EQ(oracle.NodeOf(reply.points.front()), start);
      ASSERT_EQ(oracle.NodeOf(reply.points.back()), node_of(query.goals[reply.goal_index]));
    }
  }

  Tally& tally_;
  Engine engine_;
  std::array<Agent, 4> agents_;
  std::mutex writing_;
  std::mutex mutex_;
  std::array<std::map<uint64_t, EditModel>, kNames.size()> versions_;
  std::array<std::atomic<uint64_t>, kNames.size()> acknowledged_{};
};

class ModelTest : public ::testing::TestWithParam<uint64_t> {};

TEST_P(ModelTest, EveryReplyIsRightForTheVersionThatItNames) {
  Tally tally;
  for (uint64_t seed = 40 * GetParam(); seed < 40 * (GetParam() + 1); ++seed) {
    Dice dice(seed);
    Shadowed world(dice, tally);
    std::vector<Shadowed::Habit> habits;
    Shadowed::Shard shard = world.OpenShard();
    for (int turn = 0; turn < 250; ++turn) {
      SCOPED_TRACE(::testing::Message() << "seed " << seed << ", turn " << turn);
      if (dice.Chance(0.004)) world.Index(dice);
      ASSERT_NO_FATAL_FAILURE(dice.Chance(0.2) ? world.Write(dice) : world.Read(dice, habits));
      if (dice.Chance(0.1)) world.Command(dice, shard);
      while (!shard.session->Settled()) {
        ASSERT_NO_FATAL_FAILURE(world.CheckUpdates(shard));
        std::this_thread::yield();
      }
    }
  }
  EXPECT_GT(tally.found, 2000);
  EXPECT_GT(tally.unreachable, 200);
  EXPECT_GT(tally.repaired_plans, 100);
  EXPECT_GT(tally.cached_across_edits, 100);
  EXPECT_GT(tally.stale_hierarchy_answers, 10);
  EXPECT_GT(tally.stale_hierarchy_fallbacks, 10);
}

INSTANTIATE_TEST_SUITE_P(Seeds, ModelTest, ::testing::Range<uint64_t>(0, 4));

TEST(ThreadedModelTest, EveryReplyIsRightForTheVersionThatItNames) {
  Tally tally;
  for (uint64_t seed = 0; seed < 12; ++seed) {
    Dice dice(seed);
    Shadowed world(dice, tally);
    std::vector<std::jthread> threads;
    for (uint64_t thread = 0; thread < 4; ++thread) {
      threads.emplace_back([&world, seed, thread] {
        Dice own(1000 * seed + thread);
        std::vector<Shadowed::Habit> habits;
        Shadowed::Shard shard = world.OpenShard();
        for (int turn = 0; turn < 120 && !HasFailure(); ++turn) {
          SCOPED_TRACE(::testing::Message() << "seed " << seed << ", thread " << thread);
          if (own.Chance(0.01)) world.Index(own);
          own.Chance(0.2) ? world.Write(own) : world.Read(own, habits);
          if (own.Chance(0.1)) world.Command(own, shard);
          world.CheckUpdates(shard);
        }
      });
    }
  }
  EXPECT_GT(tally.found, 1000);
  EXPECT_GT(tally.repaired_plans, 20);
}

}  // namespace
}  // namespace waypost::testing
