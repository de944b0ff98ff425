#include <cmath>
#include <csignal>

#include "absl/strings/str_cat.h"
#include "tests/support/public_data.h"
#include "tests/support/server/served_test.h"

namespace waypost::testing {
namespace {

using ::testing::AllOf;
using ::testing::ContainsRegex;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

TEST_F(CommandTest, EveryCommandHasHelpWithExamples) {
  const std::string overview = Output("--help");
  for (const std::string name :
       {"upload", "list",  "describe", "download", "delete",  "index",   "status", "path",
        "tree",   "table", "check",    "nearest",  "raycast", "advance", "wander", "flee",
        "reach",  "load",  "edit",     "fork",     "watch",   "flow",    "replay"}) {
    EXPECT_THAT(overview, HasSubstr(absl::StrCat("\n  ", name, " ")));
    const std::string help = Output(name + " --help");
    EXPECT_THAT(help, AllOf(HasSubstr("Examples:\n  waypost " + name), HasSubstr("--server")));
    for (const std::string& line : Lines(help)) EXPECT_LE(line.size(), 100) << line;
  }
}

TEST_F(CommandTest, WrongUsageExitsWithTwoAndNamesTheCause) {
  const std::string trip = "path harbor --from 1,1 --to 2,2 ";
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"", "no command"},
      {"pth harbor", "unknown command \"pth\""},
      {"upload harbor", "FILE is required"},
      {"describe harbor keep", "unexpected argument \"keep\""},
      {"describe caf\xE9", "UTF-8"},
      {"tree harbor --form 1,1", "unknown option \"--form\""},
      {"path harbor --from 1,1", "both --from and --to"},
      {"path harbor --from 1 --to 2,2", "--from needs X,Y"},
      {"path harbor --from nan,1 --to 2,2", "--from needs X,Y"},
      {trip + "--from 3,3", "--from"},
      {trip + "--planner fast", "dijkstra, astar"},
      {trip + "--abilities swim,dig", "not \"swim,dig\""},
      {trip + "--area-cost 300=2", "0 to 255"},
      {trip + "--max-expansions -1", "whole number"},
      {trip + "--scenario a.scen", "excludes"},
      {trip + "--draw --json", "excludes"},
      {"load harbor --clients 0", "from 1 to"},
      {"load harbor --mode fast", "unary, batch, stream or shard"},
      {"load harbor --agents 5", "--agents needs --mode shard"},
      {"load harbor --mode shard --rate 5", "excludes --rate"},
      {"load harbor --mode shard --no-cache", "takes only --planner"},
      {trip + "--obstacle disc:1,2", "--obstacle needs disc:"},
      {trip + "--obstacle polygon:1,2,3,4,5", "--obstacle needs disc:"},
      {trip + "--danger box:1,2,3,4", "a factor"},
      {"fork harbor", "INSTANCE is required"},
      {"watch --exact", "needs a name"},
      {"flow harbor", "--to is required"},
      {"load harbor --mix 0,0,0", "not all 0"}};
  for (const auto& [words, cause] : cases) EXPECT_THAT(Waypost(words), Fails(2, cause)) << words;
}

TEST_F(CommandTest, RefusalsExitWithOneAndNameTheCause) {
  EXPECT_THAT(Waypost("path attic --from 1,1 --to 2,2"), Fails(1, "attic"));
  EXPECT_THAT(Waypost("path keep --from node:1 --to node:2 --planner jps"),
              Fails(1, "FAILED_PRECONDITION"));
  EXPECT_THAT(Waypost("upload x @lost.map"), Fails(1, "lost.map: No such file"));
  EXPECT_THAT(Waypost("check harbor @lost.scen"), Fails(1, "lost.scen: No such file"));
  EXPECT_THAT(Waypost("check keep @harbor.map.scen"), Fails(1, "not a grid"));
  EXPECT_THAT(Waypost("download keep --out @lost/keep.pb"), Fails(1, "keep.pb: No such file"));
  const std::string torn =
      folder_.Write("torn.map", "type octile\nheight 2\nwidth 2\nmap\n..\n.\n");
  EXPECT_THAT(Waypost("upload x " + torn), Fails(1, "torn.map: line 6"));
}

TEST_F(CommandTest, SaysWhenThereIsNoServer) {
  server_.Signal(SIGKILL);
  server_.Wait();
  EXPECT_THAT(Waypost("list"), Fails(1, "no server answers at " + server_.address()));
}

TEST_F(CommandTest, ServerMayBeNamedLastOrInTheEnvironment) {
  const std::string program = ProgramPath("waypost");
  EXPECT_THAT(RunProgram({program, "list", "--server", server_.address()}).out, HasSubstr("keep"));
  EXPECT_THAT(RunProgram({program, "list"}, {"WAYPOST_SERVER=" + server_.address()}).out,
              HasSubstr("keep"));
}

TEST_F(CommandTest, ManagesAGraphFromUploadToDelete) {
  const auto uploaded =
      FromJson<v1::GraphInfo>(Output("upload port @harbor.map --wait --json --connectivity "
                                     "four-way --cell-size 2 --origin -10,5"));
  EXPECT_EQ(uploaded.index().state(), v1::INDEX_STATE_READY);
  EXPECT_THAT(Output("describe port"), AllOf(HasSubstr("72 x 23 grid"), HasSubstr("four-way"),
                                             HasSubstr("-10,5 to 132,49")));
  EXPECT_EQ(Path("port --from -8,7 --to -6,9").cost(), 4);
  EXPECT_THAT(Output("list"), ContainsRegex("port +[0-9]+ +72 x 23 grid.* ready"));
  EXPECT_EQ(FromJson<v1::GraphInfo>(Output("list po --json")).name(), "port");
  EXPECT_THAT(Waypost("upload port @harbor.map --if-version 0"), Fails(1, "ABORTED"));
  EXPECT_EQ(Output("delete port"), "Deleted port\n");
  EXPECT_THAT(Waypost("describe port"), Fails(1, "NOT_FOUND"));
}

TEST_F(CommandTest, DownloadsWhatUploadReads) {
  for (const std::string name : {"harbor", "keep"}) {
    for (const std::string suffix : {".pb", ".json"}) {
      const std::string file = folder_.path() / (name + suffix);
      Output(absl::StrCat("download ", name, " --out ", file));
      EXPECT_EQ(ReadFile(file).starts_with('{'), suffix == ".json");
      Output("upload copy " + file);
      EXPECT_EQ(Output("download copy"), Output("download " + name));
    }
  }
}

TEST_F(CommandTest, BuildsIndexesAndShowsStatus) {
  EXPECT_THAT(Output("index harbor --abilities swim"), HasSubstr("Index ready"));
  EXPECT_FALSE(
      Path("harbor --from 3,2 --to 68,20 --abilities swim --planner hierarchical").index_missing());
  Output("index keep --landmarks");
  EXPECT_FALSE(Path("keep --from node:1 --to node:4 --heuristic landmarks").index_missing());
  EXPECT_THAT(Output("status"), HasSubstr(server_.address()));
  EXPECT_GT(FromJson<v1::ServerInfo>(Output("status --json")).pool().workers(), 0);
}

TEST_F(CommandTest, JsonHasProtoNamesAndDefaultsWhateverTheOutcome) {
  const std::string json = Output("path harbor --from 0,0 --to 3,2 --json");
  EXPECT_EQ(Lines(json).size(), 1);
  for (const char* part :
       {R"("outcome":"OUTCOME_START_OFF_GRAPH")", R"("cost":0)", R"("points":[])", R"("planner":)",
        R"("graph_version":)", R"("cached":false)", R"("expanded":)", R"("search_nanos":)"}) {
    EXPECT_THAT(json, HasSubstr(part));
  }
}

TEST_F(CommandTest, PathOptionsReachTheServer) {
  const std::string trip = "harbor --from 3,2 --to 68,20 ";
  const v1::PathReply plain = Path(trip);
  EXPECT_NEAR(plain.cost(), 87.970563, 1e-6);
  EXPECT_EQ(Path(trip + "--to 4,2").goal_index(), 1);
  EXPECT_EQ(Path(trip + "--shape cost-only").points_size(), 0);
  EXPECT_GT(Path(trip + "--shape every-node").points_size(), plain.points_size());
  EXPECT_LT(Path(trip + "--shape smoothed").cost(), plain.cost());
  EXPECT_LT(Path(trip + "--goal-range 10").cost(), plain.cost());
  EXPECT_EQ(Path(trip + "--max-cost 20").outcome(), v1::OUTCOME_BUDGET_EXHAUSTED);
  EXPECT_EQ(Path(trip + "--planner astar --no-cache --max-expansions 3").outcome(),
            v1::OUTCOME_BUDGET_EXHAUSTED);
  EXPECT_EQ(Path(trip + "--planner dijkstra --no-cache").planner(), v1::PLANNER_DIJKSTRA);
  EXPECT_EQ(Path(trip + "--planner astar --weight 2 --no-cache").bound(), 2);
  EXPECT_EQ(Path(trip + "--radius 1").outcome(), v1::OUTCOME_UNREACHABLE);
  EXPECT_EQ(Path("harbor --from 3,2 --to 36,18 --partial").outcome(), v1::OUTCOME_PARTIAL);
  EXPECT_EQ(Path("harbor --from 0,1 --to 3,1 --snap 1.5").cost(), 2);
}

TEST_F(CommandTest, AgentOptionsReachTheServer) {
  const std::string trip = "keep --from node:1 --to node:7 ";
  EXPECT_EQ(Path(trip).cost(), 100);
  EXPECT_EQ(Path(trip + "--abilities swim,bit20").cost(), 55);
  EXPECT_EQ(Path(trip + "--abilities swim --avoid 2").cost(), 100);
  EXPECT_EQ(Path(trip + "--area-cost 1=2,0=2").cost(), 200);
}

TEST_F(CommandTest, AUnitHasASizeAndSoHasAPicture) {
  Output("upload gap " +
         folder_.Write("gap.map",
                       "type octile\nheight 5\nwidth 5\nmap\n..@..\n.....\n..@..\n.....\n.....\n"));
  EXPECT_EQ(Path("gap --from 0,0 --to 3,0 --size 2").cost(), 9);
  EXPECT_THAT(Waypost("path gap --from 0,0 --to 3,0 --size 2 --radius 1"),
              Fails(1, "cannot go with --radius"));
  Output("render gap --from 0,0 --to 3,0 --unit-size 2 --size 200 -o " +
         folder_.Write("gap.svg", ""));
  EXPECT_THAT(Waypost("index gap --any-angle"), Fails(1, "any-angle serves only navmeshes"));
}

TEST_F(CommandTest, ListsPointsWithWhatEachSegmentNeeds) {
  EXPECT_THAT(Output("path keep --from 1,1 --to node:7 --abilities swim"),
              AllOf(ContainsRegex("Cost +55, optimal"), ContainsRegex("Start +0,0 \\(node 1\\)"),
                    ContainsRegex("7 +20,15 +moat +swim")));
}

TEST_F(CommandTest, ErrorsAreJsonLinesWithJson) {
  const auto error_of = [&](const std::string& words, int exit_status) {
    const ProgramResult result = Waypost(words);
    EXPECT_THAT(result, Fails(exit_status, "error"));
    EXPECT_EQ(Lines(result.err).size(), 1);
    return FromJson<v1::PathResult>(result.err).error();
  };
  EXPECT_EQ(error_of("describe nowhere --json", 1).code(), 5);
  EXPECT_THAT(error_of("path harbor --frm 1,1 --json", 2).message(), HasSubstr("--frm"));
}

TEST_F(CommandTest, UploadErrorsNameOptions) {
  EXPECT_THAT(Waypost("upload x @harbor.map --two-way"), Fails(1, ": --two-way is for CSV"));
  EXPECT_THAT(Waypost("upload x @harbor.map --cell-size 0"), Fails(1, ": --cell-size "));
  const std::string level = folder_.Write("voxel_size.obj", "v 0 0 0\nv 0 0 9\nv 9 0 9\nf 1 2 3\n");
  EXPECT_THAT(Waypost("upload x --voxel-size 0 " + level), Fails(1, ": --voxel-size "));
  EXPECT_THAT(Waypost("upload x --invert " + level), Fails(1, "but voxel_size.obj is"));
}

TEST_F(CommandTest, RerunSkipsALastLineThatIsCutShort) {
  const std::string entry = R"({"path":{"graph":"keep","start":{"node":1},"goals":[{"node":2}]}})";
  const std::string torn = entry + "\n" + entry.substr(0, 30);
  const ProgramResult result = Waypost("rerun " + folder_.Write("torn", torn));
  EXPECT_EQ(result.exit_status, 0);
  EXPECT_THAT(result.out, HasSubstr("found"));
  EXPECT_THAT(result.err, HasSubstr("line 2 is cut short"));
  EXPECT_THAT(Waypost("rerun " + folder_.Write("bad", torn + "\n")), Fails(1, "line 2 is not"));
}

TEST_F(CommandTest, DrawsASmallGridCellByCell) {
  Must(client_.UploadGraph("bend", DrawGrid({".#..", ".#.#", "...#"})));
  std::vector<std::string> lines = Lines(Output("path bend --from 0,0 --to 3,0 --draw"));
  lines.resize(3);
  EXPECT_THAT(lines, ElementsAre("S#*G", "*#*#", "***#"));
}

TEST_F(CommandTest, DrawsLargeGridsAndWaypointsWithinEightyColumns) {
  Must(client_.UploadGraph("field", DrawGrid(std::vector(700, std::string(1000, '.')))));
  for (const std::string trip :
       {"field --from 0,0 --to 999,699", "field --from 5,9 --to 9,600",
        "field --from 990,690 --to 999,699", "keep --from 0,0 --to 20,15"}) {
    const std::string out = Output("path --draw " + trip);
    const std::string picture = out.substr(0, out.find("S start"));
    EXPECT_THAT(picture, AllOf(HasSubstr("S"), HasSubstr("*"), HasSubstr("G"))) << trip;
    for (const std::string& line : Lines(picture)) EXPECT_LE(line.size(), 80) << trip;
  }
}

TEST_F(CommandTest, ScenarioGivesOneLinePerQueryInOrder) {
  std::string scenarios = "version 1\n";
  for (int i = 0; i < 700; ++i) {
    absl::StrAppend(&scenarios, "0 harbor.map 72 23 1 6 ", 1 + i % 12, " 6 0\n");
  }
  const std::string command =
      absl::StrCat("path harbor --scenario ", folder_.Write("a.scen", scenarios));
  const std::vector<std::string> lines = Lines(Output(command + " --json"));
  ASSERT_EQ(lines.size(), 700);
  for (size_t i = 0; i < lines.size(); ++i) ASSERT_EQ(JsonNumber(lines[i], "cost"), i % 12);
  EXPECT_THAT(Output(command), ContainsRegex("\n +4 +1,6 +3,6 +found +2 "));
}

TEST_F(CommandTest, FailedQueryOfAScenarioKeepsItsLine) {
  const std::string file = folder_.Write("a.scen", "0 m 72 23 1e99 1 2 1 1\n0 m 72 23 1 1 2 1 1\n");
  const ProgramResult result = Waypost("path harbor --json --scenario " + file);
  EXPECT_EQ(result.exit_status, 1);
  EXPECT_THAT(Lines(result.out), ElementsAre(HasSubstr("\"error\""), HasSubstr("OUTCOME_FOUND")));
  EXPECT_THAT(result.err, HasSubstr("a.scen: line 1"));
}

TEST_F(CommandTest, CheckPassesTheSampleAtAnyCellSize) {
  EXPECT_EQ(JsonNumber(Output("check harbor @harbor.map.scen --json"), "matched"), 20);
  Output("upload harbor @harbor.map --cell-size 0.5 --origin 100,-7");
  EXPECT_EQ(JsonNumber(Output("check harbor @harbor.map.scen --every 3 --json"), "matched"), 7);
}

TEST_F(CommandTest, CheckFailsOnAWrongLength) {
  const ProgramResult result = Waypost(absl::StrCat(
      "check harbor ", folder_.Write("a.scen", "0 m 9 9 1 1 3 1 2.5\n0 m 9 9 0 0 3 1 3\n")));
  EXPECT_EQ(result.exit_status, 1);
  EXPECT_THAT(result.out, AllOf(HasSubstr("line 1: the length is 2, not 2.5"),
                                ContainsRegex("Blocked end +1")));
  EXPECT_THAT(result.err, HasSubstr("for a map of 9 x 9 cells"));
}

TEST_F(CommandTest, PrintsTreesAndTables) {
  const std::string tree = "tree keep --from node:1 --max-cost 30";
  EXPECT_EQ(FromJson<v1::CostTreeReply>(Output(tree + " --json")).nodes_size(), 3);
  EXPECT_THAT(Output(tree), ContainsRegex("2 +1 +30 +60,0"));
  const std::string table = "table keep --from node:1 --to node:2 --to node:8";
  EXPECT_THAT(FromJson<v1::CostTableReply>(Output(table + " --json")).rows(0).costs(),
              ElementsAre(30, INFINITY));
  EXPECT_THAT(Output(table), ContainsRegex("node:1 +30 +-"));
  EXPECT_THAT(Output("table harbor --from 1,1 --from 0,0"), HasSubstr("Target 0,0 is off"));
}

TEST_F(CommandTest, PrintsFlowFields) {
  // The tower, node 8, has a jump down to node 4 and none back up.
  const std::string flow = "flow keep --to node:4 --max-cost 10 --abilities jump";
  EXPECT_EQ(FromJson<v1::FlowFieldReply>(Output(flow + " --json")).nodes_size(), 2);
  EXPECT_THAT(Output(flow), AllOf(HasSubstr("NEXT"), ContainsRegex("8 +4 +5 +40,15,8")));
  EXPECT_THAT(Output("flow harbor --to 3,2 --max-nodes 3"), HasSubstr("budget-exhausted: 3 nodes"));
}

TEST_F(CommandTest, ZonesHoldForOneQueryAlone) {
  Output("upload yard --connectivity four-way " +
         folder_.Write("yard.map", "type octile\nheight 2\nwidth 5\nmap\n.....\n.....\n"));
  const std::string trip = "yard --from 0,0 --to 4,0 ";
  for (const std::string shape : {"disc:2,0,0.5", "disc:2,0,7,0.5", "box:2.5,0,2,-1",
                                  "box:2,0,0,2,0,0", "polygon:1.5,-1,2.5,-1,2,0"}) {
    EXPECT_EQ(Path(absl::StrCat(trip, "--obstacle ", shape)).cost(), 6) << shape;
    EXPECT_EQ(Path(absl::StrCat(trip, "--danger ", shape, "=2")).cost(), 5) << shape;
    EXPECT_THAT(Output(absl::StrCat("path --draw ", trip, "--obstacle ", shape)),
                ContainsRegex("^S.x.G\n.\\*\\*\\*.\n"))
        << shape;
  }
  EXPECT_EQ(Path(trip + "--obstacle disc:2,0,0 --obstacle disc:2,1,0").outcome(),
            v1::OUTCOME_UNREACHABLE);
  EXPECT_EQ(Path(trip).cost(), 4);
}

TEST_F(CommandTest, BoxWithoutHeightsHoldsNodesAtAnyHeight) {
  const std::string trip = "keep --from node:7 --to node:4 --abilities door,jump ";
  EXPECT_LT(Path(trip).cost(), 35);
  EXPECT_EQ(Path(trip + "--obstacle box:39,14,41,16").cost(), 35);
  EXPECT_LT(Path(trip + "--obstacle box:39,14,0,41,16,1").cost(), 35);
}

}  // namespace
}  // namespace waypost::testing
