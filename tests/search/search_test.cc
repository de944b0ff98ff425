#include <gtest/gtest.h>

#include <map>

#include "server/graph/view.h"
#include "server/search/best_first/best_first.h"
#include "server/search/best_first/distance_heuristic.h"
#include "server/search/jump_point/jump_space.h"
#include "tests/support/oracle.h"
#include "tests/support/worlds.h"

namespace waypost::testing {
namespace {

TEST(OpenListTest, PopsInTheOrderOfAMultimap) {
  Dice dice(1);
  OpenList open;
  std::vector<double> keys;
  std::multimap<double, NodeId> model;
  double last = 0;
  for (int step = 0; step < 20000; ++step) {
    if (model.empty() || dice.Chance(step < 10000 ? 0.6 : 0.4)) {
      const auto node = static_cast<NodeId>(keys.size());
      keys.push_back(last + dice.Between(0, 50));
      open.Push(node, keys.back());
      model.emplace(keys.back(), node);
    } else {
      last = keys[open.Pop()];
      ASSERT_EQ(last, model.begin()->first);
      model.erase(model.begin());
    }
    ASSERT_EQ(open.empty(), model.empty());
  }
}

TEST(NodeTableTest, ForgetsEveryRecordWhetherOrNotItGrows) {
  NodeTable table;
  for (const size_t size : {10U, 10U, 100000U, 5U}) {
    table.Reset(size);
    EXPECT_FALSE(table.reached(3));
    EXPECT_EQ(table.cost(4), kInfinity);
    table.Open(3, 1.5, 0);
    table.Open(4, 2, 3);
    table.Close(4);
    EXPECT_FALSE(table.closed(3));
    EXPECT_EQ(table.cost(4), 2);
  }
}

// 0 reaches 3 for 4 by way of 1 and for 2 by way of 2, and 4 lies 10 beyond.
struct Diamond {
  static constexpr uint64_t kClockInterval = 1;
  template <typename Visit>
  void Expand(NodeId node, NodeId /*parent*/, Visit visit) const {
    if (node == 0) visit(1, 1), visit(2, 1);
    if (node == 1) visit(3, 3);
    if (node == 2) visit(3, 1);
    if (node == 3) visit(4, 10);
  }
};

TEST(BestFirstTest, ReopensANodeUnderAnInconsistentHeuristicAndAcrossPauses) {
  Scratch scratch;
  BeginSearch(5, 0, scratch);
  const auto estimate = [](NodeId node) { return node == 2 ? 11.0 : 0.0; };
  const auto is_end = [](NodeId node) { return node == 4; };
  int pauses = 0;
  while (ContinueSearch(Diamond(), estimate, {}, is_end, {}, scratch) == SearchStatus::kPaused) {
    ++pauses;
  }
  EXPECT_EQ(scratch.nodes.cost(4), 12);
  EXPECT_EQ(pauses, 5);
}

TEST(JumpSpaceTest, FindsCheapestPathsOnWideGridsUnderEveryRule) {
  Scratch scratch;
  for (uint64_t seed = 0; seed < 40; ++seed) {
    Dice dice(seed);
    GridSettings settings;
    settings.corner_rule = static_cast<CornerRule>(seed % 4 % 3);
    if (seed % 4 == 3) settings.connectivity = Connectivity::kFourWay;
    const Graph graph =
        DrawGrid(RandomWalls(dice, dice.Between(60, 200), dice.Between(60, 140)), settings);
    const GridView view(std::get<Grid>(graph), {});
    const NodeId start = dice.Node(view.node_count());
    if (!view.CanStandOn(start)) continue;
    const std::vector<double> costs = Oracle(graph, {}).CostsFrom(start);
    for (int queries = 0; queries < 40; ++queries) {
      const NodeId goal = dice.Node(view.node_count());
      Targets targets;
      targets.Add({goal, 0});
      const JumpSpace space(view, targets);
      BeginSearch(view.node_count(), start, scratch);
      const SearchStatus status = ContinueSearch(
          space, DistanceHeuristic(view, view.cost_floor().metric, targets), {},
          [goal](NodeId node) { return node == goal; }, Clock::time_point::max(), scratch);
      ASSERT_EQ(status == SearchStatus::kFound, costs[goal] != kInfinity) << "seed " << seed;
      if (status != SearchStatus::kFound) continue;
      ASSERT_NEAR(RouteCost(view, TraceRoute(space, goal, scratch)), costs[goal], 1e-9) << seed;
    }
  }
}

}  // namespace
}  // namespace waypost::testing
