// bfs, dfs, ida and sma.

#include <deque>

#include "tests/planners/random_world.h"

namespace waypost::testing {
namespace {

size_t FewestMoves(const Oracle& oracle, NodeId start, NodeId goal) {
  std::map<NodeId, size_t> moves{{start, 0}};
  for (std::deque<NodeId> waiting{start}; !moves.contains(goal); waiting.pop_front()) {
    const NodeId from = waiting.at(0);
    for (NodeId to = 0; to < oracle.node_count(); ++to) {
      const double cost =
          std::min(oracle.CheapestMove(from, to, false), oracle.CheapestMove(from, to, true));
      if (cost != kInfinity && moves.emplace(to, moves[from] + 1).second) waiting.push_back(to);
    }
  }
  return moves[goal];
}

// A node's digits in base 3 are the pegs of the discs, the smallest first.
WaypointGraph Hanoi(int discs) {
  const auto states = static_cast<uint64_t>(std::pow(3, discs));
  WaypointGraphBuilder builder;
  for (uint64_t state = 0; state < states; ++state) Require(builder.AddNode(state, std::nullopt));
  for (uint64_t state = 0; state < states; ++state) {
    std::array<bool, 3> covered{};
    for (uint64_t digit = 1; digit < states; digit *= 3) {
      const uint64_t peg = state / digit % 3;
      if (std::exchange(covered[peg], true)) continue;
      for (uint64_t to = 0; to < 3; ++to) {
        if (!covered[to])
          Require(builder.AddEdge(state, state + (to - peg) * digit, {false, 1, {}}));
      }
    }
  }
  return std::move(builder).Build().value();
}

TEST(BlindSearchTest, BfsTakesTheFewestMovesAndDfsAnyPath) {
  Engine engine(Restless());
  for (uint64_t seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    RandomWorld world(engine, seed);
    for (const PlannerKind planner : {PlannerKind::kBfs, PlannerKind::kDfs}) {
      std::optional<PathQuery> query = world.AnyQuery(planner);
      if (!query) continue;
      query->shape = PathShape::kEveryNode;
      const PathReply reply = Ask(engine, *query).value();
      ASSERT_NO_FATAL_FAILURE(world.ExpectAnswer(*query, reply));
      if (reply.outcome != Outcome::kFound || planner != PlannerKind::kBfs) continue;
      ASSERT_EQ(reply.points.size() - 1, FewestMoves(world.oracle(), world.NodeAt(query->start),
                                                     world.NodeAt(query->goals[0])));
    }
    world.Edit();
  }
}

TEST(BlindSearchTest, SolvesHanoiInTheFewestMoves) {
  Engine engine(EngineOptions{});
  for (int discs = 1; discs <= 8; ++discs) {
    engine.Put("world", Hanoi(discs)).value();
    const auto last = static_cast<uint64_t>(std::pow(3, discs)) - 1;
    const PathReply reply = Ask(engine, Between(uint64_t{0}, last, PlannerKind::kBfs)).value();
    EXPECT_EQ(reply.points.size() - 1, (1U << discs) - 1);
  }
}

TEST(BlindSearchTest, PathPastTheCapIsNotGiven) {
  Engine engine(EngineOptions{});
  engine
      .Put("world",
           DrawGrid({".9.", "..."}, {.connectivity = Connectivity::kFourWay, .origin = {}}))
      .value();
  PathQuery query = Between(Point{0, 0}, Point{2, 0}, PlannerKind::kBfs);
  const PathReply reply = Ask(engine, query).value();
  EXPECT_EQ(reply.cost, 10);
  EXPECT_FALSE(reply.optimal);
  query.max_cost = 9;
  EXPECT_EQ(Ask(engine, query)->outcome, Outcome::kBudgetExhausted);
}

class BoundedSearchTest : public ::testing::TestWithParam<PlannerKind> {};

TEST_P(BoundedSearchTest, EqualsDijkstraWithRoom) {
  Engine engine(Restless());
  for (uint64_t seed = 0; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    RandomWorld world(engine, seed);
    for (int i = 0; i < 3; ++i, world.Edit()) {
      const std::optional<PathQuery> query = world.AnyQuery(GetParam());
      if (!query) continue;
      const PathReply reply = Ask(engine, *query).value();
      ASSERT_NO_FATAL_FAILURE(world.ExpectAnswer(*query, reply));
      ASSERT_EQ(reply.optimal, reply.outcome == Outcome::kFound);
    }
  }
}

TEST_P(BoundedSearchTest, EqualsDijkstraWheneverThePathFitsAndHoldsNoMore) {
  constexpr uint64_t kPatience = 30'000;
  Engine engine(EngineOptions{});
  int crowded = 0;
  for (uint64_t seed = 0; seed < 500; ++seed) {
    SCOPED_TRACE(seed);
    RandomWorld world(engine, seed);
    std::optional<PathQuery> query = world.AnyQuery(PlannerKind::kDijkstra);
    if (!query) continue;
    query->shape = PathShape::kEveryNode;
    const PathReply best = Ask(engine, *query).value();
    if (best.outcome != Outcome::kFound) continue;
    query->planner = GetParam();
    const uint64_t wanted = Ask(engine, *query)->stats.held_nodes;
    query->max_expansions = kPatience;
    const uint64_t length = best.points.size();
    for (const uint64_t room : {length / 2 + 1, length, length + 3, length + wanted / 2}) {
      query->max_held_nodes = room;
      const PathReply reply = Ask(engine, *query).value();
      ASSERT_LE(reply.stats.held_nodes, room);
      const bool may_fail = room < length || reply.stats.expanded == kPatience;
      if (may_fail && reply.outcome == Outcome::kBudgetExhausted) continue;
      ASSERT_NO_FATAL_FAILURE(world.ExpectAnswer(*query, reply)) << room;
      if (may_fail) continue;
      ASSERT_NEAR(reply.cost, best.cost, 1e-9 * best.cost) << room;
      crowded += room < wanted ? 1 : 0;
    }
  }
  EXPECT_GT(crowded, 300);
}

TEST_P(BoundedSearchTest, RunawayEndsInBudgetExhausted) {
  EngineOptions options;
  options.limits.runaway_expansions = 5000;
  Engine engine(options);
  std::vector<std::string> rows(30, std::string(30, '.'));
  for (size_t y = 1; y < 30; ++y) rows[y][15] = '#';
  engine.Put("world", DrawGrid(rows)).value();
  PathQuery query = Between(Point{10, 29}, Point{20, 29}, GetParam());
  query.max_held_nodes = 70;
  const PathReply reply = Ask(engine, query).value();
  EXPECT_EQ(reply.outcome, Outcome::kBudgetExhausted);
  EXPECT_EQ(reply.stats.expanded, 5000);
}

TEST_P(BoundedSearchTest, KeepsToTheCapAndTakesTheNearestGoal) {
  Engine engine(EngineOptions{});
  engine.Put("world", DrawGrid({"........"})).value();
  PathQuery query = Between(Point{3, 0}, Point{7, 0}, GetParam());
  query.goals.emplace_back(Point{0, 0});
  query.max_cost = 3;
  EXPECT_EQ(Ask(engine, query)->goal_index, 1);
  query.max_cost = 2.5;
  EXPECT_EQ(Ask(engine, query)->outcome, Outcome::kBudgetExhausted);
}

INSTANTIATE_TEST_SUITE_P(Planners, BoundedSearchTest,
                         ::testing::Values(PlannerKind::kIda, PlannerKind::kSma));

TEST(PlannerRefusalTest, SaysWhichPlannerTakesAnOption) {
  Engine engine(EngineOptions{});
  engine.Put("world", DrawGrid({"..."})).value();
  const auto refuses = [&](PlannerKind planner, auto change, const char* text) {
    PathQuery query = Between(Point{0, 0}, Point{2, 0}, planner);
    change(query);
    EXPECT_THAT(Ask(engine, query).status(),
                IsRefusal(absl::StatusCode::kFailedPrecondition, text));
  };
  refuses(
      PlannerKind::kAStar, [](auto& q) { q.max_held_nodes = 5; }, "ida, sma");
  refuses(
      PlannerKind::kBfs, [](auto& q) { q.clusters.emplace(); }, "for hpa");
  refuses(
      PlannerKind::kSma, [](auto& q) { q.partial = true; }, "astar");
  refuses(
      PlannerKind::kDfs, [](auto& q) { q.heuristic = HeuristicKind::kOctile; }, "astar and jps");
  refuses(
      PlannerKind::kJps, [](auto& q) { q.timing = std::make_shared<Timing>(); }, "for sipp");
  refuses(
      PlannerKind::kVehicle, [](auto&) {}, "choose sipp");
  refuses(
      PlannerKind::kLrta, [](auto&) {}, "only plans");
  refuses(
      PlannerKind::kAnyAngle, [](auto&) {}, "astar, jps, hierarchical");
}

}  // namespace
}  // namespace waypost::testing
