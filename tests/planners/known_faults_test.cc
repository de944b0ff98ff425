// Faults that users of other pathfinders meet, each asked of every planner that it applies to.

#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "tests/support/blocking_engine.h"
#include "tests/support/worlds.h"

namespace waypost::testing {
namespace {

using ::testing::HasSubstr;

class KnownFaultTest : public ::testing::TestWithParam<PlannerKind> {
 protected:
  // Sets up an indexed four-way grid, and a query from its S to its G.
  void Draw(const std::vector<std::string>& rows, const Agent& agent = {},
            const std::vector<DrawnLink>& links = {},
            Connectivity connectivity = Connectivity::kFourWay) {
    GridSettings settings;
    settings.connectivity = connectivity;
    engine.Put("world", DrawGrid(rows, settings, links)).value();
    engine.BuildHierarchy("world", agent).value();
    query = Between(FindMarks(rows, 'S').at(0), FindMarks(rows, 'G').at(0), GetParam());
    query.agent = agent;
    query.no_cache = true;
  }
  PathReply Reply() { return Ask(engine, query).value(); }

  // Jumping cannot weigh terrain, and must say so.
  void ExpectCostOverTerrain(double cost) {
    if (GetParam() == PlannerKind::kJps) {
      EXPECT_TRUE(absl::IsFailedPrecondition(Ask(engine, query).status()));
    } else {
      EXPECT_NEAR(Reply().cost, cost, 1e-12);
    }
  }

  Engine engine;
  PathQuery query;
};

TEST_P(KnownFaultTest, NoStateLeaksBetweenSearches) {
  Draw({"S...G"});
  const PathReply first = Reply();
  EXPECT_EQ(first.cost, 4);
  EXPECT_EQ(first.points.size(), 2);
  EXPECT_EQ(Reply().points, first.points);
}

TEST_P(KnownFaultTest, NoFallbackWalksThroughWalls) {
  Draw({"S~#~G"}, {kSwim, {}, 0});
  EXPECT_EQ(Reply().outcome, Outcome::kUnreachable);
  EXPECT_TRUE(Reply().points.empty());
}

TEST_P(KnownFaultTest, ASearchLimitDoesNotPassForNoPath) {
  Draw({"S" + std::string(98, '.') + "G"});
  query.max_expansions = 10;
  const bool steps = GetParam() == PlannerKind::kAStar || GetParam() == PlannerKind::kDijkstra;
  EXPECT_EQ(Reply().outcome, steps ? Outcome::kBudgetExhausted : Outcome::kFound);
  EXPECT_LE(Reply().stats.expanded, 10);

  Draw({"S#...#...#G",  //
        "...#...#..."});
  query.max_expansions = 1;
  EXPECT_EQ(Reply().outcome, Outcome::kBudgetExhausted);
  query.max_expansions = 0;
  query.max_cost = 15.9;
  EXPECT_EQ(Reply().outcome, Outcome::kBudgetExhausted);
  query.max_cost = 16;
  EXPECT_EQ(Reply().outcome, Outcome::kFound);
}

TEST_P(KnownFaultTest, APartialPathLeadsTowardTheGoal) {
  Draw({"...#.",  //
        "S..#G",  //
        "...#."});
  query.partial = true;
  const PathReply reply = Reply();
  EXPECT_EQ(reply.outcome, Outcome::kPartial);
  EXPECT_EQ(reply.partial_reason, Outcome::kUnreachable);
  EXPECT_EQ(reply.points.back().position, (Point{2, 1}));
}

TEST_P(KnownFaultTest, TerrainCostIsNeverJumpedOver) {
  Draw({"S9G",  //
        "..."});
  ExpectCostOverTerrain(4);
}

TEST_P(KnownFaultTest, ATeleportAwayFromTheGoalIsTaken) {
  EdgeTraits teleport;
  teleport.cost = 1;
  teleport.needs = kTeleport;
  Draw({".S........",  //
        "..........",  //
        "........G."},
       {kTeleport, {}, 0}, {{{0, 0}, {9, 2}, teleport}});
  const PathReply reply = Reply();
  EXPECT_EQ(reply.cost, 3);
  ASSERT_EQ(reply.points.size(), 4);
  EXPECT_TRUE(reply.points[2].link);
  EXPECT_EQ(reply.points[2].needs, kTeleport);
}

TEST_P(KnownFaultTest, ACheapRoadAwayFromTheGoalIsTaken) {
  Draw({"S......G",  //
        "........",  //
        "========"},
       {0, {{kRoad, 0.1, false}}, 0});
  ExpectCostOverTerrain(3.8);
}

TEST_P(KnownFaultTest, AWideAgentDoesNotSqueezeThrough) {
  const std::vector<std::string> gap{"...#...",  //
                                     ".S...G.",  //
                                     "...#..."};
  Draw(gap, {0, {}, 0.4});
  EXPECT_EQ(Reply().cost, 4);
  Draw(gap, {0, {}, 1});
  EXPECT_EQ(Reply().outcome, Outcome::kUnreachable);
}

TEST_P(KnownFaultTest, NotANumberIsRefusedByName) {
  Draw({"S...G"});
  const auto expect_refused = [&](const char* field, auto spoil) {
    PathQuery bad = query;
    spoil(bad);
    const absl::Status status = Ask(engine, bad).status();
    EXPECT_TRUE(absl::IsInvalidArgument(status)) << status;
    EXPECT_THAT(std::string(status.message()), HasSubstr(field));
  };
  for (const double bad : {std::nan(""), kInfinity, -kInfinity}) {
    expect_refused("start.position.x", [&](PathQuery& q) { q.start = Point{bad, 0, 0}; });
    expect_refused("goals[1].position.z", [&](PathQuery& q) {
      q.goals.push_back(Point{0, 0, bad});
    });
    expect_refused("agent.radius", [&](PathQuery& q) { q.agent.radius = bad; });
    expect_refused("area_costs[0].factor", [&](PathQuery& q) { q.agent.area_costs = {{0, bad}}; });
    expect_refused("weight", [&](PathQuery& q) { q.weight = bad; });
    expect_refused("goal_range", [&](PathQuery& q) { q.goal_range = bad; });
    expect_refused("snap_distance", [&](PathQuery& q) { q.snap_distance = bad; });
    expect_refused("max_cost", [&](PathQuery& q) { q.max_cost = bad; });
  }
}

TEST_P(KnownFaultTest, SmoothingCutsAcrossOpenGroundButNotAWall) {
  Draw({"S....",  //
        ".....",  //
        "....G"},
       {}, {}, Connectivity::kEightWay);
  query.shape = PathShape::kSmoothed;
  EXPECT_EQ(Reply().points.size(), 2);
  EXPECT_NEAR(Reply().cost, std::hypot(4, 2), 1e-12);

  Draw({"S#",  //
        ".G"},
       {}, {}, Connectivity::kEightWay);
  query.shape = PathShape::kSmoothed;
  EXPECT_EQ(Reply().cost, 2);
}

TEST_P(KnownFaultTest, EachSegmentSaysWhatItNeeds) {
  Draw({"S.~~.G"}, {kSwim, {}, 0});
  std::vector<std::pair<double, Abilities>> segments;
  for (const PathPoint& point : Reply().points)
    segments.emplace_back(point.position.x, point.needs);
  EXPECT_EQ(segments, (decltype(segments){{0, 0}, {1, 0}, {3, kSwim}, {5, 0}}));
}

INSTANTIATE_TEST_SUITE_P(Planners, KnownFaultTest,
                         ::testing::Values(PlannerKind::kAuto, PlannerKind::kDijkstra,
                                           PlannerKind::kAStar, PlannerKind::kJps,
                                           PlannerKind::kHierarchical));

}  // namespace
}  // namespace waypost::testing
