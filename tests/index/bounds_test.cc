// Components and landmarks: what they prove must be true, and they must prove something.

#include <gtest/gtest.h>

#include "server/index/components.h"
#include "server/index/landmarks.h"
#include "tests/support/oracle.h"
#include "tests/support/worlds.h"

namespace waypost::testing {
namespace {

TEST(ComponentsTest, LabelsAreEqualExactlyWhereAGridWithoutLinksHasAPath) {
  for (uint64_t seed = 0; seed < 300; ++seed) {
    Dice dice(seed);
    const Graph graph = RandomGrid(dice);
    const Agent agent = RandomAgent(dice, graph);
    const Oracle oracle(graph, agent);
    const NodeId start = dice.Node(oracle.node_count());
    if (!oracle.CanStandOn(start)) continue;
    const Components components(MakeView(graph, agent));
    const std::vector<double> costs = oracle.CostsFrom(start);
    for (NodeId node = 0; node < oracle.node_count(); ++node) {
      const bool reached = costs[node] != kInfinity;
      if (!oracle.CanStandOn(node) || (!reached && !std::get<Grid>(graph).links().empty()))
        continue;
      ASSERT_EQ(components.label(node) == components.label(start), reached) << "seed " << seed;
    }
  }
}

TEST(LandmarksTest, NeverOverestimateForAnyAgent) {
  for (uint64_t seed = 0; seed < 300; ++seed) {
    Dice dice(seed);
    const Graph graph = seed % 2 == 0 ? Graph(RandomGrid(dice)) : Graph(RandomWaypoints(dice));
    const Agent agent = RandomAgent(dice, graph);
    const Oracle oracle(graph, agent);
    const auto landmarks = Landmarks::Build(graph, {}).value();
    const NodeId start = dice.Node(oracle.node_count());
    const std::vector<double> costs = oracle.CostsFrom(start);
    for (NodeId goal = 0; goal < oracle.node_count(); ++goal) {
      Targets targets;
      targets.Add({goal, 0});
      ASSERT_LE(LandmarkHeuristic(*landmarks, agent, targets)(start), costs[goal]) << seed;
    }
  }
}

TEST(LandmarksTest, SeeTheWallsOfAMaze) {
  const Graph graph = DrawGrid({"S........",  //
                                "########.",  //
                                "G........"});
  const auto landmarks = Landmarks::Build(graph, {}).value();
  Targets targets;
  targets.Add({18, 0});
  EXPECT_NEAR(LandmarkHeuristic(*landmarks, {}, targets)(0), 18, 1e-3);
}

}  // namespace
}  // namespace waypost::testing
