// Plans under random edits and moves, against Boost.Graph.

#include <gtest/gtest.h>

#include <array>
#include <map>
#include <memory>

#include "tests/support/blocking_plans.h"
#include "tests/support/edit_model.h"
#include "tests/support/oracle.h"
#include "tests/support/worlds.h"

namespace waypost::testing {
namespace {

constexpr std::array kPlanners{
    PlannerKind::kAuto, PlannerKind::kAuto,      PlannerKind::kAStar, PlannerKind::kHierarchical,
    PlannerKind::kLpa,  PlannerKind::kDStarLite, PlannerKind::kChase, PlannerKind::kFlowField};
constexpr double kSlack = 1e-7;

// One version of the world, for one kind of agent.
struct Truth {
  Truth(Graph content, const Agent& agent) : graph(std::move(content)), oracle(graph, agent) {}

  NodeId Find(const Location& location) const {
    return std::visit([&](const auto& kind) { return kind.Find(std::get<uint64_t>(location)); },
                      graph);
  }

  Graph graph;
  Oracle oracle;
};

// The agents of one session, and the paths that they hold. All places are given by id.
class Shard {
 public:
  Shard(Engine& engine, uint64_t seed, const Agent& agent, const EditModel& model)
      : plans_(engine, seed), dice_(seed) {
    // Few goals, so that there are crowds.
    const std::array goals{model.AnyNode(dice_), model.AnyNode(dice_)};
    for (uint64_t id = 0; id < 24; ++id) {
      PlanSpec spec = PlanBetween(model.AnyNode(dice_), goals.at(id % 5 / 4), kPlanners.at(id % 8));
      spec.agent = agent;
      spec.shape = id % 7 == 6 ? PathShape::kSmoothed : PathShape::kEveryNode;
      if (dice_.Chance(0.2)) spec.max_cost = dice_.Real(0, 40);
      plans_.Send(id, spec);
      walkers_.push_back({spec});
    }
  }

  void MoveAtRandom(const Truth& truth) {
    const auto near = [&](const Location& location) {
      const int64_t node = int64_t{truth.Find(location)} + dice_.Between(-2, 2);
      const bool there = node >= 0 && node < truth.oracle.node_count() && dice_.Chance(0.8);
      return truth.oracle.id(there ? static_cast<NodeId>(node)
                                   : dice_.Node(truth.oracle.node_count()));
    };
    for (uint64_t id = 0; id < walkers_.size(); ++id) {
      Walker& walker = walkers_[id];
      if (walker.path.size() > 1 && dice_.Chance(0.3)) {
        const NodeId next = truth.oracle.NodeOf(walker.path[1]);
        if (next == kNoNode) continue;
        walker.path.erase(walker.path.begin());
        walker.spec.start = truth.oracle.id(next);
        plans_.Send(id, PlanCommand::Move{walker.spec.start});
      } else if (dice_.Chance(0.1)) {
        walker.spec.start = near(walker.spec.start);
        walker.strayed = true;
        plans_.Send(id, PlanCommand::Move{walker.spec.start});
      } else if (dice_.Chance(walker.spec.planner == PlannerKind::kChase ? 0.7 : 0.05)) {
        walker.spec.goal = near(walker.spec.goal);
        plans_.Send(id, PlanCommand::MoveGoal{walker.spec.goal});
      }
    }
  }

  // `truths` has every version that an update may name; the last is the current one.
  void Check(const std::map<uint64_t, std::unique_ptr<Truth>>& truths, bool expects_no_idle_news) {
    const Truth& now = *truths.rbegin()->second;
    for (const PlanUpdate& update : plans_.Settle()) {
      SCOPED_TRACE(::testing::Message() << "update for agent " << update.agent_id);
      ASSERT_NE(update.reason, PlanReason::kRefused) << update.result.status();
      Walker& walker = walkers_.at(update.agent_id);
      if (expects_no_idle_news)
        ExpectNeeded(update, walker, *std::next(truths.rbegin())->second, now);
      walker.reply = update.result;
      walker.path = update.result.ok() ? update.result->points : std::vector<PathPoint>();
      walker.strayed = false;
      if (walker.path.empty()) continue;
      ++routes_[update.result->planner];
      ExpectRight(*update.result, walker.spec, *truths.at(update.result->graph_version));
    }
    for (uint64_t id = 0; id < walkers_.size(); ++id) {
      SCOPED_TRACE(::testing::Message() << "agent " << id);
      ExpectServed(walkers_[id], now);
    }
  }

  const std::map<PlannerKind, int>& routes() const { return routes_; }

 private:
  struct Walker {
    PlanSpec spec;
    absl::StatusOr<PathReply> reply{};
    // What is left of the reply's.
    std::vector<PathPoint> path{};
    // It was put somewhere at random, which may have been further along its path.
    bool strayed = false;
  };

  static void ExpectRight(const PathReply& reply, const PlanSpec& spec, const Truth& truth) {
    const Oracle& oracle = truth.oracle;
    const absl::StatusOr<double> walked = oracle.Walk(reply.points, spec.shape);
    ASSERT_EQ(walked.status(), absl::OkStatus());
    EXPECT_NEAR(*walked, reply.cost, kSlack);
    const double cheapest =
        oracle.CostsFrom(oracle.NodeOf(reply.points.front()))[oracle.NodeOf(reply.points.back())];
    EXPECT_LE(reply.cost, cheapest * reply.bound + kSlack);
    EXPECT_LE(reply.cost, spec.max_cost.value_or(kInfinity) + kSlack);
    EXPECT_LE(reply.bound, spec.planner == PlannerKind::kChase ? 1.2 : 1);
  }

  // A path's cost now, whatever has become of the labels on its points.
  static double CostOf(const std::vector<PathPoint>& path, const Truth& truth) {
    double cost = 0;
    for (size_t i = 1; i < path.size(); ++i) {
      const NodeId from = truth.oracle.NodeOf(path[i - 1]);
      const NodeId to = truth.oracle.NodeOf(path[i]);
      cost += from == kNoNode ? kInfinity : truth.oracle.CheapestMove(from, to, path[i].link);
    }
    return cost;
  }

  // An edit alone sends a path only for one that it spoiled or bettered.
  static void ExpectNeeded(const PlanUpdate& update, const Walker& walker, const Truth& before,
                           const Truth& now) {
    if (walker.path.empty() || walker.spec.shape == PathShape::kSmoothed || !update.result.ok()) {
      return;
    }
    const double old_cost = CostOf(walker.path, before);
    if (update.reason == PlanReason::kBettered) {
      EXPECT_LT(update.result->cost, old_cost);
    } else if (std::holds_alternative<Grid>(now.graph) && walker.path.size() > 1) {
      // Among waypoints it may be another, parallel edge that the path can still take.
      EXPECT_EQ(update.reason, PlanReason::kBroken);
      EXPECT_GT(CostOf(walker.path, now), old_cost);
    }
  }

  static void ExpectServed(Walker& walker, const Truth& truth) {
    const Oracle& oracle = truth.oracle;
    const NodeId start = truth.Find(walker.spec.start);
    const NodeId goal = truth.Find(walker.spec.goal);
    ASSERT_EQ(walker.reply.ok(), start != kNoNode && goal != kNoNode) << walker.reply.status();
    if (!walker.reply.ok()) return;
    const Outcome outcome = walker.reply->outcome;
    if (!oracle.CanStandOn(start) || !oracle.CanStandOn(goal)) {
      EXPECT_EQ(outcome,
                oracle.CanStandOn(start) ? Outcome::kGoalOffGraph : Outcome::kStartOffGraph);
      return;
    }
    const double cheapest = oracle.CostsFrom(start)[goal];
    if (outcome != Outcome::kFound) {
      EXPECT_TRUE(cheapest == kInfinity || cheapest > walker.spec.max_cost.value_or(kInfinity));
      const bool may_give_up = walker.spec.max_cost && outcome == Outcome::kBudgetExhausted;
      EXPECT_TRUE(may_give_up || (outcome == Outcome::kUnreachable && cheapest == kInfinity));
      return;
    }
    EXPECT_EQ(oracle.NodeOf(walker.path.back()), goal);
    if (walker.spec.shape == PathShape::kSmoothed) return ExpectSmoothPathClear(walker, truth);
    if (std::exchange(walker.strayed, false)) {
      const auto is_start = [&](const PathPoint& point) { return oracle.NodeOf(point) == start; };
      walker.path.erase(walker.path.begin(), std::ranges::find_if(walker.path, is_start));
      ASSERT_FALSE(walker.path.empty());
    }
    EXPECT_EQ(oracle.NodeOf(walker.path.front()), start);
    const double cost = CostOf(walker.path, truth);
    ASSERT_LT(cost, kInfinity);
    // What a chase may lose is a part of the whole path that it was sent.
    const double loss = walker.reply->cost * (1 - 1 / walker.reply->bound);
    EXPECT_LE(cost, cheapest + loss + kSlack);
  }

  static void ExpectSmoothPathClear(Walker& walker, const Truth& truth) {
    const auto* grid = std::get_if<Grid>(&truth.graph);
    if (walker.strayed) walker.path.erase(walker.path.begin(), walker.path.end() - 1);
    if (grid == nullptr || !grid->links().empty() || walker.path.size() < 2) return;
    // Only on plain ground are the labels sure to be as they were.
    const auto labelled = [](const PathPoint& point) { return point.area != 0; };
    if (!grid->plain() || std::ranges::any_of(walker.path, labelled)) return;
    EXPECT_EQ(truth.oracle.Walk(walker.path, PathShape::kSmoothed).status(), absl::OkStatus());
  }

  BlockingPlans plans_;
  Dice dice_;
  std::vector<Walker> walkers_;
  std::map<PlannerKind, int> routes_;
};

// Gives how many routes each planner made.
std::map<PlannerKind, int> Play(uint64_t seed, bool hurried) {
  SCOPED_TRACE(::testing::Message() << "seed " << seed);
  Dice dice(seed);
  EngineOptions options;
  if (dice.Chance(0.3)) options.plans.budget_bytes = uint64_t{1} << dice.Between(10, 17);
  if (dice.Chance(0.5)) options.pool.slice = {};
  if (dice.Chance(0.5)) options.index.budget_bytes = 0;
  Engine engine(options);
  Graph graph = seed % 3 == 0 ? Graph(RandomWaypoints(dice)) : Graph(RandomGrid(dice));
  const Agent agent = RandomAgent(dice, graph);
  EditModel model(graph);
  std::map<uint64_t, std::unique_ptr<Truth>> truths;
  const auto note = [&](uint64_t version) {
    truths[version] = std::make_unique<Truth>(model.Build(), agent);
  };
  note(engine.Put("world", std::move(graph)).value().version);

  // Two sessions, so that two workers share fields and evict each other's searches.
  Shard first(engine, 2 * seed, agent, model);
  Shard second(engine, 2 * seed + 1, agent, model);
  const auto check = [&](bool after_one_edit) {
    first.Check(truths, after_one_edit);
    second.Check(truths, after_one_edit);
  };
  check(false);
  for (int round = 0; round < 12 && !::testing::Test::HasFailure(); ++round) {
    SCOPED_TRACE(::testing::Message() << "round " << round);
    first.MoveAtRandom(*truths.rbegin()->second);
    second.MoveAtRandom(*truths.rbegin()->second);
    if (!hurried) check(false);
    for (int left = hurried ? 3 : 1; left > 0; --left) {
      EditRequest request;
      request.name = "world";
      request.edits = model.EditAtRandom(dice);
      note(engine.Edit(request).value().version);
    }
    check(!hurried);
    EXPECT_LE(engine.plan_stats().bytes, options.plans.budget_bytes);
  }
  return first.routes();
}

TEST(PlansOracleTest, EveryAgentHoldsACheapestPathAndIsSentNoOther) {
  std::map<PlannerKind, int> routes;
  for (uint64_t seed = 0; seed < 90 && !HasFailure(); ++seed) {
    for (const auto& [planner, count] : Play(seed, false)) routes[planner] += count;
  }
  for (const PlannerKind planner :
       {PlannerKind::kLpa, PlannerKind::kDStarLite, PlannerKind::kChase, PlannerKind::kFlowField}) {
    EXPECT_GT(routes[planner], 100);
  }
}

TEST(PlansOracleTest, CatchesUpWithEditsAndMovesThatComeDuringSearches) {
  for (uint64_t seed = 1000; seed < 1090 && !HasFailure(); ++seed) Play(seed, true);
}

}  // namespace
}  // namespace waypost::testing
