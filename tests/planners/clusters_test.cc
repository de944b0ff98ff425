#include <future>
#include <set>

#include "server/index/clusters/cluster_space.h"
#include "server/planners/query_graph.h"
#include "tests/planners/random_world.h"

namespace waypost::testing {
namespace {

ClusterOptions AnyClusters(Dice& dice) {
  return {static_cast<uint32_t>(dice.Between(2, 9)), static_cast<uint32_t>(dice.Between(1, 3))};
}

// Rooms of 16 x 16 cells, each with a pillar, and a doorway in its top and left walls.
Grid Prefabs(size_t rooms) {
  std::vector<std::string> rows(16 * rooms, std::string(16 * rooms, '.'));
  for (size_t y = 0; y < rows.size(); ++y) {
    for (size_t x = 0; x < rows.size(); ++x) {
      const bool wall = (x % 16 == 0 && y % 16 != 8) || (y % 16 == 0 && x % 16 != 8);
      if (wall || (x % 16 == 5 && y % 16 == 5)) rows[y][x] = '#';
    }
  }
  return DrawGrid(rows);
}

TEST(ClustersTest, FindAPathWheneverThereIsOneAsTheGraphChanges) {
  Engine engine(Restless());
  uint64_t built = 0;
  for (uint64_t seed = 0; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    RandomWorld world(engine, seed);
    ClusterOptions clusters = AnyClusters(world.dice());
    for (int i = 0; i < 24; ++i) {
      if (i % 4 == 3) world.Edit();
      std::optional<PathQuery> query = world.AnyQuery(PlannerKind::kHpa);
      if (!query) continue;
      clusters.cost = static_cast<ClusterCost>(world.dice().Between(0, 3));
      query->clusters = clusters;
      query->shape = static_cast<PathShape>(world.dice().Between(0, 2));
      const PathReply reply = Ask(engine, *query).value();
      ASSERT_NO_FATAL_FAILURE(world.ExpectAnswer(*query, reply));
      built += reply.stats.clusters_built;
      if (!world.on_grid() && clusters.cost == ClusterCost::kExact) {
        ASSERT_EQ(reply.optimal, reply.outcome == Outcome::kFound);
      }
    }
  }
  EXPECT_GT(built, 5000);
}

TEST(ClustersTest, PlanIsRefinedLegByLegAsTheAgentWalks) {
  Engine engine(Restless());
  int legs = 0;
  for (uint64_t seed = 0; seed < 400; ++seed) {
    SCOPED_TRACE(seed);
    RandomWorld world(engine, seed);
    const std::optional<PathQuery> query = world.AnyQuery(PlannerKind::kHpa);
    if (!query) continue;
    PlanSpec spec = PlanBetween(query->start, query->goals[0], PlannerKind::kHpa);
    spec.agent = query->agent;
    spec.clusters = AnyClusters(world.dice());
    spec.clusters->cost = static_cast<ClusterCost>(world.dice().Between(0, 3));
    spec.clusters->leg_by_leg = true;
    BlockingPlans plans(engine);
    plans.Send(1, spec);
    Location at = spec.start;
    absl::StatusOr<PathReply> reply = NextReply(plans);
    for (int left = 2000; reply.ok() && reply->outcome == Outcome::kPartial; ++legs) {
      ASSERT_GT(--left, 0);
      if (world.dice().Chance(0.1)) {
        world.Edit();
        for (const PlanUpdate& update : plans.Settle()) reply = update.result;
        continue;
      }
      // A leg that an edit has made cheaper is not sent again.
      reply->cost =
          std::min(reply->cost, world.oracle().Walk(reply->points, spec.shape).value_or(kInfinity));
      at = world.ExpectWalk(*reply, at);
      ASSERT_FALSE(HasFailure());
      plans.Send(1, PlanCommand::Move{at});
      reply = NextReply(plans);
    }
    const bool found = reply.ok() && reply->outcome == Outcome::kFound;
    ASSERT_EQ(found, world.Cheapest(at, spec.goal) != kInfinity);
    if (found) {
      ASSERT_EQ(Location(world.ExpectWalk(*reply, at)), spec.goal);
    }
  }
  EXPECT_GT(legs, 300);
}

TEST(ClustersTest, LaterLegsNeedNoSearchAndFollowTheCoarseRoute) {
  Engine engine(EngineOptions{});
  engine.Put("world", Prefabs(8)).value();
  PathQuery query = Between(Point{2, 2}, Point{125, 125}, PlannerKind::kHpa);
  const double whole = Ask(engine, query)->cost;
  PlanSpec spec = PlanBetween(query.start, query.goals[0], PlannerKind::kHpa);
  spec.clusters = {.leg_by_leg = true};
  BlockingPlans plans(engine);
  plans.Send(1, spec);
  const PathReply first = NextReply(plans);
  EXPECT_EQ(first.partial_reason, Outcome::kFound);
  // Only a whole path is straightened.
  EXPECT_GE(first.cost + first.remaining_cost, whole - 1e-9);
  ASSERT_GT(first.coarse_points.size(), 4);
  PathReply leg = first;
  double walked = 0;
  for (const PathPoint& end : first.coarse_points) {
    plans.Send(1, PlanCommand::Move{leg.points.back().position});
    leg = NextReply(plans);
    EXPECT_EQ(leg.points.back().position, end.position);
    EXPECT_EQ(leg.stats.expanded, 0);
    walked += leg.cost;
  }
  EXPECT_NEAR(walked, first.remaining_cost, 1e-9);
  EXPECT_EQ(leg.outcome, Outcome::kFound);
}

TEST(ClustersTest, EditRebuildsOnlyTheClustersThatItTouches) {
  Engine engine(EngineOptions{});
  engine.Put("world", Prefabs(12)).value();
  PathQuery query = Between(Point{2, 2}, Point{190, 190}, PlannerKind::kHpa);
  EXPECT_GT(Ask(engine, query)->stats.clusters_built, 50);
  EXPECT_EQ(Ask(engine, query)->stats.clusters_built, 0);
  engine.Fork({"world", "party", {}, 0}).value();
  query.graph = "party";
  EXPECT_EQ(Ask(engine, query)->stats.clusters_built, 0);

  // One room, and the cluster of rooms that it is in.
  engine.Edit({"party", {PaintCells{{90, 84, 1, 1}, false, {}, {}}}, {}, "", 0}).value();
  EXPECT_EQ(Ask(engine, query)->stats.clusters_built, 2);
  query.graph = "world";
  EXPECT_EQ(Ask(engine, query)->stats.clusters_built, 0);
}

TEST(ClustersTest, IdenticalRoomsShareTheirInnerPaths) {
  const Graph graph = Prefabs(8);
  const View view = MakeView(graph, {});
  const ClusterMap map(Partition(view, 16, 1, {}), UINT64_MAX);
  Scratch scratch;
  std::set<const Interior*> interiors;
  for (uint32_t id = 0; id < 64; ++id) {
    map.BuildToward(id, 1, view, scratch);
    interiors.insert(map.Find(id)->interior.get());
  }
  // The rooms inside, on each side and at each corner have different ways out.
  EXPECT_EQ(interiors.size(), 9);
}

TEST(ClustersTest, EstimatesAreTheLeastGreatestAndAverageWayToTheNeighbour) {
  // The middle cluster is entered at 3,1 and 5,1, which are 3 and 1 from its neighbour on the
  // right.
  const Graph graph = DrawGrid({"#########", ".........", "#########"});
  const View view = MakeView(graph, {});
  const ClusterMap map(Partition(view, 3, 1, {}), UINT64_MAX);
  Scratch scratch;
  map.BuildToward(1, 1, view, scratch);
  const EndPoints ends = LocateEnds(view, Between(Point{0, 1}, Point{8, 1}));
  const std::unique_ptr<QueryGraph> arena = MakeQueryGraph(view, ends);
  for (const auto& [kind, cost] : {std::pair(ClusterCost::kMinimum, 1.0),
                                   {ClusterCost::kMaximum, 3.0},
                                   {ClusterCost::kAverageMinimum, 2.0}}) {
    std::map<NodeId, double> offers;
    ClusterSpace(*arena, view, map, kind).Expand(12, 11, [&](NodeId to, double c) {
      offers[to] = c;
    });
    EXPECT_EQ(offers.at(15), cost);
  }
}

TEST(ClustersTest, WithNoBudgetPathsAreStillRight) {
  EngineOptions options;
  options.index.budget_bytes = 1;
  Engine engine(options);
  for (uint64_t seed = 0; seed < 40; ++seed) {
    RandomWorld world(engine, seed);
    std::optional<PathQuery> query = world.AnyQuery(PlannerKind::kHpa);
    if (!query) continue;
    query->clusters = AnyClusters(world.dice());
    ASSERT_NO_FATAL_FAILURE(world.ExpectAnswer(*query, Ask(engine, *query).value())) << seed;
  }
}

TEST(ThreadedClustersTest, QueriesThatBuildTogetherAgreeAndZonesLeaveNoTrace) {
  Engine engine(Restless());
  engine.Put("world", Prefabs(10)).value();
  const PathQuery plain = Between(Point{2, 8}, Point{158, 8}, PlannerKind::kHpa);
  PathQuery blocked = plain;
  blocked.zones.push_back({Sphere{{80, 8}, 2}, {}});
  std::vector<std::future<absl::StatusOr<PathReply>>> replies;
  for (int i = 0; i < 16; ++i) replies.push_back(AskLater(engine, i % 2 == 0 ? blocked : plain));
  for (size_t i = 0; i < replies.size(); ++i) {
    EXPECT_EQ(replies[i].get()->cost == 156, i % 2 == 1) << i;
  }
}

}  // namespace
}  // namespace waypost::testing
