// The searches that outlive a version of their graph, against Boost.Graph.

#include <gtest/gtest.h>

#include <algorithm>
#include <memory>
#include <utility>

#include "server/graph/path_shape.h"
#include "server/search/incremental/chase.h"
#include "server/search/incremental/flow_field.h"
#include "server/search/incremental/incremental_search.h"
#include "tests/support/oracle.h"
#include "tests/support/shape_of_nodes.h"
#include "tests/support/worlds.h"

namespace waypost::testing {
namespace {

using Root = IncrementalSearch::Root;

constexpr Clock::time_point kNever = Clock::time_point::max();

struct Version {
  explicit Version(Graph content, const Agent& agent = {})
      : graph(std::move(content)), view(MakeView(graph, agent)), oracle(graph, agent) {}

  std::vector<std::pair<NodeId, double>> MovesFrom(NodeId node) const {
    std::vector<std::pair<NodeId, double>> moves;
    if (node >= oracle.node_count() || !oracle.CanStandOn(node)) return moves;
    const auto note = [&](NodeId next, double cost) { moves.emplace_back(next, cost); };
    std::visit([&](const auto& kind) { kind.ForEachMove(node, note); }, view);
    std::ranges::sort(moves);
    return moves;
  }

  double Walk(const Route& route, NodeId start, NodeId goal) const {
    EXPECT_EQ(route.front().node, start);
    EXPECT_EQ(route.back().node, goal);
    const absl::StatusOr<double> cost =
        oracle.Walk(ShapeOfNodes(view, route, PathShape::kEveryNode).points, PathShape::kEveryNode);
    EXPECT_EQ(cost.status(), absl::OkStatus());
    return cost.value_or(kInfinity);
  }

  // Where some moves at random lead.
  NodeId Wander(Dice& dice, NodeId node, int steps) const {
    for (; steps > 0; --steps) {
      const auto moves = MovesFrom(node);
      if (!moves.empty()) node = moves[dice.Node(static_cast<NodeId>(moves.size()))].first;
    }
    return node;
  }

  Graph graph;
  View view;
  Oracle oracle;
};

// The ends of the moves that differ, and no more.
std::vector<NodeId> ChangedNodes(const Version& before, const Version& after) {
  std::vector<NodeId> changed;
  for (NodeId node = 0; node < after.oracle.node_count(); ++node) {
    std::vector<std::pair<NodeId, double>> moves;
    std::ranges::set_symmetric_difference(before.MovesFrom(node), after.MovesFrom(node),
                                          std::back_inserter(moves));
    for (const auto& [next, cost] : moves) changed.insert(changed.end(), {node, next});
  }
  return changed;
}

// A grid or a waypoint graph that is built anew after each few changes. Many of its edges and
// links are free, and its cheapest terrain comes and goes.
class ShiftingWorld {
 public:
  explicit ShiftingWorld(Dice& dice) : dice_(dice), free_share_(dice.Real(-0.5, 0.8)) {
    if (dice.Chance(0.5)) {
      rows_ = RandomWalls(dice, dice.Between(1, 40), dice.Between(1, 30));
      if (dice.Chance(0.3)) settings_.connectivity = Connectivity::kFourWay;
      if (dice.Chance(0.5)) settings_.cell_size = 0.1;
      agent_.area_costs.push_back({kRoad, 0.3, false});
      if (dice.Chance(0.2)) agent_.radius = 0.6 * settings_.cell_size;
      return;
    }
    for (int left = dice.Between(2, 60); left > 0; --left) AddNode();
    for (size_t left = 2 * places_.size(); left > 0; --left) AddEdge();
  }

  std::unique_ptr<Version> Next() {
    for (int left = dice_.Between(1, 4); left > 0; --left) Change();
    if (!rows_.empty()) {
      std::vector<DrawnLink> links;
      for (const auto& [from, to, traits] : edges_) {
        if (from != to && Mark(from) != '#' && Mark(to) != '#') {
          links.push_back({CellOf(from), CellOf(to), traits});
        }
      }
      return std::make_unique<Version>(DrawGrid(rows_, settings_, links), agent_);
    }
    WaypointGraphBuilder builder;
    for (size_t id = 0; id < places_.size(); ++id) {
      EXPECT_TRUE(builder.AddNode(id, places_[id]).ok());
    }
    for (const auto& [from, to, traits] : edges_) {
      EXPECT_TRUE(builder.AddEdge(from, to, traits).ok());
    }
    return std::make_unique<Version>(std::move(builder).Build().value());
  }

 private:
  struct Joint {
    NodeId from;
    NodeId to;
    EdgeTraits traits;
  };

  NodeId AnyNode() {
    const size_t count = rows_.empty() ? places_.size() : rows_.size() * rows_[0].size();
    return dice_.Node(static_cast<NodeId>(count));
  }
  char& Mark(NodeId node) { return rows_[node / rows_[0].size()][node % rows_[0].size()]; }
  Cell CellOf(NodeId node) const {
    return {static_cast<int>(node % rows_[0].size()), static_cast<int>(node / rows_[0].size())};
  }

  void AddNode() { places_.push_back({dice_.Real(0, 9), dice_.Real(0, 9)}); }
  void AddEdge() {
    EdgeTraits traits;
    traits.two_way = dice_.Chance(0.5);
    if (free_share_ > 0) traits.cost = 0.1 * dice_.Between(1, 30);
    // The second of these is lost in any sum.
    if (dice_.Chance(free_share_)) traits.cost = dice_.Chance(0.8) ? 0 : 1e-18;
    edges_.push_back({AnyNode(), AnyNode(), traits});
  }

  void Change() {
    if (!rows_.empty() && dice_.Chance(0.9)) {
      const NodeId node = AnyNode();
      Mark(node) = dice_.Chance(0.05) ? '=' : "..##3"[dice_.Between(0, 4)];
    } else if (!edges_.empty() && dice_.Chance(0.5)) {
      edges_.erase(edges_.begin() + dice_.Node(static_cast<NodeId>(edges_.size())));
    } else {
      if (rows_.empty() && dice_.Chance(0.1)) AddNode();
      AddEdge();
    }
  }

  Dice& dice_;
  double free_share_;
  Agent agent_;
  GridSettings settings_;
  std::vector<std::string> rows_;
  std::vector<Point> places_;
  std::vector<Joint> edges_;
};

SearchLimits RandomLimits(Dice& dice) {
  return {.max_cost = dice.Chance(0.2) ? dice.Between(0, 12) : kInfinity};
}

void ExpectStatus(SearchStatus status, double cheapest, const SearchLimits& limits) {
  if (cheapest != kInfinity) {
    EXPECT_EQ(status, limits.Affords(cheapest) ? SearchStatus::kFound : SearchStatus::kOverBudget);
  } else if (limits.max_cost == kInfinity) {
    EXPECT_EQ(status, SearchStatus::kUnreachable);
  } else {
    EXPECT_NE(status, SearchStatus::kFound);
  }
}

class IncrementalSearchTest : public ::testing::TestWithParam<Root> {};

TEST_P(IncrementalSearchTest, MatchesDijkstraAsTheGraphChangesAndTheTargetMoves) {
  int found = 0;
  for (uint64_t seed = 0; seed < 400 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    ShiftingWorld world(dice);
    std::unique_ptr<Version> now = world.Next();
    const NodeId root = dice.Node(now->oracle.node_count());
    NodeId target = root;
    IncrementalSearch search(GetParam(), root);
    for (int round = 0; round < 40; ++round) {
      const std::unique_ptr<Version> before = std::exchange(now, world.Next());
      search.Notice(now->view, ChangedNodes(*before, *now), false);
      target = dice.Chance(0.2) ? dice.Node(now->oracle.node_count())
                                : now->Wander(dice, target, dice.Between(0, 3));
      if (!now->oracle.CanStandOn(root) || !now->oracle.CanStandOn(target)) continue;
      uint64_t expanded = 0;
      if (dice.Chance(0.2)) {  // Left half done.
        search.Continue(now->view, target, {.max_expansions = 5}, kNever, expanded);
        continue;
      }
      const SearchLimits limits = RandomLimits(dice);
      SearchStatus status = SearchStatus::kPaused;
      while (status == SearchStatus::kPaused) {
        status = search.Continue(now->view, target, limits, {}, expanded);
      }
      const NodeId start = GetParam() == Root::kStart ? root : target;
      const NodeId goal = GetParam() == Root::kStart ? target : root;
      const double cheapest = now->oracle.CostsFrom(start)[goal];
      ExpectStatus(status, cheapest, limits);
      EXPECT_LE(expanded, 2 * now->oracle.node_count());
      if (status != SearchStatus::kFound) continue;
      ++found;
      EXPECT_NEAR(now->Walk(search.Trace(now->view), start, goal), cheapest, 1e-9);
    }
  }
  EXPECT_GT(found, 4000);
}

TEST_P(IncrementalSearchTest, AFreeCycleDoesNotHoldItselfUp) {
  const auto ring = [](bool joined) {
    WaypointGraphBuilder builder;
    for (uint64_t id = 0; id < 4; ++id) EXPECT_TRUE(builder.AddNode(id, std::nullopt).ok());
    EdgeTraits free;
    free.two_way = true;
    free.cost = 0;
    for (uint64_t id = joined ? 0 : 1; id < 4; ++id) {
      EXPECT_TRUE(builder.AddEdge(id, id % 3 + 1, free).ok());
    }
    return std::move(builder).Build().value();
  };
  const Version joined(ring(true));
  const Version cut(ring(false));
  IncrementalSearch search(GetParam(), 0);
  uint64_t expanded = 0;
  EXPECT_EQ(search.Continue(joined.view, 3, {}, kNever, expanded), SearchStatus::kFound);
  search.Notice(cut.view, ChangedNodes(joined, cut), false);
  EXPECT_EQ(search.Continue(cut.view, 3, {}, kNever, expanded), SearchStatus::kUnreachable);
}

INSTANTIATE_TEST_SUITE_P(BothWays, IncrementalSearchTest,
                         ::testing::Values(Root::kStart, Root::kGoal));

TEST(DStarLiteTest, RepairsAChangeNearTheAgentWithATenthOfTheWorkInTheMedian) {
  std::vector<double> shares;
  for (uint64_t seed = 0; seed < 21; ++seed) {
    Dice dice(seed);
    std::vector<std::string> rows(80, std::string(80, '.'));
    for (std::string& row : rows) {
      for (char& cell : row) cell = "1234"[dice.Between(0, 3)];
    }
    const Version open(DrawGrid(rows));
    const NodeId agent = 40 * 80 + 5;
    const NodeId goal = 40 * 80 + 75;
    IncrementalSearch search(Root::kGoal, goal);
    uint64_t first = 0;
    ASSERT_EQ(search.Continue(open.view, agent, {}, kNever, first), SearchStatus::kFound);
    const NodeId turn = search.Trace(open.view).at(1).node;
    rows[turn / 80][turn % 80] = '#';

    const Version shut(DrawGrid(rows));
    search.Notice(shut.view, ChangedNodes(open, shut), false);
    uint64_t repair = 0;
    ASSERT_EQ(search.Continue(shut.view, agent, {}, kNever, repair), SearchStatus::kFound);
    EXPECT_NEAR(shut.Walk(search.Trace(shut.view), agent, goal), shut.oracle.CostsFrom(agent)[goal],
                1e-9);
    shares.push_back(static_cast<double>(repair) / static_cast<double>(first));
  }
  std::ranges::sort(shares);
  EXPECT_LT(shares[10], 0.1);
}

TEST(KeptSearchTest, MemoryFollowsTheSearchAndNotTheGraph) {
  const Graph graph = DrawGrid(std::vector<std::string>(2000, std::string(2000, '.')));
  const View view = MakeView(graph, {});
  const NodeId middle = 1000 * 2000 + 1000;
  IncrementalSearch search(Root::kGoal, middle);
  FlowField field(view, middle);
  uint64_t expanded = 0;
  EXPECT_EQ(search.Continue(view, middle + 10, {}, kNever, expanded), SearchStatus::kFound);
  EXPECT_EQ(field.Reach(view, middle + 10, {}, kNever, expanded), SearchStatus::kFound);
  EXPECT_LT(search.bytes(), 64 << 10);
  EXPECT_LT(field.bytes(), 64 << 10);
  EXPECT_FALSE(field.Covers(middle + 11));
}

TEST(FlowFieldTest, MatchesDijkstraInEveryVersionThatItSurvives) {
  int survived = 0;
  for (uint64_t seed = 0; seed < 300 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    ShiftingWorld world(dice);
    std::unique_ptr<Version> now = world.Next();
    const NodeId goal = dice.Node(now->oracle.node_count());
    FlowField field(now->view, goal);
    for (int round = 0; round < 30; ++round) {
      const std::unique_ptr<Version> before = std::exchange(now, world.Next());
      if (!field.Survives(ChangedNodes(*before, *now))) field = FlowField(now->view, goal);
      if (field.Covers(goal)) ++survived;
      const NodeId start =
          dice.Chance(0.3) ? dice.Node(now->oracle.node_count()) : now->Wander(dice, goal, 8);
      if (!now->oracle.CanStandOn(goal) || !now->oracle.CanStandOn(start)) continue;
      const SearchLimits limits = RandomLimits(dice);
      uint64_t expanded = 0;
      SearchStatus status = SearchStatus::kPaused;
      while (status == SearchStatus::kPaused) {
        status = field.Reach(now->view, start, limits, {}, expanded);
      }
      const double cheapest = now->oracle.CostsFrom(start)[goal];
      ExpectStatus(status, cheapest, limits);
      if (status != SearchStatus::kFound) continue;
      EXPECT_NEAR(now->Walk(field.Trace(now->view, start), start, goal), cheapest, 1e-9);
    }
  }
  EXPECT_GT(survived, 1000);
}

TEST(FlowFieldTest, GrowsOnRightlyWhenAnEvenGridStopsBeingSo) {
  for (uint64_t seed = 0; seed < 200 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    std::vector<std::string> rows = RandomWalls(dice, 30, 20);
    rows[8][8] = '.';
    const NodeId goal = 8 * 30 + 8;
    GridSettings settings;
    settings.corner_rule = static_cast<CornerRule>(seed % 3);
    const Version even(DrawGrid(rows, settings));
    rows[dice.Node(20)][15 + dice.Node(15)] = dice.Chance(0.5) ? '5' : '#';
    const Version later(DrawGrid(rows, settings));

    FlowField field(even.view, goal);
    uint64_t expanded = 0;
    field.Reach(even.view, 599, {.max_cost = 6}, kNever, expanded);
    if (!field.Survives(ChangedNodes(even, later))) continue;
    for (NodeId start = dice.Node(13); start < 600; start += 13) {
      if (!later.oracle.CanStandOn(start)) continue;
      const double cheapest = later.oracle.CostsFrom(start)[goal];
      const SearchStatus status = field.Reach(later.view, start, {}, kNever, expanded);
      ExpectStatus(status, cheapest, {});
      if (status != SearchStatus::kFound) continue;
      EXPECT_NEAR(later.Walk(field.Trace(later.view, start), start, goal), cheapest, 1e-9);
    }
  }
}

TEST(ChaseTest, NeverClaimsABetterBoundThanHolds) {
  Scratch scratch;
  int chased = 0;
  int detours = 0;
  for (uint64_t seed = 0; seed < 1600 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Graph graph = seed % 3 == 0 ? Graph(RandomWaypoints(dice)) : Graph(RandomGrid(dice));
    const Agent agent = RandomAgent(dice, graph);
    const Version world(std::move(graph), agent);
    const NodeId start = dice.Node(world.oracle.node_count());
    NodeId goal = dice.Node(world.oracle.node_count());
    const std::vector<double> cheapest = world.oracle.CostsFrom(start);
    if (!world.oracle.CanStandOn(start) || cheapest[goal] == kInfinity) continue;

    FlowField field(world.view, goal);
    uint64_t expanded = 0;
    field.Reach(world.view, start, {}, kNever, expanded);
    Corridor corridor{field.Trace(world.view, start), cheapest[goal], cheapest[goal]};
    for (int round = 0; round < 30; ++round) {
      goal = world.Wander(dice, goal, dice.Between(1, 4));
      std::optional<Corridor> next =
          Chase(world.view, corridor.route, corridor.floor, goal, 2, scratch, expanded);
      if (!next) break;
      corridor = *std::move(next);
      ++chased;
      if (corridor.cost > cheapest[goal] + 1e-6) ++detours;
      EXPECT_NEAR(world.Walk(corridor.route, start, goal), corridor.cost, 1e-9);
      EXPECT_LE(corridor.cost, cheapest[goal] * corridor.bound() + 1e-9);
      EXPECT_LE(corridor.bound(), 2);
    }
  }
  EXPECT_GT(chased, 1000);
  EXPECT_GT(detours, 10);
}

}  // namespace
}  // namespace waypost::testing
