#include "server/graph/edit.h"

#include <gmock/gmock.h>

#include <cmath>
#include <deque>
#include <map>

#include "server/graph/view.h"
#include "server/graph/zone.h"
#include "tests/support/edit_model.h"

namespace waypost::testing {
namespace {

using ::testing::HasSubstr;

Graph TwoNodes() {
  WaypointGraphBuilder builder;
  Require(builder.AddNode(1, Point{0, 0}));
  Require(builder.AddNode(2, Point{3, 4}));
  Require(builder.AddEdge(1, 2, {}));
  return std::move(builder).Build().value();
}

void ExpectRefused(const Graph& graph, const Edit& bad, const std::string& message) {
  const absl::Status status =
      ApplyEdits(graph, std::vector<Edit>{PutDoor{"gate", true, {}}, bad}).status();
  EXPECT_TRUE(absl::IsInvalidArgument(status)) << status;
  EXPECT_THAT(std::string(status.message()), HasSubstr("edits[1]: " + message));
}

TEST(EditTest, NamesTheBadItemOfAGrid) {
  const Graph grid = DrawGrid({"....", "...."});
  ExpectRefused(grid, PaintCells{{3, 0, 2, 1}, false, {}, {}}, "cell (4, 0) is outside the 4 x 2");
  ExpectRefused(grid, PaintCells{{~0U, 0, 2, 1}, false, {}, {}}, "cell (4294967296, 0) is outside");
  ExpectRefused(grid, PaintCells{}, "it changes nothing");
  ExpectRefused(grid, PaintCells{{}, {}, 256, {}}, "area is 256");
  ExpectRefused(grid, PaintCells{{}, {}, {}, std::nan("")}, "cost is nan");
  ExpectRefused(grid, PastePatch{}, "the patch has no cells");
  ExpectRefused(grid, PastePatch{0, 0, {{"..", {}, {}}, {".", {}, {}}}},
                "rows[1].cells has length 1");
  ExpectRefused(grid, PastePatch{0, 0, {{".x", {}, {}}}}, "rows[0].cells[1] is neither");
  ExpectRefused(grid, PastePatch{0, 0, {{"", {}, {1, -1}}}}, "rows[0].costs[1] is -1");
  ExpectRefused(grid, RemoveNode{1}, "it changes nodes or edges, but the graph is a grid");
  ExpectRefused(grid, SetDoor{"hatch", true}, "there is no door named \"hatch\"");
  ExpectRefused(grid, PutDoor{"a\nb", true, {}}, "a door's name must have");
  ExpectRefused(grid, PutDoor{"far", true, {{{0, 2, 1, 1}}, {}}}, "cell (0, 2) is outside");
}

TEST(EditTest, NamesTheBadItemOfAWaypointGraph) {
  const Graph graph = TwoNodes();
  ExpectRefused(graph, AddNode{2, Point()}, "node 2 is already in the graph");
  ExpectRefused(graph, AddNode{3, {}}, "node 3 has no position");
  ExpectRefused(graph, AddEdge{1, 9, {}}, "node 9 is not in the graph");
  ExpectRefused(graph, RemoveEdge{2, 1, false}, "there is no edge from node 2 to node 1");
  ExpectRefused(graph, ChangeEdge{1, 2, false, -1, {}, {}}, "cost is -1");
  ExpectRefused(graph, PaintCells{{}, true, {}, {}}, "it changes cells");
  ExpectRefused(graph, PutDoor{"far", true, {{}, {{1, 9}}}}, "node 9 is not in the graph");
  ExpectRefused(ApplyEdits(graph, std::vector<Edit>{RemoveNode{1}}).value(), RemoveNode{2},
                "node 2 is the last one");
}

TEST(EditTest, KeepsAGraphWithinItsLimits) {
  const GraphLimits limits{.max_nodes = 2, .max_edges = 1};
  for (const Edit& edit : {Edit(AddNode{3, Point()}), Edit(AddEdge{2, 1, {}})}) {
    EXPECT_TRUE(absl::IsResourceExhausted(ApplyEdits(TwoNodes(), {&edit, 1}, limits).status()));
  }
}

TEST(EditTest, FindsAddedNodesByPositionAndReusesTheirRoom) {
  Dice dice(1);
  Graph graph = TwoNodes();
  std::map<uint64_t, Point> live{{1, {0, 0}}, {2, {3, 4}}};
  for (int turn = 0; turn < 4000; ++turn) {
    const uint64_t id = 2 + dice.Node(1200);
    const Point point{dice.Real(0, 99), dice.Real(0, 99)};
    const Edit edit = live.erase(id) != 0 ? Edit(RemoveNode{id}) : AddNode{id, live[id] = point};
    graph = ApplyEdits(graph, {&edit, 1}).value();

    const auto& waypoints = std::get<WaypointGraph>(graph);
    const Point probe{dice.Real(0, 99), dice.Real(0, 99)};
    const auto distance = [&](const auto& entry) { return Distance(entry.second, probe); };
    ASSERT_EQ(waypoints.id(waypoints.Nearest(probe, kInfinity, [](NodeId) { return true; })),
              std::ranges::min_element(live, {}, distance)->first);
    ptrdiff_t near = 0;
    waypoints.ForEachWithin(probe, 20, [&](NodeId) { ++near; });
    ASSERT_EQ(near, std::ranges::count_if(
                        live, [](double gap) { return gap <= 20; }, distance));
  }
  EXPECT_EQ(std::get<WaypointGraph>(graph).live_node_count(), live.size());
  EXPECT_LT(std::get<WaypointGraph>(graph).node_count(), 800);
}

TEST(DerivedViewTest, EqualsAFreshViewWhicheverVersionItComesFrom) {
  for (uint64_t seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    std::deque<Graph> graphs{seed % 3 == 0 ? DrawGrid(RandomWalls(dice, 150, 90))
                                           : RandomGrid(dice)};
    Agent agent = RandomAgent(dice, graphs[0]);
    if (seed % 3 == 0) agent.radius = dice.Real(0.6, 5);
    EditModel model(graphs[0]);
    for (int i = 0; i < 12; ++i) {
      graphs.push_back(ApplyEdits(graphs.back(), model.EditAtRandom(dice)).value());
    }
    for (int i = 0; i < 12; ++i) {
      const GridView relative(std::get<Grid>(graphs[dice.Node(13)]), agent);
      const Grid& grid = std::get<Grid>(graphs[dice.Node(13)]);
      const GridView derived(grid, relative);
      const GridView fresh(grid, agent);
      ASSERT_TRUE(derived.usable() == fresh.usable());
      ASSERT_TRUE(derived.open() == fresh.open());
      ASSERT_TRUE(derived.open_transposed() == fresh.open_transposed());
      ASSERT_LE(derived.cost_floor().cost_per_length, fresh.cost_floor().cost_per_length);
      ASSERT_TRUE(fresh.uniform() || !derived.uniform());
    }
  }
}

TEST(DerivedViewTest, IsUniformAgainOnceTheLastDearCellIsGone) {
  const Graph rough = DrawGrid({".3.", "..."});
  const Graph even = ApplyEdits(rough, std::vector<Edit>{PaintCells{{1, 0}, {}, {}, 1}}).value();
  const GridView before(std::get<Grid>(rough), Agent());
  EXPECT_FALSE(before.uniform());
  EXPECT_TRUE(GridView(std::get<Grid>(even), before).uniform());
}

TEST(ZoneTest, HoldsTheCellsOnItsBorder) {
  const Graph open = DrawGrid({".....", ".....", ".....", ".....", "....."});
  const auto blocked_by = [&](const Zone& zone) {
    return 25 - std::get<Grid>(ApplyZones(open, {&zone, 1}, {}, 100).value()).open_count();
  };
  EXPECT_EQ(blocked_by({Sphere{{2, 2, 9}, 1}, {}}), 5);
  EXPECT_EQ(blocked_by({Box{{1, 1}, {3, 2}}, {}}), 6);
  EXPECT_EQ(blocked_by({Polygon{{{0, 0}, {4, 0}, {0, 4}}}, {}}), 15);
  EXPECT_EQ(blocked_by({Sphere{{-9, -9}, 1}, {}}), 0);
}

TEST(ZoneTest, CountsTheRowsThatItCopiesAndTheDoorsThatItOpens) {
  const Graph open = DrawGrid(std::vector<std::string>(256, std::string(256, '.')));
  const Graph shut =
      ApplyEdits(open, std::vector<Edit>{PutDoor{"gate", true, {{{0, 0, 16, 16}}, {}}}}).value();
  const std::vector<Zone> row{{Box{{0, 5}, {255, 5}}, 2}};
  const std::vector<Zone> column{{Box{{5, 0}, {5, 255}}, 2}};
  const std::vector<std::string> gate{"gate"};
  EXPECT_TRUE(ApplyZones(open, row, {}, 1000).ok());
  EXPECT_TRUE(absl::IsResourceExhausted(ApplyZones(open, column, {}, 1000).status()));
  EXPECT_TRUE(absl::IsResourceExhausted(ApplyZones(shut, {}, gate, 1000).status()));
}

TEST(ZoneTest, NamesWhatIsWrong) {
  const Graph open = DrawGrid({".....", "....."});
  const auto refusal = [&](const Zone& zone) {
    return std::string(ApplyZones(open, {&zone, 1}, {}, 9).status().message());
  };
  EXPECT_THAT(refusal({Sphere{{}, -1}, {}}), HasSubstr("zones[0]: sphere.radius is -1"));
  EXPECT_THAT(refusal({Sphere{{}, 1}, 0.5}), HasSubstr("zones[0]: factor is 0.5"));
  EXPECT_THAT(refusal({Box{{1, 1}, {0, 2}}, {}}), HasSubstr("box.min is beyond box.max"));
  EXPECT_THAT(refusal({Polygon{{{0, 0}, {1, 1}}}, {}}), HasSubstr("polygon.corners is 2"));
  EXPECT_THAT(refusal({Sphere{{}, 1e15}, {}}), HasSubstr("--max-zone-nodes"));
}

}  // namespace
}  // namespace waypost::testing
