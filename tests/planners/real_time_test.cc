#include "server/planners/query_graph.h"
#include "server/search/real_time/minimin.h"
#include "tests/planners/random_world.h"

namespace waypost::testing {
namespace {

struct Journey {
  PathReply last;
  Location at;
  double cost = 0;
  int legs = 0;
  uint64_t most_expanded = 0;
};

// Follows a plan that has just been sent something. `world` checks each leg, if it is not null.
Journey Follow(BlockingPlans& plans, const Location& from, const RandomWorld* world,
               int most_legs = 200'000) {
  Journey journey{NextReply(plans), from};
  for (; !journey.last.points.empty(); journey.last = NextReply(plans)) {
    journey.cost += journey.last.cost;
    journey.most_expanded = std::max(journey.most_expanded, journey.last.stats.expanded);
    journey.at = world != nullptr ? Location(world->ExpectWalk(journey.last, journey.at))
                                  : journey.last.points.back().position;
    if (++journey.legs == most_legs || journey.last.outcome == Outcome::kFound) break;
    plans.Send(1, PlanCommand::Move{journey.at});
  }
  return journey;
}

Journey Travel(Engine& engine, const PlanSpec& spec, const RandomWorld* world = nullptr) {
  BlockingPlans plans(engine);
  plans.Send(1, spec);
  return Follow(plans, spec.start, world);
}

std::optional<PlanSpec> AnySpec(RandomWorld& world, PlannerKind planner) {
  const std::optional<PathQuery> query = world.AnyQuery(planner);
  if (!query) return std::nullopt;
  PlanSpec spec = PlanBetween(query->start, query->goals[0], planner);
  spec.agent = query->agent;
  const auto some = [&](int most) { return static_cast<uint32_t>(world.dice().Between(1, most)); };
  spec.real_time = planner != PlannerKind::kRta && world.dice().Chance(0.5)
                       ? RealTimeOptions{0, some(60)}
                       : RealTimeOptions{some(5), 0};
  return spec;
}

// Whether every node that the agent can come to has a way on to the goal.
bool HasNoTrap(const RandomWorld& world, const PlanSpec& spec) {
  const Oracle& oracle = world.oracle();
  const std::vector<double> costs = oracle.CostsFrom(world.NodeAt(spec.start));
  for (NodeId node = 0; node < oracle.node_count(); ++node) {
    if (costs[node] != kInfinity && world.Cheapest(oracle.id(node), spec.goal) == kInfinity) {
      return false;
    }
  }
  return true;
}

// A cup that opens away from the goal.
std::vector<std::string> DeadEnd(size_t depth) {
  std::vector<std::string> rows(15, std::string(depth + 6, '.'));
  for (size_t y = 2; y <= 12; ++y) rows[y][depth + 2] = '#';
  for (size_t x = 2; x <= depth + 2; ++x) rows[2][x] = rows[12][x] = '#';
  return rows;
}

class RealTimeTest : public ::testing::TestWithParam<PlannerKind> {};

// One-way moves may lead an agent to where it has no route, and then it must be told so.
TEST_P(RealTimeTest, ArrivesUnlessThereIsNoRouteFromWhereItIs) {
  Engine engine(EngineOptions{});
  int arrivals = 0;
  for (uint64_t seed = 0; seed < 160; ++seed) {
    SCOPED_TRACE(seed);
    RandomWorld world(engine, seed);
    for (int i = 0; i < 2; ++i, world.Edit()) {
      const std::optional<PlanSpec> spec = AnySpec(world, GetParam());
      if (!spec) continue;
      const Journey journey = Travel(engine, *spec, &world);
      if (journey.last.outcome == Outcome::kFound) {
        ASSERT_EQ(journey.at, spec->goal);
        ++arrivals;
      } else {
        ASSERT_EQ(journey.last.outcome, Outcome::kUnreachable);
        ASSERT_EQ(world.Cheapest(journey.at, spec->goal), kInfinity);
      }
    }
  }
  EXPECT_GT(arrivals, 100);
}

TEST_P(RealTimeTest, IsToldWhenADoorShutsItInAndSetsOutWhenItOpens) {
  Engine engine(EngineOptions{});
  engine.Put("world", DrawGrid({"....#...", "........", "....#..."})).value();
  BlockingPlans plans(engine);
  plans.Send(1, PlanBetween(Point{0, 1}, Point{7, 1}, GetParam()));
  const Point next = NextReply(plans).points.back().position;
  engine.Edit({"world", {PaintCells{{4, 1, 1, 1}, false, {}, {}}}, {}, "", 0}).value();
  plans.Send(1, PlanCommand::Move{next});
  const Journey shut_in = Follow(plans, next, nullptr);
  EXPECT_EQ(shut_in.last.outcome, Outcome::kUnreachable);
  EXPECT_LE(shut_in.legs, 256);

  engine.Edit({"world", {PaintCells{{4, 1, 1, 1}, true, {}, {}}}, {}, "", 0}).value();
  EXPECT_EQ(Follow(plans, shut_in.at, nullptr).last.outcome, Outcome::kFound);
}

TEST_P(RealTimeTest, CatchesASlowerTarget) {
  Engine engine(EngineOptions{});
  engine.Put("world", DrawGrid(DeadEnd(6))).value();
  BlockingPlans plans(engine);
  plans.Send(1, PlanBetween(Point{0, 7}, Point{10, 7}, GetParam()));
  PathReply reply = NextReply(plans);
  for (int move = 1; reply.outcome == Outcome::kPartial && move < 5000; ++move) {
    plans.Send(1, PlanCommand::Move{reply.points.back().position});
    reply = NextReply(plans);
    if (move % 4 != 0 || (GetParam() == PlannerKind::kRta && move > 40)) continue;
    plans.Send(1, PlanCommand::MoveGoal{Point{10, 7.0 + move / 4 % 2}});
    reply = NextReply(plans);
  }
  EXPECT_EQ(reply.outcome, Outcome::kFound);
}

INSTANTIATE_TEST_SUITE_P(Planners, RealTimeTest,
                         ::testing::Values(PlannerKind::kRta, PlannerKind::kLrta,
                                           PlannerKind::kMts));

TEST(LearningTest, TripsConvergeToTheCheapestBeforeAndAfterEdits) {
  Engine engine(EngineOptions{});
  int converged = 0;
  for (uint64_t seed = 0; seed < 120; ++seed) {
    SCOPED_TRACE(seed);
    RandomWorld world(engine, seed);
    const std::optional<PlanSpec> spec = AnySpec(world, PlannerKind::kLrta);
    if (!spec || world.oracle().node_count() > 250) continue;
    for (int round = 0; round < 3; ++round, world.Edit()) {
      const double best = world.Cheapest(spec->start, spec->goal);
      if (best == kInfinity || !HasNoTrap(world, *spec)) break;
      // What it believes is never too much, which is what lets it converge.
      bool cheapest = false;
      for (int trip = 0; trip < 3000 && !cheapest; ++trip) {
        BlockingPlans plans(engine);
        plans.Send(2, *spec);
        const PathReply first = NextReply(plans);
        const double belief = first.cost + first.remaining_cost;
        ASSERT_LE(belief, best + 1e-9 * (1 + best));
        cheapest = Travel(engine, *spec, &world).cost <= best + 1e-9 * (1 + best);
      }
      ASSERT_TRUE(cheapest);
      ++converged;
    }
  }
  EXPECT_GT(converged, 40);
}

TEST(LearningTest, LessonsAreSharedByLikeAgentsAndOutliveAFarEdit) {
  Engine engine(EngineOptions{});
  engine.Put("world", DrawGrid(DeadEnd(12))).value();
  PlanSpec spec = PlanBetween(Point{0, 7}, Point{16, 7}, PlannerKind::kLrta);
  const double best = Ask(engine, Between(spec.start, spec.goal))->cost;
  const double first = Travel(engine, spec).cost;
  EXPECT_GT(first, 5 * best);
  for (int trip = 0; trip < 300; ++trip) Travel(engine, spec);
  EXPECT_NEAR(Travel(engine, spec).cost, best, 1e-9);

  engine.Edit({"world", {PaintCells{{17, 14, 1, 1}, false, {}, {}}}, {}, "", 0}).value();
  EXPECT_NEAR(Travel(engine, spec).cost, best, 1e-9);
  engine.Edit({"world", {PaintCells{{14, 7, 1, 1}, true, {}, {}}}, {}, "", 0}).value();
  for (int trip = 0; trip < 300; ++trip) Travel(engine, spec);
  EXPECT_EQ(Travel(engine, spec).cost, 16);
}

TEST(LearningTest, AnInstanceStartsWithItsParentsLessons) {
  Engine engine(EngineOptions{});
  engine.Put("world", DrawGrid(DeadEnd(12))).value();
  PlanSpec spec = PlanBetween(Point{0, 7}, Point{16, 7}, PlannerKind::kLrta);
  const double best = Ask(engine, Between(spec.start, spec.goal))->cost;
  for (int trip = 0; trip < 300; ++trip) Travel(engine, spec);
  for (const char* name : {"far", "opened"}) engine.Fork({"world", name, {}, 0}).value();
  engine.Edit({"far", {PaintCells{{17, 14, 1, 1}, false, {}, {}}}, {}, "", 0}).value();
  engine.Edit({"opened", {PaintCells{{14, 7, 1, 1}, true, {}, {}}}, {}, "", 0}).value();

  spec.graph = "far";
  EXPECT_NEAR(Travel(engine, spec).cost, best, 1e-9);
  spec.graph = "opened";
  for (int trip = 0; trip < 300; ++trip) Travel(engine, spec);
  EXPECT_EQ(Travel(engine, spec).cost, 16);
  spec.graph = "world";
  EXPECT_NEAR(Travel(engine, spec).cost, best, 1e-9);
}

TEST(LearningTest, EscapeLeavesADeepDeadEndInAFifthOfTheMoves) {
  Engine engine(EngineOptions{});
  PlanSpec spec = PlanBetween(Point{0, 7}, Point{44, 7}, PlannerKind::kLrta);
  engine.Put("world", DrawGrid(DeadEnd(40))).value();
  const Journey plain = Travel(engine, spec);
  engine.Put("world", DrawGrid(DeadEnd(40))).value();
  spec.real_time = {.escape_region = 100};
  const Journey escaping = Travel(engine, spec);
  EXPECT_EQ(escaping.last.outcome, Outcome::kFound);
  // A move costs at least 1, and each of the plain agent's legs is one move.
  EXPECT_LE(5 * escaping.cost, plain.legs);
  EXPECT_LE(escaping.most_expanded, 100);
}

TEST(LearningTest, WithNoRoomToLearnTheAgentIsGivenTheWholeRoute) {
  EngineOptions options;
  options.plans.budget_bytes = 0;
  Engine engine(options);
  engine.Put("world", DrawGrid(DeadEnd(12))).value();
  const Journey journey =
      Travel(engine, PlanBetween(Point{0, 7}, Point{16, 7}, PlannerKind::kLrta));
  EXPECT_EQ(journey.legs, 1);
  EXPECT_TRUE(journey.last.optimal);
}

TEST(LearningTest, WorkForAMoveIsBoundedAtAHub) {
  constexpr uint64_t kSpokes = 30'000;
  WaypointGraphBuilder star;
  for (uint64_t node = 0; node <= kSpokes; ++node) Require(star.AddNode(node, std::nullopt));
  for (uint64_t node = 1; node <= kSpokes; ++node) Require(star.AddEdge(0, node, {true, 1, {}}));
  Engine engine(EngineOptions{});
  engine.Put("world", std::move(star).Build().value()).value();
  PlanSpec spec = PlanBetween(uint64_t{0}, kSpokes, PlannerKind::kLrta);
  spec.real_time = {.look_ahead = 3};
  BlockingPlans plans(engine);
  plans.Send(1, spec);
  // Each look back at the hub lists all its moves.
  EXPECT_LT(NextReply(plans).stats.expanded, 10);
}

double EveryWalk(const SearchGraph& maze, NodeId node, uint32_t depth) {
  if (depth == 0 || maze.IsEnd(node)) return maze.Estimate(node);
  double best = kInfinity;
  maze.ForEachMove(node, [&](NodeId next, double cost) {
    best = std::min(best, cost + EveryWalk(maze, next, depth - 1));
  });
  return best;
}

TEST(MiniminTest, PruningAndOrderingChangeNoValue) {
  std::array<uint64_t, 3> expanded{};
  for (uint64_t seed = 0; seed < 300; ++seed) {
    Dice dice(seed);
    const Graph world = seed % 2 == 0 ? Graph(RandomGrid(dice)) : Graph(RandomWaypoints(dice));
    const View view = MakeView(world, {});
    const Oracle oracle(world, {});
    const auto any = [&] { return oracle.id(dice.Node(oracle.node_count())); };
    const EndPoints ends = LocateEnds(view, Between(any(), any()));
    if (ends.targets.empty()) continue;
    const std::unique_ptr<QueryGraph> graph = MakeQueryGraph(view, ends);
    for (const uint32_t depth : {1U, 4U, 10U}) {
      std::array searches{Minimin(*graph, {false, false}), Minimin(*graph, {true, false}),
                          Minimin(*graph, {true, true})};
      double right = depth < 10 ? EveryWalk(*graph, graph->start(), depth) : -1;
      for (size_t i = 0; i < searches.size(); ++i) {
        const double value = searches[i].Value(graph->start(), depth);
        if (right < 0) right = value;
        ASSERT_TRUE(value == right || std::abs(value - right) < 1e-9 * right) << seed << " " << i;
        expanded[i] += searches[i].expanded();
      }
    }
  }
  EXPECT_LT(expanded[1], expanded[0]);
  EXPECT_LT(expanded[2], expanded[1]);
}

}  // namespace
}  // namespace waypost::testing
