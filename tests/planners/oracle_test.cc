// Every planner against Boost.Graph's Dijkstra, on seeded random graphs, agents and queries.

#include "tests/support/oracle.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "tests/support/blocking_engine.h"
#include "tests/support/worlds.h"

namespace waypost::testing {
namespace {

struct Choice {
  PlannerKind planner;
  HeuristicKind heuristic = HeuristicKind::kAuto;
  double weight = 0;
};

const Choice kChoices[] = {
    {PlannerKind::kAuto},
    {PlannerKind::kDijkstra},
    {PlannerKind::kHierarchical},
    {PlannerKind::kJps},
    {PlannerKind::kJps, HeuristicKind::kEuclidean},
    {PlannerKind::kJps, HeuristicKind::kManhattan},
    {PlannerKind::kJps, HeuristicKind::kLandmarks},
    {PlannerKind::kAStar},
    {PlannerKind::kAStar, HeuristicKind::kEuclidean},
    {PlannerKind::kAStar, HeuristicKind::kOctile},
    {PlannerKind::kAStar, HeuristicKind::kManhattan},
    {PlannerKind::kAStar, HeuristicKind::kZero},
    {PlannerKind::kAStar, HeuristicKind::kLandmarks},
    {PlannerKind::kAStar, HeuristicKind::kAuto, 1.5},
    {PlannerKind::kAStar, HeuristicKind::kLandmarks, 4},
};

double Slack(double cost) { return 1e-9 * (1 + cost); }

// One graph and one agent.
class Trial {
 public:
  Trial(Engine& engine, Dice& dice, const Graph& graph, std::map<Outcome, int>& outcomes)
      : engine_(engine),
        dice_(dice),
        outcomes_(outcomes),
        agent_(dice.Chance(0.3) ? Agent() : RandomAgent(dice, graph)),
        oracle_(graph, agent_),
        placed_(std::visit([](const auto& kind) { return kind.has_positions(); }, graph)),
        on_grid_(std::holds_alternative<Grid>(graph)) {}

  const Agent& agent() const { return agent_; }

  void CheckPaths(bool indexed) {
    MakeQuery();
    for (const Choice& choice : kChoices) {
      query_.planner = choice.planner;
      query_.heuristic = choice.heuristic;
      query_.weight = choice.weight;
      query_.shape = static_cast<PathShape>(dice_.Between(0, 3));
      query_.no_cache = dice_.Chance(0.5);
      SCOPED_TRACE(::testing::Message() << "choice " << &choice - kChoices << ", start " << start_
                                        << ", shape " << static_cast<int>(query_.shape));
      const absl::StatusOr<PathReply> reply = Ask(engine_, query_);
      const bool may_be_refused = choice.planner == PlannerKind::kJps ||
                                  (!placed_ && choice.heuristic >= HeuristicKind::kEuclidean &&
                                   choice.heuristic <= HeuristicKind::kManhattan);
      if (may_be_refused && absl::IsFailedPrecondition(reply.status())) continue;
      ASSERT_TRUE(reply.ok()) << reply.status();
      if (indexed) {
        ASSERT_FALSE(reply->index_missing);
      }
      ++outcomes_[reply->outcome];
      ASSERT_NO_FATAL_FAILURE(CheckReply(*reply));
    }
  }

  void CheckTreeAndTable() {
    MakeQuery();
    const auto capped = [&](double cost) { return cost > MaxCost() ? kInfinity : cost; };
    const PathOptions options{.agent = agent_, .max_cost = query_.max_cost};
    const CostTreeReply tree = Ask(engine_, CostTreeQuery{options, "world", query_.start}).value();
    std::map<uint64_t, double> tree_costs;
    for (const CostTreeNode& node : tree.nodes) {
      ASSERT_TRUE(tree_costs.emplace(node.node, node.cost).second);
      ASSERT_LE(tree_costs.at(node.parent), node.cost);
    }
    for (NodeId node = 0; node < oracle_.node_count(); ++node) {
      const auto found = tree_costs.find(oracle_.id(node));
      ExpectCost(found == tree_costs.end() ? kInfinity : found->second, capped(costs_[node]));
    }

    CostTableQuery table{options, "world", {query_.start, query_.start}, {}};
    for (const NodeId goal : goals_) table.targets.emplace_back(oracle_.id(goal));
    const CostTableReply reply = Ask(engine_, table).value();
    ASSERT_EQ(reply.rows.size(), 2);
    for (const std::vector<double>& row : reply.rows) {
      for (size_t i = 0; i < goals_.size(); ++i) ExpectCost(row.at(i), capped(costs_[goals_[i]]));
    }
  }

 private:
  static void ExpectCost(double cost, double right) {
    EXPECT_TRUE(right == kInfinity ? cost == right : std::abs(cost - right) < Slack(right))
        << cost << " should be " << right;
  }
  double MaxCost() const { return query_.max_cost.value_or(kInfinity); }

  NodeId MostlyOpenNode() {
    NodeId node = dice_.Node(oracle_.node_count());
    for (int tries = 0; tries < 3 && !oracle_.CanStandOn(node); ++tries) {
      node = dice_.Node(oracle_.node_count());
    }
    return node;
  }

  // Half of the queries keep the errand of the one before, which is how the cache gets used.
  void MakeQuery() {
    start_ = MostlyOpenNode();
    if (goals_.empty() || dice_.Chance(0.5)) {
      query_ = Between({}, {});
      query_.agent = agent_;
      query_.goals.clear();
      goals_.resize(dice_.Chance(0.7) ? 1 : static_cast<size_t>(dice_.Between(2, 20)));
      for (NodeId& goal : goals_) query_.goals.emplace_back(oracle_.id(goal = MostlyOpenNode()));
      query_.partial = placed_ && dice_.Chance(0.3);
      if (placed_ && dice_.Chance(0.25)) query_.goal_range = dice_.Real(0, 12);
      if (dice_.Chance(0.2)) query_.max_cost = dice_.Real(0, 40);
    }
    query_.start = oracle_.id(start_);
    if (on_grid_ && dice_.Chance(0.5)) query_.start = oracle_.position(start_);
    costs_ = oracle_.CostsFrom(start_);
    if (!oracle_.CanStandOn(start_)) costs_[start_] = kInfinity;
  }

  double DistanceToGoal(NodeId node, size_t goal) const {
    return Distance(oracle_.position(node), oracle_.position(goals_[goal]));
  }
  bool Arrives(NodeId node, size_t goal) const {
    return oracle_.CanStandOn(node) &&
           (node == goals_[goal] ||
            (query_.goal_range > 0 && DistanceToGoal(node, goal) <= query_.goal_range));
  }

  void CheckReply(const PathReply& reply) {
    double best = kInfinity;
    double nearest = kInfinity;
    for (NodeId node = 0; node < oracle_.node_count(); ++node) {
      for (size_t goal = 0; goal < goals_.size(); ++goal) {
        if (Arrives(node, goal)) best = std::min(best, costs_[node]);
        if (costs_[node] != kInfinity && costs_[node] <= MaxCost()) {
          nearest = std::min(nearest, DistanceToGoal(node, goal));
        }
      }
    }
    if (!oracle_.CanStandOn(start_)) {
      ASSERT_EQ(reply.outcome, Outcome::kStartOffGraph);
    } else if (best != kInfinity && best <= MaxCost()) {
      CheckFound(reply, best);
    } else {
      CheckFailure(reply.partial_reason.value_or(reply.outcome), best);
      ASSERT_EQ(reply.outcome == Outcome::kPartial, query_.partial);
      if (query_.partial) CheckPartial(reply, nearest);
    }
  }

  void CheckFailure(Outcome outcome, double best) const {
    if (best != kInfinity) {
      ASSERT_EQ(outcome, Outcome::kBudgetExhausted);
    } else if (outcome == Outcome::kGoalOffGraph) {
      for (const NodeId goal : goals_) ASSERT_FALSE(oracle_.CanStandOn(goal));
    } else if (outcome != Outcome::kBudgetExhausted || !query_.max_cost) {
      ASSERT_EQ(outcome, Outcome::kUnreachable);
    }
  }

  void CheckFound(const PathReply& reply, double best) const {
    ASSERT_EQ(reply.outcome, Outcome::kFound);
    const bool overestimates = query_.weight > 1 || query_.heuristic == HeuristicKind::kManhattan ||
                               (!on_grid_ && query_.heuristic == HeuristicKind::kOctile);
    const bool smoothed = on_grid_ && query_.shape == PathShape::kSmoothed;
    ASSERT_TRUE(overestimates || reply.bound == 1);
    ASSERT_TRUE(overestimates || smoothed || reply.optimal);
    ASSERT_LE(reply.cost, std::min(best * reply.bound, MaxCost()) + Slack(best));
    if (reply.optimal) {
      ASSERT_NEAR(reply.cost, best, Slack(best));
    }
    if (query_.shape == PathShape::kCostOnly) {
      ASSERT_TRUE(reply.points.empty());
      return;
    }
    ASSERT_NO_FATAL_FAILURE(CheckWalk(reply));
    const NodeId end = oracle_.NodeOf(reply.points.back());
    ASSERT_TRUE(Arrives(end, reply.goal_index));
    ASSERT_EQ(reply.goal.value().node, oracle_.id(end));
  }

  void CheckPartial(const PathReply& reply, double nearest) const {
    ASSERT_FALSE(reply.optimal);
    ASSERT_LE(reply.cost, MaxCost() + Slack(reply.cost));
    if (query_.shape == PathShape::kCostOnly) return;
    ASSERT_NO_FATAL_FAILURE(CheckWalk(reply));
    ASSERT_NEAR(DistanceToGoal(oracle_.NodeOf(reply.points.back()), reply.goal_index), nearest,
                Slack(nearest));
  }

  void CheckWalk(const PathReply& reply) const {
    const absl::StatusOr<double> walked = oracle_.Walk(reply.points, query_.shape);
    ASSERT_TRUE(walked.ok()) << walked.status();
    ASSERT_NEAR(reply.cost, *walked, Slack(*walked));
    ASSERT_EQ(oracle_.NodeOf(reply.points.front()), start_);
  }

  Engine& engine_;
  Dice& dice_;
  std::map<Outcome, int>& outcomes_;
  Agent agent_;
  Oracle oracle_;
  bool placed_;
  bool on_grid_;

  PathQuery query_;
  NodeId start_ = 0;
  std::vector<NodeId> goals_;
  std::vector<double> costs_;
};

template <typename MakeGraph>
void CheckRandomGraphs(uint64_t first_seed, MakeGraph make_graph) {
  // With no time in a slice, every search pauses as often as it can.
  EngineOptions options;
  options.pool.slice = {};
  Engine engine(options);
  std::map<Outcome, int> outcomes;
  for (uint64_t seed = first_seed; seed < first_seed + 100; ++seed) {
    SCOPED_TRACE(::testing::Message() << "seed " << seed);
    Dice dice(seed);
    const GraphInfo info = engine.Put("world", make_graph(dice)).value();
    for (int agents = 0; agents < 2; ++agents) {
      Trial trial(engine, dice, *info.graph, outcomes);
      ASSERT_NO_FATAL_FAILURE(trial.CheckPaths(false));
      ASSERT_EQ(engine.BuildHierarchy("world", trial.agent()).value().state, IndexState::kReady);
      if (agents == 0) {
        ASSERT_EQ(engine.BuildLandmarks("world").value().state, IndexState::kReady);
      }
      for (int i = 0; i < 8; ++i) ASSERT_NO_FATAL_FAILURE(trial.CheckPaths(true));
      ASSERT_NO_FATAL_FAILURE(trial.CheckTreeAndTable());
    }
  }
  for (const Outcome outcome :
       {Outcome::kFound, Outcome::kPartial, Outcome::kUnreachable, Outcome::kBudgetExhausted}) {
    EXPECT_GT(outcomes[outcome], 100) << static_cast<int>(outcome);
  }
  EXPECT_GT(engine.cache_stats().suffix_hits, 0);
}

class OracleTest : public ::testing::TestWithParam<uint64_t> {};

TEST_P(OracleTest, PlannersAgreeOnGrids) { CheckRandomGraphs(GetParam(), RandomGrid); }
TEST_P(OracleTest, PlannersAgreeOnWaypointGraphs) {
  CheckRandomGraphs(GetParam(), RandomWaypoints);
}

INSTANTIATE_TEST_SUITE_P(Seeds, OracleTest, ::testing::Range<uint64_t>(0, 400, 100));

}  // namespace
}  // namespace waypost::testing
