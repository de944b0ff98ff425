// What planners show of their work, and the components that explain an unreachable goal.

#include <map>
#include <set>

#include "tests/planners/random_world.h"
#include "tests/support/navmesh/drawn_floor.h"
#include "tests/support/navmesh/mesh_of.h"

namespace waypost::testing {
namespace {

using ::testing::ElementsAre;

PathReply AskTraced(Engine& engine, PathQuery query, uint32_t room = 100'000) {
  query.max_traced_nodes = room;
  return Ask(engine, query).value();
}

TEST(TraceTest, DijkstraExpandsExactlyTheNodesCheaperThanTheGoal) {
  int checked = 0;
  for (uint64_t seed = 0; seed < 60; ++seed) {
    Engine engine(Restless());
    RandomWorld world(engine, seed);
    const std::optional<PathQuery> query = world.AnyQuery(PlannerKind::kDijkstra);
    if (!query) continue;
    Ask(engine, *query).value();
    const PathReply reply = AskTraced(engine, *query);
    world.ExpectAnswer(*query, reply);
    EXPECT_FALSE(reply.cached);
    if (reply.outcome != Outcome::kFound) continue;
    ++checked;
    const std::vector<uint64_t>& nodes = reply.trace->expanded_nodes;
    const std::set<uint64_t> traced(nodes.begin(), nodes.end());
    EXPECT_EQ(traced.size(), nodes.size());
    const std::vector<double> costs = world.oracle().CostsFrom(world.NodeAt(query->start));
    for (NodeId node = 0; node < costs.size(); ++node) {
      if (std::abs(costs[node] - reply.cost) < 1e-6) continue;
      EXPECT_EQ(traced.contains(world.oracle().id(node)), costs[node] < reply.cost) << seed;
    }
  }
  EXPECT_GT(checked, 20);
}

TEST(TraceTest, EveryPlannerLeavesATraceOfOpenCells) {
  Engine engine;
  const std::vector<std::string> rows = {".....", ".###.", "...#.", "...#."};
  engine.Put("world", DrawGrid(rows)).value();
  engine.BuildHierarchy("world").value();
  const Location start = uint64_t{17};
  const Location goal = uint64_t{19};
  for (int number = 0; number <= static_cast<int>(PlannerKind::kMts); ++number) {
    const auto planner = static_cast<PlannerKind>(number);
    if (planner == PlannerKind::kAnyAngle || planner == PlannerKind::kVehicle) continue;
    PathReply reply;
    if (!InfoOf(planner).serves_queries) {
      PlanSpec spec = PlanBetween(start, goal, planner);
      spec.max_traced_nodes = 100;
      BlockingPlans plans(engine);
      plans.Send(1, spec);
      reply = NextReply(plans);
    } else {
      PathQuery query = Between(start, goal, planner);
      if (planner == PlannerKind::kSipp) query.timing = std::make_shared<Timing>();
      reply = AskTraced(engine, query);
    }
    EXPECT_FALSE(reply.trace->expanded_nodes.empty()) << number;
    for (const uint64_t node : reply.trace->expanded_nodes) {
      EXPECT_EQ(rows.at(node / 5)[node % 5], '.') << number;
    }
  }
}

TEST(TraceTest, KeepsToItsRoom) {
  Engine engine;
  engine.Put("world", DrawGrid({"......"})).value();
  const PathQuery query = Between(uint64_t{0}, uint64_t{5}, PlannerKind::kAStar);
  EXPECT_EQ(Ask(engine, query)->trace, nullptr);
  EXPECT_THAT(AskTraced(engine, query, 3).trace->expanded_nodes, ElementsAre(0, 1, 2));
  EXPECT_TRUE(AskTraced(engine, query, 5).trace->truncated);
  EXPECT_FALSE(AskTraced(engine, query, 6).trace->truncated);
  PathQuery greedy = query;
  greedy.max_traced_nodes = ~uint32_t{0};
  EXPECT_THAT(Ask(engine, greedy).status(),
              IsRefusal(absl::StatusCode::kResourceExhausted, "--max-tree-nodes"));
}

TEST(TraceTest, ARealTimeAgentShowsWhatItLearned) {
  Engine engine;
  engine.Put("world", DrawGrid({".#.", "..."})).value();
  PlanSpec spec = PlanBetween(uint64_t{0}, uint64_t{2}, PlannerKind::kLrta);
  spec.max_traced_nodes = 10;
  BlockingPlans plans(engine);
  plans.Send(1, spec);
  const PathReply reply = NextReply(plans);
  ASSERT_EQ(reply.trace->lessons.size(), 1);
  EXPECT_EQ(reply.trace->lessons[0].node, 0);
  // One step down, and from there the octile distance.
  EXPECT_NEAR(reply.trace->lessons[0].cost, 2 + std::sqrt(2), 1e-9);
}

TEST(TraceTest, OnANavmeshTheNodesArePolygons) {
  Dice dice(3);
  DrawnFloor plan(std::vector<std::string>{"......", ".####.", "...#.."}, 0, UpAxis::kZ);
  Engine engine;
  const GraphInfo info = engine.Put("world", plan.Cut(dice, {})).value();
  engine.BuildHierarchy("world").value();
  const PolygonId polygons = MeshOf(*info.graph)->polygon_count();
  for (const auto planner :
       {PlannerKind::kAStar, PlannerKind::kHierarchical, PlannerKind::kAnyAngle}) {
    const PathReply reply =
        AskTraced(engine, Between(plan.InWorld({2.5, 2.5}), plan.InWorld({4.5, 2.5}), planner));
    EXPECT_GT(reply.trace->expanded_nodes.size(), 1);
    EXPECT_THAT(reply.trace->expanded_nodes, ::testing::Each(::testing::Lt(polygons)));
  }
  const ComponentMap map = engine.GetComponents("world", {}).value();
  ASSERT_EQ(map.runs.size(), 1);
  EXPECT_EQ(map.runs[0].node_count, polygons);
}

TEST(ComponentMapTest, AgreesWithTheOracleAfterEdits) {
  int apart = 0;
  for (uint64_t seed = 0; seed < 60; ++seed) {
    Engine engine;
    RandomWorld world(engine, seed);
    for (int edits = 0; edits < 5; ++edits) world.Edit();
    const std::optional<PathQuery> query = world.AnyQuery(PlannerKind::kAuto);
    if (!query) continue;
    const ComponentMap map = engine.GetComponents("world", query->agent).value();
    std::map<NodeId, uint32_t> component;
    for (const ComponentMap::Run& run : map.runs) {
      for (uint64_t i = 0; i < run.node_count; ++i) {
        component[world.NodeAt(run.first_node + i)] = run.component;
      }
    }
    ASSERT_FALSE(component.contains(kNoNode));
    // Joins what reaches what, in either direction, and counts what is left.
    std::map<NodeId, NodeId> group;
    for (const auto& [node, number] : component) group[node] = node;
    const auto root = [&](NodeId node) {
      while (group.at(node) != node) node = group[node] = group[group[node]];
      return node;
    };
    size_t groups = group.size();
    for (const auto& [from, number] : component) {
      const std::vector<double> costs = world.oracle().CostsFrom(from);
      for (NodeId to = 0; to < costs.size(); ++to) {
        if (costs[to] == kInfinity) continue;
        ASSERT_EQ(component.at(to), number) << seed;
        if (root(to) == root(from)) continue;
        group[root(to)] = root(from);
        --groups;
      }
    }
    EXPECT_EQ(map.component_count, groups) << seed;
    apart += groups > 1 ? 1 : 0;
  }
  EXPECT_GT(apart, 10);
}

}  // namespace
}  // namespace waypost::testing
