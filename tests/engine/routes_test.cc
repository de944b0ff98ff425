// Routes across graphs, against Dijkstra's algorithm over the merged graph.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <map>

#include "absl/strings/str_cat.h"
#include "server/catalog/portal_table.h"
#include "server/formats/graph_files.h"
#include "tests/support/blocking_engine.h"
#include "tests/support/edit_model.h"
#include "tests/support/navmesh/drawn_floor.h"
#include "tests/support/oracle.h"
#include "tests/support/public_data.h"

namespace waypost::testing {
namespace {

using ::testing::HasSubstr;

// Graphs with doors, and portals between them, in an engine and in models.
class MergedWorld {
 public:
  // Of random graphs.
  explicit MergedWorld(uint64_t seed) : dice_(seed) {
    for (int i = dice_.Between(1, 5); i > 0; --i) {
      Add(absl::StrCat("g", i),
          dice_.Chance(0.5) ? Graph(RandomGrid(dice_)) : Graph(RandomWaypoints(dice_)));
    }
    AddPortals(dice_.Between(0, 24));
  }

  // Of public maps, which are indexed. They are mostly wall, so its places are on their ground.
  MergedWorld(uint64_t seed, const std::vector<std::string>& maps) : dice_(seed) {
    for (const std::string& name : maps) {
      const Graph graph =
          ReadGraphFiles({{name, ReadFile(PublicData() / "grids" / name)}}, {}, {}).value();
      Add(name, graph);
      engine_.BuildHierarchy(name).value();
      const Oracle oracle(graph, {});
      for (NodeId node = 0; node < oracle.node_count(); ++node) {
        if (oracle.CanStandOn(node)) ground_[name].push_back(oracle.id(node));
      }
    }
    AddPortals(12);
  }

  void EditAtRandom() {
    const std::string name = AnyPlace().graph;
    EditRequest request;
    request.name = name;
    request.edits = models_.at(name).EditAtRandom(dice_);
    engine_.Edit(request).value();
  }

  // Gives the number of portals on the route.
  size_t CheckOneRoute() {
    const RouteQuery query{AnyPlace(),
                           AnyPlace(),
                           {.abilities = dice_.Chance(0.5) ? ~Abilities{0} : 0, .area_costs = {}}};
    graphs_.clear();
    oracles_.clear();
    for (const auto& [name, model] : models_) {
      oracles_.try_emplace(name, graphs_.emplace(name, model.Build()).first->second, query.agent);
    }
    const double cheapest = Cheapest(query);
    const absl::StatusOr<RouteReply> route = engine_.FindRoute(query);
    if (!route.ok() || route->outcome != Outcome::kFound) {
      EXPECT_EQ(cheapest, kInfinity) << route.status();
      return 0;
    }
    EXPECT_NEAR(route->cost, cheapest, 1e-9 * (1 + cheapest));
    WalkLegs(query, *route);
    return route->legs.size() - 1;
  }

 private:
  static constexpr Abilities kJump = 8;
  // A graph and one of its nodes.
  using Vertex = std::pair<std::string, NodeId>;

  void Add(const std::string& name, const Graph& graph) {
    engine_.Put(name, graph).value();
    models_.emplace(name, graph);
  }

  void AddPortals(int count) {
    for (int i = count; i > 0; --i) {
      const Portal portal{AnyPlace(), AnyPlace(), dice_.Chance(0.2) ? 0 : dice_.Real(0, 20),
                          dice_.Chance(0.2) ? kJump : 0, dice_.Chance(0.5)};
      const std::string name = absl::StrCat("p", i);
      if (engine_.PutPortal(name, portal).ok()) portals_[name] = portal;
    }
  }

  GraphPlace AnyPlace() {
    const auto& [name, model] =
        *std::next(models_.begin(), dice_.Node(static_cast<NodeId>(models_.size())));
    const std::vector<uint64_t>& ground = ground_[name];
    if (ground.empty()) return {name, model.AnyNode(dice_)};
    return {name, ground[dice_.Node(static_cast<NodeId>(ground.size()))]};
  }

  // It has no node if the agent cannot stand there.
  Vertex VertexOf(const GraphPlace& place) const {
    const Oracle& oracle = oracles_.at(place.graph);
    const NodeId node =
        std::visit([&](const auto& graph) { return graph.Find(std::get<uint64_t>(place.place)); },
                   graphs_.at(place.graph));
    return {place.graph, node != kNoNode && oracle.CanStandOn(node) ? node : kNoNode};
  }

  double Cheapest(const RouteQuery& query) const {
    const Vertex goal = VertexOf(query.goal);
    std::multimap<double, Vertex> open{{0, VertexOf(query.start)}};
    std::map<Vertex, double> settled;
    double cheapest = kInfinity;
    while (!open.empty()) {
      const auto [cost, vertex] = *open.begin();
      open.erase(open.begin());
      if (vertex.second == kNoNode || !settled.emplace(vertex, cost).second) continue;
      const std::vector<double> walks = oracles_.at(vertex.first).CostsFrom(vertex.second);
      const auto cost_to = [&, cost = cost, graph = vertex.first](const Vertex& other) {
        return other.first == graph && other.second != kNoNode ? cost + walks[other.second]
                                                               : kInfinity;
      };
      cheapest = std::min(cheapest, cost_to(goal));
      for (const auto& [name, portal] : portals_) {
        if ((portal.needs & ~query.agent.abilities) != 0) continue;
        open.emplace(cost_to(VertexOf(portal.source)) + portal.cost, VertexOf(portal.target));
        if (portal.two_way)
          open.emplace(cost_to(VertexOf(portal.target)) + portal.cost, VertexOf(portal.source));
      }
      open.erase(kInfinity);
    }
    return cheapest;
  }

  void WalkLegs(const RouteQuery& query, const RouteReply& route) {
    Vertex at = VertexOf(query.start);
    double cost = 0;
    for (const RouteLeg& leg : route.legs) {
      const Oracle& oracle = oracles_.at(leg.graph);
      EXPECT_EQ(leg.path.graph_version, engine_.Describe(leg.graph)->version);
      EXPECT_EQ(Vertex(leg.graph, oracle.NodeOf(leg.path.points.at(0))), at);
      cost += oracle.Walk(leg.path.points, query.shape).value();
      at = {leg.graph, oracle.NodeOf(leg.path.points.back())};
      if (&leg == &route.legs.back()) break;
      const Portal& portal = portals_.at(leg.portal);
      const bool forward = at == VertexOf(portal.source);
      EXPECT_TRUE(forward || (portal.two_way && at == VertexOf(portal.target)));
      at = VertexOf(forward ? portal.target : portal.source);
      cost += portal.cost;
    }
    EXPECT_EQ(at, VertexOf(query.goal));
    EXPECT_NEAR(cost, route.cost, 1e-9 * (1 + cost));
  }

  Dice dice_;
  Engine engine_;
  std::map<std::string, EditModel> models_;
  std::map<std::string, std::vector<uint64_t>> ground_;
  std::map<std::string, Portal> portals_;
  std::map<std::string, Graph> graphs_;
  std::map<std::string, Oracle> oracles_;
};

TEST(RoutesTest, EqualDijkstraOverTheMergedGraph) {
  int through_several = 0;
  for (uint64_t seed = 1; seed <= 150; ++seed) {
    SCOPED_TRACE(seed);
    MergedWorld world(seed);
    for (int round = 0; round < 20; ++round) {
      through_several += static_cast<int>(world.CheckOneRoute() > 1);
      if (round % 2 == 1) world.EditAtRandom();
    }
    ASSERT_FALSE(HasFailure());
  }
  EXPECT_GT(through_several, 100);
}

TEST(RoutesTest, EqualDijkstraOverRealMaps) {
  SKIP_WITHOUT_PUBLIC_DATA();
  int through_several = 0;
  for (uint64_t seed = 1; seed <= 2; ++seed) {
    SCOPED_TRACE(seed);
    MergedWorld world(seed, {"arena.map", "brc202d.map", "den312d.map", "den520d.map"});
    for (int round = 0; round < 20; ++round) {
      through_several += static_cast<int>(world.CheckOneRoute() > 1);
      world.EditAtRandom();
    }
  }
  EXPECT_GT(through_several, 8);
}

TEST(RoutesTest, EqualDijkstraOverTheVisibilityGraphsOfNavmeshes) {
  for (uint64_t seed = 1; seed <= 40; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    Engine engine;
    std::vector<DrawnFloor> floors;
    for (const char* name : {"0", "1", "2"}) {
      floors.emplace_back(RandomWalls(dice, 10, 10), dice.Real(0, 6),
                          dice.Chance(0.5) ? UpAxis::kY : UpAxis::kZ);
      engine.Put(name, floors.back().Cut(dice, {})).value();
    }
    // The start, the goal, and then the two ends of each portal.
    std::vector<std::pair<size_t, Flat>> ends;
    std::vector<GraphPlace> places;
    while (ends.size() < 14) {
      const size_t floor = dice.Node(3);
      const std::optional<Flat> at = floors[floor].AnyPlace(dice);
      if (!at || at->x == std::round(at->x) || at->y == std::round(at->y)) continue;
      ends.emplace_back(floor, *at);
      places.push_back({absl::StrCat(floor), floors[floor].InWorld(*at)});
    }
    std::vector<double> least(ends.size(), kInfinity);
    least[0] = 0;
    for (size_t i = 2; i < ends.size(); i += 2)
      engine.PutPortal(absl::StrCat("p", i), {places[i], places[i + 1], 1}).value();
    for (size_t pass = 0; pass < 7; ++pass) {
      for (size_t from = 0; from < ends.size(); from += from == 0 ? 3 : 2) {
        for (size_t to = 1; to < ends.size(); to += to == 1 ? 1 : 2) {
          if (ends[from].first != ends[to].first || least[from] == kInfinity) continue;
          const double there = least[from] + floors[ends[to].first].ShortestLength(
                                                 ends[from].second, ends[to].second);
          double& best = least[to == 1 ? 1 : to + 1];
          best = std::min(best, there + (to == 1 ? 0 : 1));
        }
      }
    }
    const RouteReply route = engine.FindRoute({places[0], places[1]}).value();
    ASSERT_EQ(route.outcome == Outcome::kFound, least[1] != kInfinity);
    if (least[1] == kInfinity) continue;
    // A leg on a navmesh is auto's path, which is not always the shortest.
    EXPECT_GE(route.cost, least[1] - 1e-6);
    EXPECT_LE(route.cost, least[1] * 1.1);
  }
}

class PortalsTest : public ::testing::Test {
 protected:
  PortalsTest() {
    for (const char* name : {"town", "cave"}) engine_.Put(name, DrawGrid({"....."})).value();
    engine_.PutPortal("stairs", {{"town", Point{4, 0}}, {"cave", Point{0, 0}}, 10}).value();
  }

  void ShutDoor(const std::string& graph, uint32_t x) {
    EditRequest request;
    request.name = graph;
    request.edits = {PutDoor{"gate", true, {{{x, 0, 1, 1}}, {}}}};
    engine_.Edit(request).value();
  }

  Engine engine_;
  RouteQuery query_{{"town", Point{0, 0}}, {"cave", Point{4, 0}}};
};

TEST_F(PortalsTest, AnInstanceStandsForItsGraph) {
  engine_.Fork({"cave", "cave-7", {}, 0}).value();
  ShutDoor("cave", 2);
  EXPECT_EQ(engine_.FindRoute(query_)->outcome, Outcome::kUnreachable);
  query_.instances["cave"] = "cave-7";
  const RouteReply route = engine_.FindRoute(query_).value();
  EXPECT_EQ(route.cost, 18);
  EXPECT_EQ(route.legs.at(1).graph, "cave-7");
  query_.instances = {{"cvae", "cave-7"}};
  EXPECT_EQ(engine_.FindRoute(query_).status().code(), absl::StatusCode::kNotFound);
  query_.instances = {{"cave", "cave-8"}};
  EXPECT_EQ(engine_.FindRoute(query_).status().code(), absl::StatusCode::kNotFound);
}

TEST_F(PortalsTest, ADoorOnThePortalShutsIt) {
  ShutDoor("town", 4);
  const RouteReply route = engine_.FindRoute(query_).value();
  EXPECT_EQ(route.outcome, Outcome::kUnreachable);
  EXPECT_THAT(route.skipped, ::testing::IsEmpty());
}

TEST_F(PortalsTest, OneWhoseGraphIsGoneIsSkippedAndReported) {
  engine_.Put("moon", DrawGrid({".."})).value();
  engine_.PutPortal("rocket", {{"town", Point{0, 0}}, {"moon", Point{0, 0}}, 0}).value();
  engine_.PutPortal("fall", {{"moon", Point{1, 0}}, {"cave", Point{4, 0}}, 0}).value();
  EXPECT_EQ(engine_.FindRoute(query_)->cost, 1);
  ASSERT_TRUE(engine_.Delete("moon").ok());
  const RouteReply route = engine_.FindRoute(query_).value();
  EXPECT_EQ(route.cost, 18);
  EXPECT_THAT(route.skipped.at("rocket"), HasSubstr("no graph named \"moon\""));
}

TEST_F(PortalsTest, BadOnesAreRefusedWithTheCause) {
  const auto refusal = [&](const std::string& name, const Portal& portal) {
    return std::string(engine_.PutPortal(name, portal).status().message());
  };
  const GraphPlace town{"town", Point{0, 0}};
  EXPECT_THAT(refusal("a b", {town, town}), HasSubstr("portal name"));
  EXPECT_THAT(refusal("p", {town, town, -1}), HasSubstr("cost"));
  EXPECT_THAT(refusal("p", {town, {"moon", Point{}}}), HasSubstr("no graph named"));
  EXPECT_THAT(refusal("p", {town, {"cave", Point{90, 0}}}),
              HasSubstr("target.place is off the graph"));
  for (size_t i = 1; i < kMaxPortalEndsInGraph / 2; ++i)
    engine_.PutPortal(absl::StrCat(i), {town, town}).value();
  EXPECT_THAT(refusal("p", {town, town}), HasSubstr("may have 1024 ends"));
  EXPECT_EQ(engine_.FindRoute(query_)->cost, 18);
}

}  // namespace
}  // namespace waypost::testing
