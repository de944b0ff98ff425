// Where an agent can stand, and where positions snap.

#include <gtest/gtest.h>

#include <algorithm>

#include "server/graph/route_rest.h"
#include "server/graph/snap.h"
#include "server/graph/view.h"
#include "tests/support/oracle.h"
#include "tests/support/worlds.h"

namespace waypost::testing {
namespace {

TEST(BitGridTest, ScansAndTransposesLikeALoopOverItsCells) {
  Dice dice(1);
  for (const int width : {1, 63, 64, 65, 200}) {
    BitGrid bits(width, 70);
    for (int i = 0; i < 2 * width; ++i) {
      bits.Set(dice.Between(0, width - 1), dice.Between(0, 69), true);
    }
    const BitGrid transposed = bits.Transposed();
    for (int y = 0; y < bits.height(); ++y) {
      int previous = -1;
      for (int x = 0; x < width; ++x) {
        ASSERT_EQ(transposed.Get(y, x), bits.Get(x, y));
        if (bits.Get(x, y)) {
          ASSERT_EQ(bits.Next(previous + 1, y, true), x);
          previous = x;
        }
        ASSERT_EQ(bits.Previous(x, y, true), previous);
      }
      ASSERT_EQ(bits.Next(previous + 1, y, true), width);
    }
  }
}

TEST(GridViewTest, AgentStandsWhereItsDiscFitsBeforeAndAfterSimplifying) {
  for (uint64_t seed = 0; seed < 40; ++seed) {
    Dice dice(seed);
    const Graph graph = DrawGrid(RandomWalls(dice, 90, 50));
    Agent agent;
    agent.radius = dice.Chance(0.5) ? dice.Real(0, 7) : 0.5 * dice.Between(1, 12);
    const Oracle oracle(graph, agent);
    const GridView view(std::get<Grid>(graph), agent);
    const GridView simple(std::get<Grid>(graph), Simplify(agent, graph));
    for (NodeId node = 0; node < view.node_count(); ++node) {
      ASSERT_EQ(view.CanStandOn(node), oracle.CanStandOn(node)) << "radius " << agent.radius;
      ASSERT_EQ(simple.CanStandOn(node), oracle.CanStandOn(node)) << "radius " << agent.radius;
    }
  }
}

TEST(AgentTest, SimplifyingDropsWhatTheGraphLacks) {
  const Graph graph = DrawGrid({".~."});
  const Agent agent{kSwim | kFly, {{kRoad, 0.1, false}, {kWater, 3, false}, {0, 1, false}}, 0.3};
  EXPECT_EQ(Simplify(agent, graph), (Agent{kSwim, {{kWater, 3, false}}, 0}));
}

TEST(SnapTest, FindsTheNearestCellThatTheAgentCanUse) {
  for (uint64_t seed = 0; seed < 300; ++seed) {
    Dice dice(seed);
    const Graph graph = RandomGrid(dice);
    const Grid& grid = std::get<Grid>(graph);
    const Agent agent = RandomAgent(dice, graph);
    const Oracle oracle(graph, agent);
    const GridView view(grid, agent);
    for (int queries = 0; queries < 10; ++queries) {
      const Box box = grid.bounds();
      const Point asked{dice.Real(box.min.x - 9, box.max.x + 9),
                        dice.Real(box.min.y - 9, box.max.y + 9), box.min.z};
      const double allowed = dice.Real(3, 20);
      double nearest = kInfinity;
      for (NodeId node = 0; node < grid.node_count(); ++node) {
        if (!oracle.CanStandOn(node)) continue;
        nearest = std::min(nearest, Distance(asked, grid.position(node)));
      }
      const NodeId snapped = SnapToNode(view, asked, allowed);
      ASSERT_EQ(snapped != kNoNode, nearest <= allowed) << "seed " << seed;
      if (snapped == kNoNode) continue;
      ASSERT_TRUE(oracle.CanStandOn(snapped));
      ASSERT_NEAR(Distance(asked, grid.position(snapped)), nearest, 1e-9) << "seed " << seed;
    }
  }
}

TEST(SnapTest, ByDefaultKeepsAPositionInItsOwnCell) {
  const Grid grid = DrawGrid({".#."});
  const GridView view(grid, {});
  EXPECT_EQ(SnapToNode(view, {0.49, -0.49}, std::nullopt), 0);
  EXPECT_EQ(SnapToNode(view, {0.51, 0}, std::nullopt), kNoNode);
  EXPECT_EQ(SnapToNode(view, {1e15, -1e15}, std::nullopt), kNoNode);
}

TEST(SnapTest, PassesOverAWaypointThatTheAgentCannotLeave) {
  WaypointGraphBuilder builder;
  for (const uint64_t id : {0U, 1U, 2U}) {
    ASSERT_TRUE(builder.AddNode(id, Point{10.0 * static_cast<double>(id), 0, 0}).ok());
  }
  EdgeTraits flight;
  flight.needs = kFly;
  ASSERT_TRUE(builder.AddEdge(0, 1, flight).ok());
  ASSERT_TRUE(builder.AddEdge(1, 2, {}).ok());
  const WaypointGraph graph = std::move(builder).Build().value();
  EXPECT_EQ(SnapToNode(WaypointView(graph, {kFly, {}, 0}), {1, 0}, std::nullopt), 0);
  EXPECT_EQ(SnapToNode(WaypointView(graph, {}), {1, 0}, std::nullopt), 1);
  EXPECT_EQ(SnapToNode(WaypointView(graph, {}), {1, 0}, 8), kNoNode);
}

TEST(RestOfRouteTest, StartsAnywhereOnARunButNotUnderALink) {
  const Grid grid = DrawGrid({"....", "....", "...."}, {}, {{{2, 2}, {0, 2}, {}}});
  const GridView view(grid, {});
  const Route route{{0, kNoEdge}, {10, kNoEdge}, {8, 0}};
  EXPECT_EQ(RestOfRoute(view, route, 5), (Route{{5, kNoEdge}, {10, kNoEdge}, {8, 0}}));
  EXPECT_EQ(RestOfRoute(view, route, 8), (Route{{8, kNoEdge}}));
  EXPECT_EQ(RestOfRoute(view, route, 6), Route());
  EXPECT_EQ(RestOfRoute(view, route, 9), Route());
}

}  // namespace
}  // namespace waypost::testing
