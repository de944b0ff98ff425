#include <gtest/gtest.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <deque>
#include <set>

#include "server/index/cch/cch.h"
#include "server/index/cch/cch_labels.h"
#include "server/index/corners/corner_hierarchy.h"
#include "server/index/corners/corner_map.h"
#include "server/index/corners/hub_labels.h"
#include "server/index/hierarchy_factory.h"
#include "tests/index/cheapest_paths.h"
#include "tests/support/edit_model.h"
#include "tests/support/worlds.h"

namespace waypost::testing {
namespace {

Graph Walls(Dice& dice, Connectivity connectivity) {
  GridSettings settings;
  settings.connectivity = connectivity;
  return DrawGrid(RandomWalls(dice, dice.Between(20, 140), dice.Between(20, 140)), settings);
}

class CornerHierarchyTest : public ::testing::TestWithParam<Connectivity> {};

TEST_P(CornerHierarchyTest, FindsCheapestPathsWithLabelsAndWithout) {
  for (uint64_t seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const Graph graph = Walls(dice, GetParam());
    const View view = MakeView(graph, {});
    const bool labelled = seed % 2 == 0;
    const auto hierarchy =
        BuildCornerHierarchy(std::get<GridView>(view), {}, labelled ? 1 << 30 : 0).value();
    EXPECT_EQ(hierarchy->method().starts_with("hub labels"), labelled);
    ASSERT_NO_FATAL_FAILURE(ExpectCheapestPaths(*hierarchy, graph, view, dice));
  }
}

INSTANTIATE_TEST_SUITE_P(Moves, CornerHierarchyTest,
                         ::testing::Values(Connectivity::kEightWay, Connectivity::kFourWay));

struct UpwardEdge {
  uint32_t low;
  uint32_t high;
  int64_t length;
  uint32_t side;
};

// The edges are in order of their lower ends.
Contraction ContractionOf(uint32_t corners, const std::vector<UpwardEdge>& edges) {
  Contraction contraction{CornerGraph(corners, static_cast<uint32_t>(edges.size())), {}};
  for (auto edge = edges.begin(); contraction.ranks.size() < corners;) {
    const uint32_t corner = contraction.graph.AddCorner({});
    contraction.ranks.push_back(corner);
    std::vector<CornerGraph::Arc> arcs;
    for (; edge != edges.end() && edge->low == corner; ++edge) {
      arcs.push_back(CornerGraph::MakeArc(edge->length, edge->high, 0xff, 0xff, edge->side));
      arcs.back().id = contraction.graph.AddOrigin(CornerGraph::Origin::OfEdge(corner, edge->high));
    }
    contraction.graph.SetArcs(corner, arcs);
  }
  contraction.graph.Finish();
  return contraction;
}

TEST(HubLabelsTest, NameTheBestOfThousandsOfLinks) {
  constexpr uint32_t kHub = 5000;
  std::vector<UpwardEdge> star;
  star.reserve(kHub);
  for (uint32_t rank = 0; rank < kHub; ++rank)
    star.push_back({rank, kHub, 10, CornerMap::kEitherSide});
  const HubLabels labels = HubLabels::Build(ContractionOf(kHub + 1, star), {}).value();
  HubTable table;
  for (const uint32_t best : {1U, 4095U, 4096U, 4097U, kHub - 1}) {
    std::vector<CornerLink> links;
    for (uint32_t rank = 1; rank < kHub; ++rank) links.push_back({rank == best ? 3 : 4, rank, 0});
    labels.Spread(links, table);
    const std::array<CornerLink, 1> goal{{{5, 0, 0}}};
    int64_t length = 1000;
    const CornerLink* last = nullptr;
    ASSERT_EQ(labels.Meet(goal, table, length, last), kHub);
    EXPECT_EQ(length, 3 + 10 + 10 + 5);
    EXPECT_EQ(labels.LinkTo(kHub, links, table).rank, best);
  }
}

TEST(HubLabelsTest, LeaveOutAHubThatIsAsNearThroughAHigherOne) {
  for (const uint32_t side : {0U, 1U, CornerMap::kEitherSide}) {
    // From corner 0 to corner 1 is 7 by way of corner 2.
    const auto bytes = [side](int64_t direct) {
      const Contraction triangle =
          ContractionOf(3, {{0, 1, direct, side}, {0, 2, 1, side}, {1, 2, 6, side}});
      return HubLabels::Build(triangle, {}).value().bytes();
    };
    EXPECT_LT(bytes(7), bytes(6));
    EXPECT_EQ(bytes(7), bytes(20));
  }
}

// Junctions along a ribbon, with one-way roads and sometimes free ones.
Graph Ribbon(Dice& dice) {
  const int least_cost = dice.Between(0, 1);
  constexpr int kNodes = 1500;
  WaypointGraphBuilder builder;
  for (uint64_t id = 0; id < kNodes; ++id) Require(builder.AddNode(id, std::nullopt));
  for (int road = 0; road < 7 * kNodes; ++road) {
    const int from = road % kNodes;
    const int to = std::clamp(from + dice.Between(-6, 6), 0, kNodes - 1);
    EdgeTraits traits;
    traits.cost = dice.Between(least_cost, 5);
    Require(builder.AddEdge(static_cast<uint64_t>(from), static_cast<uint64_t>(to), traits));
  }
  return std::move(builder).Build().value();
}

TEST(CchTest, FindsCheapestPathsThroughLabels) {
  for (uint64_t seed = 0; seed < 20; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const Graph graph = Ribbon(dice);
    const View view = MakeView(graph, {});
    const auto shape = CchShape::Build(graph, {}).value();
    CchWeights weights = Customize(*shape, view, {}).value();
    Require(AddLabels(*shape, {}, weights));
    ASSERT_LT(weights.ways[kUpward].first_label, weights.ways[kUpward].arcs.size());
    ASSERT_NO_FATAL_FAILURE(
        ExpectCheapestPaths(*BuildCch(shape, view, {}).value(), graph, view, dice));
  }
}

TEST(CchTest, TakesNoDetourThroughFreeTeleporters) {
  constexpr uint64_t kPads = 40;
  WaypointGraphBuilder builder;
  for (uint64_t id = 0; id < 2 * kPads; ++id) Require(builder.AddNode(id, std::nullopt));
  const auto join = [&](uint64_t a, uint64_t b, double cost) {
    EdgeTraits traits;
    traits.cost = cost;
    Require(builder.AddEdge(a, b, traits));
    Require(builder.AddEdge(b, a, traits));
  };
  for (uint64_t pad = 0; pad < kPads; ++pad) {
    join(pad, kPads + pad, 1);
    for (uint64_t other = 0; other < pad; ++other) join(pad, other, 0);
  }
  const Graph graph = std::move(builder).Build().value();
  const View view = MakeView(graph, {});
  Dice dice(1);
  ExpectCheapestPaths(*HierarchyFactory().Build(graph, view, {}).value(), graph, view, dice);
}

TEST(CchTest, StaysRightAndWithinEveryBudgetThatItAccepts) {
  Dice dice(1);
  const Graph graph = Ribbon(dice);
  const View view = MakeView(graph, {});
  const auto shape = CchShape::Build(graph, {}).value();
  std::set<size_t> sizes;
  for (uint64_t budget = 100'000; budget < 10'000'000; budget += budget / 8) {
    const auto hierarchy = BuildCch(shape, view, {.budget_bytes = budget});
    if (absl::IsResourceExhausted(hierarchy.status()) && sizes.empty()) continue;
    EXPECT_LE(hierarchy.value()->bytes(), budget);
    sizes.insert(hierarchy.value()->bytes());
    ASSERT_NO_FATAL_FAILURE(ExpectCheapestPaths(**hierarchy, graph, view, dice));
  }
  EXPECT_GE(sizes.size(), 3);
}

TEST(CchTest, FindsCheapestPathsAmongTheTiesOfAGrid) {
  for (uint64_t seed = 0; seed < 6; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const Graph graph = Walls(dice, Connectivity::kEightWay);
    const View view = MakeView(graph, {});
    const auto hierarchy = BuildCch(CchShape::Build(graph, {}).value(), view, {}).value();
    ASSERT_NO_FATAL_FAILURE(ExpectCheapestPaths(*hierarchy, graph, view, dice));
  }
}

TEST(CchTest, FindsCheapestPathsWhereSmallCostsVanishBesideLargeOnes) {
  for (uint64_t seed = 0; seed < 100; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    WaypointGraphBuilder builder;
    for (uint64_t id = 0; id < 60; ++id) ASSERT_TRUE(builder.AddNode(id, std::nullopt).ok());
    for (int edges = 0; edges < 150; ++edges) {
      EdgeTraits traits;
      traits.cost = dice.Between(0, 3) * std::pow(10, dice.Between(-1, 1) * 14);
      ASSERT_TRUE(builder.AddEdge(dice.Node(60), dice.Node(60), traits).ok());
    }
    const Graph graph = std::move(builder).Build().value();
    const View view = MakeView(graph, {});
    const auto hierarchy = HierarchyFactory().Build(graph, view, {}).value();
    ASSERT_NO_FATAL_FAILURE(ExpectCheapestPaths(*hierarchy, graph, view, dice));
  }
}

TEST(CchTest, IsReweightedInPartForEveryEditThatItsShapeCovers) {
  int reweighted = 0;
  for (uint64_t seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    std::deque<Graph> graphs{seed % 4 == 0 ? Graph(RandomGrid(dice)) : RandomWaypoints(dice)};
    std::deque<View> views{MakeView(graphs.back(), {})};
    EditModel model(graphs.back());
    std::unique_ptr<const Hierarchy> hierarchy;
    for (int turn = 0; turn < 12; ++turn) {
      if (hierarchy == nullptr) {
        hierarchy = BuildCch(CchShape::Build(graphs.back(), {}).value(), views.back(), {}).value();
      }
      const View& before = views.back();
      graphs.push_back(ApplyEdits(graphs.back(), model.EditAtRandom(dice)).value());
      views.push_back(DeriveView(graphs.back(), before));
      hierarchy = hierarchy->Reweighted(views.back(), Compare(before, views.back()), 1'000'000'000);
      if (hierarchy == nullptr) continue;
      ++reweighted;
      ASSERT_NO_FATAL_FAILURE(ExpectCheapestPaths(*hierarchy, graphs.back(), views.back(), dice));
    }
  }
  EXPECT_GT(reweighted, 400);
}

std::string MethodFor(const Graph& graph, const Agent& agent = {}) {
  return HierarchyFactory().Build(graph, MakeView(graph, agent), {}).value()->method();
}

TEST(HierarchyFactoryTest, UsesCornersOnlyWhereTheAgentFindsTheGridUniform) {
  const Graph graph = DrawGrid({"..#.", ".==.", "...."});
  EXPECT_EQ(MethodFor(graph), "hub labels over corners");
  EXPECT_EQ(MethodFor(graph, {0, {{kRoad, 0.5, false}}, 0}), "tiles with landmarks");
}

TEST(HierarchyFactoryTest, NoiseGetsAFastIndexAndOneThatTakesEdits) {
  Dice dice(1);
  std::vector rows(300, std::string(300, '.'));
  for (std::string& row : rows) {
    for (char& cell : row) cell = dice.Chance(0.2) ? '#' : '.';
  }
  const Graph graph = DrawGrid(rows);
  const View view = MakeView(graph, {});
  const auto hierarchy = HierarchyFactory().Build(graph, view, {}).value();
  EXPECT_TRUE(hierarchy->method().ends_with("for edits")) << hierarchy->method();
  ExpectCheapestPaths(*hierarchy, graph, view, dice);

  const Graph dug =
      ApplyEdits(graph, std::vector<Edit>{PaintCells{{100, 100, 40, 3}, true, {}, {}}}).value();
  const View after = DeriveView(dug, view);
  const auto repaired = hierarchy->Reweighted(after, Compare(view, after), 40'000'000);
  ASSERT_NE(repaired, nullptr);
  ExpectCheapestPaths(*repaired, dug, after, dice);
}

TEST(HierarchyFactoryTest, StopsAtItsBudgetAndWhenCancelled) {
  Dice dice(1);
  for (const Graph& graph : {Walls(dice, Connectivity::kEightWay), Graph(RandomWaypoints(dice))}) {
    const View view = MakeView(graph, {});
    const absl::Status status =
        HierarchyFactory().Build(graph, view, {.budget_bytes = 100}).status();
    EXPECT_TRUE(absl::IsResourceExhausted(status)) << status;

    // One agent's cancellation must not keep the others from their hierarchies.
    HierarchyFactory factory;
    const std::atomic<bool> cancelled = true;
    EXPECT_TRUE(absl::IsCancelled(factory.Build(graph, view, {.cancelled = &cancelled}).status()));
    EXPECT_TRUE(factory.Build(graph, view, {}).ok());
  }
}

}  // namespace
}  // namespace waypost::testing
