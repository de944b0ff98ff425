#include "tests/index/cheapest_paths.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "server/graph/path_shape.h"
#include "tests/support/oracle.h"
#include "tests/support/shape_of_nodes.h"

namespace waypost::testing {

void ExpectCheapestPaths(const Hierarchy& hierarchy, const Graph& graph, const View& view,
                         Dice& dice, const Agent& agent) {
  const Oracle oracle(graph, agent);
  Scratch scratch;
  for (int starts = 0; starts < 4; ++starts) {
    const NodeId start = dice.Node(oracle.node_count());
    if (!oracle.CanStandOn(start)) continue;
    const std::vector<double> costs = oracle.CostsFrom(start);
    for (int queries = 0; queries < 100; ++queries) {
      Targets targets;
      double best = kInfinity;
      for (int goals = dice.Chance(0.8) ? 1 : 4; goals > 0; --goals) {
        const NodeId goal = dice.Node(oracle.node_count());
        if (!oracle.CanStandOn(goal)) continue;
        targets.Add({goal, 0});
        best = std::min(best, costs[goal]);
      }
      targets.Sort();
      Route route;
      const NodeHierarchy::Finding finding = dynamic_cast<const NodeHierarchy&>(hierarchy).Find(
          start, targets.all(), SearchLimits().max_expansions, scratch, &route);
      ASSERT_EQ(finding.status == SearchStatus::kFound, best != kInfinity);
      if (best == kInfinity) continue;
      const ShapedPath path = ShapeOfNodes(view, route, PathShape::kTurningPoints);
      ASSERT_NEAR(finding.cost, best, 1e-10 * best);
      ASSERT_NEAR(oracle.Walk(path.points, PathShape::kTurningPoints).value(), best, 1e-10 * best);
      ASSERT_EQ(route.front().node, start);
      std::set<NodeId> passed;
      for (const Step& step : route) ASSERT_TRUE(passed.insert(step.node).second) << "a loop";
      ASSERT_EQ(route.back().node, finding.end);
      ASSERT_NE(targets.Find(finding.end), nullptr);
    }
  }
}

Grid RoughGround(Dice& dice, int width, int height, const GridSettings& settings,
                 const std::vector<DrawnLink>& links) {
  std::vector<std::string> rows = RandomWalls(dice, width, height);
  const int patch = dice.Between(1, 20);
  const uint64_t salt = dice.Node(1000);
  for (size_t y = 0; y < rows.size(); ++y) {
    for (size_t x = 0; x < rows[y].size(); ++x) {
      const uint64_t id =
          x / static_cast<size_t>(patch) * 7919 + y / static_cast<size_t>(patch) * 104729 + salt;
      if (rows[y][x] == '.') rows[y][x] = static_cast<char>('1' + id * id % 1009 % 9);
    }
  }
  return DrawGrid(rows, settings, links);
}

}  // namespace waypost::testing
