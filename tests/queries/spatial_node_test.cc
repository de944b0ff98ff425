// Spatial queries on grids and waypoint graphs: drawn cases, and random ones against the oracle.

#include <cmath>
#include <map>
#include <numbers>

#include "server/base/plane.h"
#include "server/graph/grid/smoothing.h"
#include "tests/queries/spatial_fixture.h"
#include "tests/support/oracle.h"

namespace waypost::testing {
namespace {

using SpatialGridTest = SpatialFixture;

TEST_F(SpatialGridTest, OnlyNearestLeavesItsCellUnasked) {
  Put(DrawGrid({"###.."}));
  EXPECT_THAT(End(Point{-40, 0}, Nearest{}), IsAt(Point{3, 0}));
  EXPECT_EQ(From(Point{2, 0}, Wander{1, 0}).outcome, Outcome::kStartOffGraph);
  query.snap_distance = 2;
  EXPECT_EQ(From(Point{2, 0}, Wander{1, 0}).outcome, Outcome::kFound);
  const SpatialReply reply = From(Point{0, 0}, Nearest{});
  EXPECT_EQ(reply.outcome, Outcome::kStartOffGraph);
  EXPECT_FALSE(reply.origin || reply.point);
}

TEST_F(SpatialGridTest, AKnockbackStopsItsRadiusShortOfAWall) {
  Put(DrawGrid({"....#."}));
  EXPECT_THAT(End(Point{}, Advance{{3, 0, 7}, 2.25}), IsAt(Point{2.25, 0}));
  query.agent.radius = 0.3;
  const SpatialReply reply = From(Point{}, Advance{{1, 0}, 1e15});
  EXPECT_TRUE(reply.blocked);
  EXPECT_THAT(reply.point.value().position, IsAt(Point{3.2, 0}));
  EXPECT_THAT(reply.normal.value(), IsAt(Point{-1, 0}));
  EXPECT_THAT(End(Point{}, Advance{{-1, 0}, 9}), IsAt(Point{-0.2, 0}));
}

TEST_F(SpatialGridTest, ARayDoesNotTouchACorner) {
  GridSettings settings;
  settings.corner_rule = CornerRule::kCutBoth;
  Put(DrawGrid({".#", ".."}, settings));
  EXPECT_TRUE(From(Point{0, 0}, Raycast{{1, 1}, {}}).blocked);
  EXPECT_FALSE(From(Point{0, 0}, Raycast{{0.9, 1}, {}}).blocked);
}

TEST_F(SpatialGridTest, AWideAgentDoesNotSqueezeThrough) {
  Put(DrawGrid({"...#...", ".......", "...#..."}));
  for (const double radius : {0.4, 0.5, 1.0}) {
    query.agent.radius = radius;
    EXPECT_EQ(From(Point{1, 1}, Raycast{{5, 1}, {}}).blocked, radius > 0.5);
  }
}

TEST_F(SpatialGridTest, WanderersVisitEveryCellAlikeButTakeNoLongWayRound) {
  Put(DrawGrid({".#.", ".#.", ".#.", ".#.", "..."}));
  std::map<uint64_t, int> counts;
  for (uint64_t seed = 0; seed < 3000; ++seed) {
    ++counts[From(Point{}, Wander{2, seed}).point.value().node];
  }
  EXPECT_EQ(counts.size(), 3);
  for (const uint64_t node : {0U, 3U, 6U}) EXPECT_NEAR(counts[node], 1000, 100);
}

TEST_F(SpatialGridTest, ASeedGivesTheSamePointEverywhere) {
  Put(DrawGrid(std::vector<std::string>(20, std::string(20, '.'))));
  EXPECT_THAT(End(Point{9, 9}, Wander{8, 42}), IsAt(Point{11, 13}));
}

TEST_F(SpatialGridTest, ACorneredAgentDoesNotRunPastTheThreat) {
  Put(DrawGrid({"S.T........."}));
  const SpatialReply reply = From(Point{}, Flee{{{2, 0}}, 100});
  EXPECT_EQ(reply.outcome, Outcome::kFound);
  EXPECT_EQ(reply.point.value().distance, 0);
  EXPECT_EQ(reply.points.size(), 1);
}

TEST_F(SpatialGridTest, AOneWayLinkReachesOneWay) {
  Put(DrawGrid({".#."}, {}, {{{0, 0}, {2, 0}, {}}}));
  engine.BuildHierarchy("world").value();
  EXPECT_EQ(From(Point{0, 0}, Reach{Point{2, 0}}).point.value().distance, 2);
  EXPECT_EQ(From(Point{2, 0}, Reach{Point{0, 0}}).outcome, Outcome::kUnreachable);
  EXPECT_EQ(From(Point{0, 0}, Reach{Point{1, 0}}).outcome, Outcome::kGoalOffGraph);
}

TEST_F(SpatialGridTest, HeedsDoorsAndZones) {
  Put(DrawGrid({"..D.."}));
  Change(PutDoor{"gate", true, {{{2, 0}}, {}}});
  const auto expect_shut = [&](bool shut) {
    EXPECT_EQ(From(Point{}, Raycast{{4, 0}, {}}).blocked, shut);
    EXPECT_EQ(End(Point{}, Flee{{{-1, 0}}, 9}).x, shut ? 1 : 4);
    EXPECT_EQ(End(Point{2.1, 0}, Nearest{}).x, shut ? 3 : 2);
    EXPECT_EQ(From(Point{}, Reach{Point{4, 0}}).outcome,
              shut ? Outcome::kUnreachable : Outcome::kFound);
    double furthest = 0;
    for (uint64_t seed = 0; seed < 50; ++seed) {
      furthest = std::max(furthest, End(Point{}, Wander{9, seed}).x);
    }
    EXPECT_EQ(furthest, shut ? 1 : 4);
  };
  expect_shut(true);
  query.open_doors = {"gate"};
  expect_shut(false);
  query.zones = {{Sphere{{2, 0}, 0.4}, {}}};
  expect_shut(true);
  EXPECT_EQ(From(Point{}, Nearest{}).graph_version, engine.Describe("world").value().version);
}

class RandomNodesTest : public SpatialFixture {
 protected:
  // Calls `check(origin)` for several origins on each of many graphs that have positions.
  template <typename Check>
  void ForEachOrigin(bool only_grids, Check check) {
    for (uint64_t seed = 0; seed < 160 && !HasFailure(); ++seed) {
      SCOPED_TRACE(seed);
      dice = Dice(seed);
      graph = only_grids || seed % 2 == 0 ? Graph(RandomGrid(dice)) : Graph(RandomWaypoints(dice));
      if (!std::visit([](const auto& kind) { return kind.has_positions(); }, *graph)) continue;
      query.agent = RandomAgent(dice, *graph);
      oracle.emplace(*graph, query.agent);
      Put(*graph);
      for (int i = 0; i < 12 && !HasFailure(); ++i) {
        SCOPED_TRACE(i);
        if (const NodeId origin = AnyNode(); oracle->CanStandOn(origin)) check(origin);
      }
    }
  }

  NodeId AnyNode() { return dice.Node(oracle->node_count()); }
  NodeId NodeOf(const std::optional<Snap>& snap) const {
    return std::visit([&](const auto& kind) { return kind.Find(snap.value().node); }, *graph);
  }
  const Grid& grid() const { return std::get<Grid>(*graph); }

  // Bellman and Ford's algorithm over the moves that `allow(from, to)` takes.
  template <typename Allow>
  std::vector<double> CostsFrom(NodeId origin, double max_cost, Allow allow) const {
    std::vector<double> costs(oracle->node_count(), kInfinity);
    costs[origin] = 0;
    std::vector<NodeId> changed{origin};
    for (size_t i = 0; i < changed.size(); ++i) {
      const NodeId from = changed[i];
      for (NodeId to = 0; to < costs.size(); ++to) {
        const double cost = costs[from] + std::min(oracle->CheapestMove(from, to, false),
                                                   oracle->CheapestMove(from, to, true));
        if (cost < costs[to] - 1e-9 && cost <= max_cost &&
            allow(oracle->position(from), oracle->position(to))) {
          costs[to] = cost;
          changed.push_back(to);
        }
      }
    }
    return costs;
  }

  // How much room, in cells, the agent has left at a position. Negative if it does not fit.
  double Room(const Oracle& point_agent, const Point& position) const {
    const GridSettings& settings = grid().settings();
    const Flat at = Flat{position.x - settings.origin.x, position.y - settings.origin.y} *
                    (1 / settings.cell_size);
    const CellBox all{{0, 0}, {grid().width() - 1, grid().height() - 1}};
    const Cell own{static_cast<int>(std::lround(at.x)), static_cast<int>(std::lround(at.y))};
    double room = kInfinity;
    CellBox{own - Cell{3, 3}, own + Cell{4, 4}}.ForEach([&](Cell cell) {
      const double half = query.agent.size / 2.0;
      const double shift = query.agent.size == 0 ? 0 : half - 0.5;
      const Flat out{std::abs(at.x + shift - cell.x) - 0.5 - half,
                     std::abs(at.y + shift - cell.y) - 0.5 - half};
      const double gap = std::hypot(std::max(out.x, 0.0), std::max(out.y, 0.0)) +
                         std::min(std::max(out.x, out.y), 0.0);
      if (!all.Contains(cell) || !point_agent.CanStandOn(grid().node(cell))) {
        room = std::min(room, gap - query.agent.radius / settings.cell_size);
      } else if (query.agent.size == 0 && !oracle->CanStandOn(grid().node(cell))) {
        room = std::min(room, gap);
      }
    });
    return room;
  }

  void ExpectWalk(NodeId origin, const Point& to, const SpatialReply& reply) {
    Agent thin = query.agent;
    thin.radius = 0;
    thin.size = 0;
    const Oracle point_agent(*graph, thin);
    const Point start = oracle->position(origin);
    const Point end = reply.point.value().position;
    EXPECT_LT(Berth(start, to, {end}), 1e-5);
    for (int i = 0; i <= 200; ++i)
      ASSERT_GT(Room(point_agent, Along(start, end, i / 200.0)), -1e-5);
    ASSERT_EQ(reply.normal.has_value(), reply.blocked);
    if (reply.blocked) {
      const Point normal = reply.normal.value();
      EXPECT_LT(Room(point_agent, end), 1e-5);
      EXPECT_NEAR(Distance(normal, {}), 1, 1e-6);
      EXPECT_LT(normal.x * (to.x - start.x) + normal.y * (to.y - start.y), 0);
    } else {
      EXPECT_THAT(end, IsAt(to));
    }
    EXPECT_LT(oracle->CostsFrom(origin)[NodeOf(reply.point)], kInfinity);
    EXPECT_EQ(NodeOf(From(end, Wander{}).origin), NodeOf(reply.point));
  }

  Dice dice{0};
  std::optional<Graph> graph;
  std::optional<Oracle> oracle;
};

TEST_F(RandomNodesTest, NearestIsTheNearestOfAllCells) {
  ForEachOrigin(true, [&](NodeId origin) {
    const Point near = oracle->position(origin);
    const Point asked{near.x + dice.Real(-20, 20), near.y + dice.Real(-20, 20), near.z};
    double least = kInfinity;
    for (NodeId node = 0; node < oracle->node_count(); ++node) {
      if (oracle->CanStandOn(node))
        least = std::min(least, Distance(oracle->position(node), asked));
    }
    EXPECT_NEAR(From(asked, Nearest{}).origin.value().distance, least, 1e-9);
  });
}

TEST_F(RandomNodesTest, WalksKeepClearOfWallsAndStopOnlyAtOne) {
  ForEachOrigin(true, [&](NodeId origin) {
    const Point to = oracle->position(AnyNode());
    ExpectWalk(origin, to, From(oracle->id(origin), Raycast{to, {}}));
    const double angle = dice.Real(0, 2 * std::numbers::pi);
    const double distance = dice.Real(0, 12);
    const Point start = oracle->position(origin);
    ExpectWalk(
        origin,
        {start.x + distance * std::cos(angle), start.y + distance * std::sin(angle), start.z},
        From(start, Advance{{std::cos(angle), std::sin(angle), 1}, distance}));
  });
}

TEST_F(RandomNodesTest, RaysSeeWhatSmoothingSees) {
  for (uint64_t seed = 0; seed < 60; ++seed) {
    dice = Dice(seed);
    const Grid walls = DrawGrid(RandomWalls(dice, 20, 14));
    const GridView view(walls, {});
    Put(walls);
    for (int i = 0; i < 100; ++i) {
      const NodeId from = dice.Node(walls.node_count());
      const NodeId to = dice.Node(walls.node_count());
      if (!view.CanStandOn(from)) continue;
      ASSERT_EQ(From(walls.position(from), Raycast{walls.position(to), {}}).blocked,
                SegmentCost(view, walls.cell(from), walls.cell(to), 0) == kInfinity)
          << seed << " " << i;
    }
  }
}

TEST_F(RandomNodesTest, WanderersReachJustTheNodesThatTheyShould) {
  ForEachOrigin(false, [&](NodeId origin) {
    const Point start = oracle->position(origin);
    const double radius =
        graph->index() == 0 ? dice.Real(0, 3) * grid().settings().cell_size : dice.Real(0, 20);
    const std::vector<double> costs =
        CostsFrom(origin, kInfinity, [&](const Point& /*from*/, const Point& to) {
          return Distance(to, start) <= 1.5 * radius;
        });
    std::vector<bool> expected(costs.size());
    for (NodeId node = 0; node < costs.size(); ++node) {
      expected[node] = costs[node] < kInfinity && Distance(oracle->position(node), start) <= radius;
    }
    std::vector<bool> seen(costs.size());
    for (auto seed = 20 * static_cast<uint64_t>(std::ranges::count(expected, true)); seed > 0;
         --seed) {
      seen[NodeOf(From(oracle->id(origin), Wander{radius, seed}).point)] = true;
    }
    EXPECT_EQ(seen, expected);
  });
}

TEST_F(RandomNodesTest, FlightsEndAtTheBestNode) {
  ForEachOrigin(false, [&](NodeId origin) {
    Flee flee{{}, dice.Real(0, graph->index() == 0 ? 10 : 80)};
    for (int left = dice.Between(1, 4); left > 0; --left) {
      const Point near = oracle->position(dice.Chance(0.5) ? origin : AnyNode());
      flee.threats.push_back({near.x + dice.Real(-4, 4), near.y + dice.Real(-4, 4), near.z});
    }
    const auto clearance = [&](NodeId node) {
      return Berth(oracle->position(node), oracle->position(node), flee.threats);
    };
    const auto keeps_clear = [&](const Point& from, const Point& to) {
      return Berth(from, to, flee.threats) >= 0.75 * clearance(origin);
    };
    const std::vector<double> costs = CostsFrom(origin, flee.max_cost, keeps_clear);
    double best = 0;
    for (NodeId node = 0; node < costs.size(); ++node) {
      if (costs[node] < kInfinity) best = std::max(best, clearance(node));
    }
    const SpatialReply reply = From(oracle->id(origin), flee);
    EXPECT_NEAR(clearance(NodeOf(reply.point)), best, 1e-9);
    EXPECT_NEAR(reply.cost, costs[NodeOf(reply.point)], 1e-7);
    EXPECT_NEAR(oracle->Walk(reply.points, PathShape::kTurningPoints).value(), reply.cost, 1e-7);
    EXPECT_EQ(oracle->NodeOf(reply.points.at(0)), origin);
    EXPECT_EQ(oracle->NodeOf(reply.points.back()), NodeOf(reply.point));
    for (size_t i = 1; i < reply.points.size(); ++i) {
      EXPECT_TRUE(keeps_clear(reply.points[i - 1].position, reply.points[i].position));
    }
  });
}

TEST_F(RandomNodesTest, ReachAgreesWithTheOracle) {
  ForEachOrigin(false, [&](NodeId origin) {
    const NodeId goal = AnyNode();
    if (!oracle->CanStandOn(goal)) return;
    if (dice.Chance(0.2)) engine.BuildHierarchy("world", query.agent).value();
    EXPECT_EQ(
        From(oracle->id(origin), Reach{oracle->id(goal)}).outcome,
        oracle->CostsFrom(origin)[goal] < kInfinity ? Outcome::kFound : Outcome::kUnreachable);
  });
}

}  // namespace
}  // namespace waypost::testing
