// Edits and instances through the whole service: the published dynamic scenarios, and faults that
// users of other pathfinders meet.

#include "absl/strings/str_cat.h"
#include "tests/support/public_data.h"
#include "tests/support/server/served_test.h"

namespace waypost::testing {
namespace {

using edits::Cells;

class DynamicScenariosTest : public ServedTest {};

TEST_F(DynamicScenariosTest, ReplayMatchesEveryPublishedAnswer) {
  SKIP_WITHOUT_PUBLIC_DATA();
  for (const auto& [name, queries] : {std::pair("dao_arena2.scen", 2000),
                                      std::pair("switch_sc1_Aurora_TheFrozenSea.scen", 2200)}) {
    std::vector<std::string> command = Command("replay --json");
    command.push_back(PublicData() / "dynamic" / name);
    const ProgramResult result = RunProgram(command);
    ASSERT_EQ(result.exit_status, 0) << result.out << result.err;
    EXPECT_EQ(JsonNumber(result.out, "matched"), queries) << name;
  }
}

class ChangingWorldTest : public ServedTest, public ::testing::WithParamInterface<v1::Planner> {
 protected:
  static constexpr double kUnreachable = -1;

  // Moves are 4-way, and 'D' is an open door named "door".
  void Upload(std::vector<std::string> rows) {
    std::vector<v1::Rectangle> doorway;
    for (uint32_t y = 0; y < rows.size(); ++y) {
      const size_t x = rows[y].find('D');
      if (x == std::string::npos) continue;
      doorway.push_back(Cells(static_cast<uint32_t>(x), y));
      rows[y][x] = '.';
    }
    v1::Graph graph = DrawGrid(rows);
    graph.mutable_grid()->set_connectivity(v1::CONNECTIVITY_FOUR_WAY);
    if (!doorway.empty()) *graph.add_doors() = edits::PutDoor("door", doorway).put_door();
    Must(client_.UploadGraph("dungeon", graph));
    AwaitIndex();
  }

  // An index that is ready before an edit is one that could be wrongly used after it.
  void AwaitIndex() {
    v1::BuildIndexRequest request;
    request.set_name("dungeon");
    Must(client_.BuildIndex(request));
  }

  // From 0,0 to x,0. It asks twice, so that the cache is both filled and read.
  double Cost(const std::string& graph, int x = 4) {
    v1::PathQuery query = MakeQuery(graph, At(0, 0), At(x, 0));
    query.set_planner(GetParam());
    const v1::PathReply first = Must(client_.FindPath(query));
    const v1::PathReply second = Must(client_.FindPath(query));
    EXPECT_EQ(first.outcome(), second.outcome());
    EXPECT_EQ(first.cost(), second.cost());
    EXPECT_EQ(second.graph_version(), Must(client_.DescribeGraph(graph)).version());
    return first.outcome() == v1::OUTCOME_UNREACHABLE ? kUnreachable : first.cost();
  }
};

TEST_P(ChangingWorldTest, CachedDetourDoesNotOutliveItsCause) {
  Upload({"..D..",  //
          ".###.",  //
          "....."});
  for (int round = 0; round < 2; ++round) {
    Must(client_.Edit("dungeon", {edits::ShutDoor("door")}));
    EXPECT_EQ(Cost("dungeon"), 8);
    AwaitIndex();
    EXPECT_EQ(Cost("dungeon"), 8);
    Must(client_.Edit("dungeon", {edits::OpenDoor("door")}));
    EXPECT_EQ(Cost("dungeon"), 4);
  }
}

TEST_P(ChangingWorldTest, DoorShutInOneInstanceIsOpenElsewhere) {
  Upload({"..D.."});
  EXPECT_EQ(Cost("dungeon"), 4);
  Output("fork dungeon ours");
  Output("fork dungeon theirs");
  Output("edit ours --shut-door door");
  EXPECT_EQ(Cost("ours"), kUnreachable);
  EXPECT_EQ(Cost("theirs"), 4);
  EXPECT_EQ(Cost("dungeon"), 4);

  Output("edit dungeon --block 1,0");
  EXPECT_EQ(Cost("dungeon"), kUnreachable);
  EXPECT_EQ(Cost("theirs"), 4);
}

TEST_P(ChangingWorldTest, TwoHundredObstaclesInOneEditAllApplyOrNoneDoes) {
  // Each obstacle swaps the walker to the other lane, so a lost one would show in the cost.
  Upload(std::vector(2, std::string(401, '.')));
  std::string edit = "edit dungeon";
  for (int i = 0; i < 200; ++i) absl::StrAppend(&edit, " --block ", 2 * i + 1, ",", i % 2);
  EXPECT_THAT(Waypost(edit + " --block 401,0"), Fails(1, "edits[200]"));
  EXPECT_EQ(Cost("dungeon", 400), 400);
  Output(edit);
  EXPECT_EQ(Cost("dungeon", 400), 600);
  EXPECT_EQ(Must(client_.DescribeGraph("dungeon")).node_count(), 802 - 200);
}

INSTANTIATE_TEST_SUITE_P(Planners, ChangingWorldTest,
                         ::testing::Values(v1::PLANNER_AUTO, v1::PLANNER_DIJKSTRA,
                                           v1::PLANNER_ASTAR, v1::PLANNER_JPS,
                                           v1::PLANNER_HIERARCHICAL),
                         [](const auto& planner) { return v1::Planner_Name(planner.param); });

}  // namespace
}  // namespace waypost::testing
