#include <cmath>
#include <map>

#include "absl/strings/str_cat.h"
#include "client/cli/checks/mesh_judge.h"
#include "client/cli/input/upload_folders.h"
#include "tests/support/navmesh/square_mesh.h"
#include "tests/support/server/served_test.h"

namespace waypost::testing {
namespace {

using ::testing::AllOf;
using ::testing::ContainsRegex;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

// A ring round a pillar from 10,10 to 20,20, and an island from 40,0 to 50,10.
v1::Graph Court(v1::UpAxis up = v1::UP_AXIS_Z) { return DrawMesh({"...#.", ".#.##", "...##"}, up); }

// The two ways round the pillar, from 5,14 to 25,14.
double ShortWay() { return 10 + 2 * std::hypot(5, 4); }
double LongWay() { return 10 + 2 * std::hypot(5, 6); }

class NavmeshTest : public CommandTest {
 protected:
  NavmeshTest() { Must(client_.UploadGraph("court", Court())); }

  v1::PathReply RoundThePillar(const std::string& options = "") const {
    return Path("court --from 5,14 --to 25,14 " + options);
  }
  double CostAfter(const std::string& edit) const {
    Output("edit court " + edit);
    return RoundThePillar().cost();
  }
  v1::SpatialReply Ask(const std::string& words) const {
    return FromJson<v1::SpatialReply>(Output(words + " --json"));
  }
};

TEST_F(NavmeshTest, WhereYIsUpPlacesAndShapesNeedAZ) {
  Must(client_.UploadGraph("hill", Court(v1::UP_AXIS_Y)));
  const std::string trip = "path hill --from 5,0,14 --to 25,0,14 ";
  EXPECT_THAT(Output(trip), HasSubstr("found"));
  for (const char* flat : {"--to 25,14", "--obstacle disc:15,5,1", "--danger box:1,1,2,2=3"}) {
    EXPECT_THAT(Waypost(trip + flat), Fails(2, std::string(flat) + " has no z"));
  }
}

TEST_F(NavmeshTest, LargeMeshTravelsInPartsBothWays) {
  const v1::Graph plain = DrawMesh(std::vector(130, std::string(130, '.')), v1::UP_AXIS_Y);
  int parts = 0;
  Must(client_.UploadGraph("plain", plain, {.progress = [&](uint64_t, uint64_t) { ++parts; }}));
  EXPECT_GT(parts, 1);
  const v1::Graph whole = Must(client_.DownloadGraph("plain")).part();
  EXPECT_EQ(whole.navmesh().up_axis(), v1::UP_AXIS_Y);
  EXPECT_EQ(whole.navmesh().polygons_size(), 130 * 130);
  EXPECT_EQ(whole.navmesh().joins_size(), 2 * 130 * 129);
  Must(client_.UploadGraph("copy", whole));
  EXPECT_EQ(Path("copy --from 1,0,1 --to 1299,0,1299").outcome(), v1::OUTCOME_FOUND);
}

TEST_F(NavmeshTest, SubmittedSpatialQueriesShareBatchesWithPaths) {
  const auto submit = [&](auto query) { return Must(client_.Submit(std::move(query))); };
  const Ticket ray = submit(spatial::Raycast("court", At(5, 15), Xyz(25, 15)));
  const Ticket path = submit(MakeQuery("court", At(5, 14), At(25, 14)));
  const Ticket lost = submit(spatial::Nearest("lost", At(0, 0)));
  const Ticket charge = submit(spatial::Advance("court", At(5, 5), Xyz(1, 0), 7));
  const Ticket stroll = submit(spatial::Wander("court", At(5, 5), 3, 9));
  const Ticket flight = submit(spatial::Flee("court", At(15, 5), {Xyz(5, 5)}, 12));
  const Ticket reach = submit(spatial::Reach("court", At(5, 5), At(45, 5)));
  std::map<Ticket, Answer> answers;
  while (client_.outstanding() > 0) {
    for (const Answer& answer : client_.WaitAndCollect()) answers[answer.ticket] = answer;
  }
  EXPECT_TRUE(Must(answers[ray].spatial_reply).blocked());
  EXPECT_EQ(answers[ray].reply.status().code(), absl::StatusCode::kInvalidArgument);
  EXPECT_NEAR(Must(answers[path].reply).cost(), ShortWay(), 1e-9);
  EXPECT_EQ(answers[lost].spatial_reply.status().code(), absl::StatusCode::kNotFound);
  EXPECT_NEAR(Must(answers[charge].spatial_reply).point().position().x(), 12, 1e-9);
  EXPECT_EQ(Must(answers[stroll].spatial_reply).point().distance(),
            Must(client_.QuerySpace(spatial::Wander("court", At(5, 5), 3, 9))).point().distance());
  EXPECT_GT(Must(answers[flight].spatial_reply).point().position().x(), 15);
  EXPECT_EQ(Must(answers[reach].spatial_reply).outcome(), v1::OUTCOME_UNREACHABLE);
}

TEST_F(NavmeshTest, SubmittedSpatialQueryTimesOutInItsOwnReply) {
  Freeze(server_);
  Must(client_.Submit(spatial::Nearest("court", At(0, 0)), std::chrono::milliseconds(1)));
  EXPECT_EQ(client_.WaitAndCollect().at(0).spatial_reply.status().code(),
            absl::StatusCode::kDeadlineExceeded);
}

TEST_F(NavmeshTest, BakesALevelWithProgressAndOptions) {
  const std::string level = folder_.Write("level.obj", SquareLevel(40));
  std::vector<uint64_t> left;
  const auto note = [&](uint64_t done, uint64_t total) { left.push_back(total - done); };
  EXPECT_GT(Must(client_.UploadFiles("level", {level}, {.bake_progress = note})).node_count(), 0);
  ASSERT_GE(left.size(), 2);
  EXPECT_GT(left.front(), 1);
  EXPECT_EQ(left.back(), 0);

  EXPECT_THAT(Output("upload level " + folder_.path().string() +
                     " --up-axis y --agent-radius 3 --agent-height 1.5 --agent-climb 0.5"
                     " --agent-slope 30 --voxel-size 0.25 --voxel-height 0.1 --tile-size 32"),
              HasSubstr("navmesh, "));
  EXPECT_NEAR(Ask("nearest level --from 0,0,20").origin().position().x(), 3, 0.6);
  EXPECT_THAT(Waypost("upload level " + level + " --up-axis z"), Fails(1, "level.obj"));
  EXPECT_THAT(Waypost("upload x @harbor.map --agent-radius 1"), Fails(1, "option is for levels"));
  EXPECT_THAT(Waypost("upload x @harbor.map --invert"), Fails(1, "invert is for"));
}

TEST_F(NavmeshTest, UploadChoosesTheLayersOfATiledMap) {
  const std::string upload = "upload town " + folder_.Write("town.tmx", R"(
      <map orientation="orthogonal" width="3" height="1" tilewidth="8" tileheight="8">
        <layer name="walls" width="3" height="1"><data encoding="csv">0,0,1</data></layer>
        <layer name="mud" width="3" height="1"><data encoding="csv">0,1,0</data></layer>
      </map>)");
  EXPECT_THAT(Output(upload + " --collision-layer walls --area-layer mud=4"),
              HasSubstr("2 open cells"));
  EXPECT_EQ(Path("town --from 0,0 --to 1,0").points().rbegin()->area(), 4);
  EXPECT_THAT(Waypost(upload + " --area-layer mud"), Fails(2, "LAYER=AREA"));
}

TEST_F(NavmeshTest, ListsDescribesAndDownloads) {
  Output("edit court --door gate=box:12,2,0,18,8,3");
  EXPECT_THAT(Output("list court"), HasSubstr("navmesh, 9 polygons, 1 door"));
  EXPECT_THAT(Output("describe court"), ContainsRegex("Up axis +z"));
  EXPECT_THAT(Output("describe court --doors"), HasSubstr("box:12,2,0,18,8,3"));
  for (const std::string name : {"court.json", "court.pb"}) {
    const std::string file = folder_.path() / name;
    Output("download court --out " + file);
    EXPECT_THAT(Output("upload copy " + file), HasSubstr("navmesh, 9 polygons, 1 door"));
  }
}

TEST_F(NavmeshTest, DrawsAsTextWhicheverAxisIsUp) {
  Must(client_.UploadGraph("turned", Court(v1::UP_AXIS_Y)));
  const std::vector<std::string> lines = Lines(Output("path court --from 0,0 --to 30,0 --draw"));
  EXPECT_THAT(lines.at(0), ContainsRegex("^S\\*+G +\\.+$"));
  EXPECT_THAT(lines.at(12), ContainsRegex("^\\.+ +\\.+$"));
  EXPECT_EQ(Lines(Output("path turned --from 0,0,0 --to 30,0,0 --draw")).at(12), lines.at(12));
}

TEST_F(NavmeshTest, PathTakesThePlannerAndTheOptionsOfNavmeshes) {
  EXPECT_TRUE(RoundThePillar("--planner any-angle").optimal());
  EXPECT_GT(RoundThePillar("--surface-step 1").points_size(), 20);
  EXPECT_GT(RoundThePillar("--corner-distance 2").cost(), ShortWay() + 1);
  EXPECT_EQ(Path("court --from 5,5 --to 37,5 --snap 9 --prefer-connected").outcome(),
            v1::OUTCOME_FOUND);
}

TEST_F(NavmeshTest, EditsPolygonsByPointAndByVolume) {
  EXPECT_NEAR(CostAfter("--block 15.5,5"), LongWay(), 1e-9);
  EXPECT_NEAR(CostAfter("--open 15,5,0.4"), ShortWay(), 1e-9);
  EXPECT_NEAR(CostAfter("--cost box:12,2,18,8=9"), LongWay(), 1e-9);
  EXPECT_NEAR(CostAfter("--cost 15,5=1 --needs 15,5=swim"), LongWay(), 1e-9);
  EXPECT_NEAR(CostAfter("--needs 15,5=none --area 15,5=3"), ShortWay(), 1e-9);
  EXPECT_NEAR(RoundThePillar("--avoid 3").cost(), LongWay(), 1e-9);
  Output("edit court --door gate=15,5+box:12,22,18,28 --shut-door gate");
  EXPECT_EQ(RoundThePillar().outcome(), v1::OUTCOME_UNREACHABLE);
  EXPECT_NEAR(CostAfter("--open-door gate"), ShortWay(), 1e-9);

  EXPECT_THAT(Waypost("edit court --block 15,5,9"), Fails(1, "--block 15,5,9: "));
  EXPECT_THAT(Waypost("edit court --block 1,1,2,2"), Fails(2, "--block needs a point"));
  EXPECT_THAT(Waypost("edit harbor --needs 1,1=swim"), Fails(2, "--needs needs a navmesh"));
}

TEST_F(NavmeshTest, EditNeedsAllThreeAxesWhereYIsUp) {
  Must(client_.UploadGraph("court", Court(v1::UP_AXIS_Y)));
  EXPECT_THAT(Waypost("edit court --block 15,5"), Fails(2, "--block needs a point X,Y,Z"));
  Output("edit court --block 15,0.4,5");
  EXPECT_NEAR(Path("court --from 5,0,14 --to 25,0,14").cost(), LongWay(), 1e-9);
}

TEST_F(NavmeshTest, AnOutlineLiesLevelWhicheverAxisIsUp) {
  const std::string outline = " --obstacle polygon:14,4,16,4,15,6";
  EXPECT_NEAR(RoundThePillar(outline).cost(), LongWay(), 1e-9);
  Must(client_.UploadGraph("court", Court(v1::UP_AXIS_Y)));
  EXPECT_NEAR(Path("court --from 5,0,14 --to 25,0,14" + outline).cost(), LongWay(), 1e-9);
}

TEST_F(NavmeshTest, ReachSaysHowFarItMovedTheGoal) {
  EXPECT_EQ(Ask("reach court --from 5,5 --to 5,130").goal().distance(), 100);
  EXPECT_THAT(Output("reach court --from 5,5 --to 5,130"), ::testing::HasSubstr("Goal"));
  EXPECT_EQ(Ask("reach court --from 5,5 --to 5,130 --snap 9").outcome(),
            v1::OUTCOME_GOAL_OFF_GRAPH);
}

TEST_F(NavmeshTest, RunsAndChecksScenarios) {
  const std::string right = folder_.Write("right.scen",
                                          "0 m 50 30 5 14 25 14 22.8062\n"
                                          "0 m 50 30 0.25 0.5 0.625 1 0.625\n"
                                          "0 m 50 30 5 5 45 5 -1\n"
                                          "0 m 50 30 15 15 5 5 14\n");
  EXPECT_EQ(
      FromJson<v1::PathReply>(Lines(Output("path court --json --scenario " + right)).at(1)).cost(),
      0.625);
  const std::string report = Output("check court --json --planner any-angle " + right);
  EXPECT_EQ(JsonNumber(report, "matched"), 3);
  EXPECT_EQ(JsonNumber(report, "blocked"), 1);

  const std::string wrong = folder_.Write("wrong.scen", "0 m 50 30 5 14 25 14 22.80\n");
  EXPECT_THAT(Waypost("check court --planner any-angle " + wrong).out,
              HasSubstr("the length is 22.806248, not 22.8"));
  EXPECT_EQ(Waypost("check court --planner astar " + wrong).exit_status, 0);
}

TEST(MeshJudgeTest, FindsPathsThatLeaveTheMeshOrMisstateTheirCost) {
  const cli::MeshJudge judge(Court());
  const auto problem = [&](double y, double goal_x, double cost) {
    const auto reply = FromJson<v1::PathReply>(
        absl::StrCat("{outcome: 'OUTCOME_FOUND', cost: ", cost, ", points: [{x: 5, y: ", y,
                     "}, {x: 25, y: ", y, "}]}"));
    return judge
        .Judge({.start_x = 5, .start_y = y, .goal_x = goal_x, .goal_y = y, .length = 20}, reply)
        .problem;
  };
  EXPECT_EQ(problem(10, 25, 20), "");
  EXPECT_THAT(problem(10.001, 25, 20), HasSubstr("leaves the mesh"));
  EXPECT_THAT(problem(10, 26, 20), HasSubstr("does not join"));
  EXPECT_THAT(problem(10, 25, 21), HasSubstr("the moves cost 20"));
}

TEST_F(NavmeshTest, LoadRunsWithEditsAndAsAShard) {
  Must(client_.UploadGraph("plain", DrawMesh(std::vector(8, std::string(8, '.')), v1::UP_AXIS_Y)));
  for (const std::string mode : {"--mode batch", "--mode shard --agents 20"}) {
    const std::string report =
        Output("load plain --clients 2 --seconds 1 --edit-rate 10 --json " + mode);
    EXPECT_GT(JsonNumber(report, "paths"), 0) << mode;
    EXPECT_EQ(JsonNumber(report, "errors"), 0) << mode;
  }
}

TEST_F(NavmeshTest, SpatialCommandsAnswerInTextAndJson) {
  EXPECT_THAT(Output("nearest court --from 11,15"), ContainsRegex("Point +10,15 "));
  EXPECT_THAT(Output("raycast court --from 5,15 --to 25,15"),
              AllOf(ContainsRegex("Blocked +yes"), ContainsRegex("Wall normal +-1,")));
  EXPECT_FALSE(Ask("raycast court --from 5,5 --to 25,5,3 --height-tolerance 4").blocked());
  EXPECT_TRUE(Ask("raycast court --from 5,5 --to 25,5 --obstacle disc:15,5,1").blocked());
  EXPECT_NEAR(Ask("advance court --from 5,5 --direction 1,0 --distance 99").point().distance(), 25,
              1e-3);
  EXPECT_LE(Ask("wander court --from 5,5 --within 3 --seed 4").point().distance(), 3);
  EXPECT_THAT(Output("flee court --from 15,5 --threat 5,5 --threat 5,15 --max-cost 12"),
              AllOf(HasSubstr("Cost"), HasSubstr("POSITION")));
  EXPECT_THAT(Output("reach court --from 5,5 --to 45,5"), ContainsRegex("Outcome +unreachable"));
  EXPECT_EQ(Ask("reach harbor --from 3,2 --to 68,20").outcome(), v1::OUTCOME_FOUND);
  EXPECT_THAT(Waypost("wander court --from 5,5"), Fails(2, "--within is required"));
  EXPECT_THAT(Waypost("raycast keep --from node:1 --to 2,2"), Fails(1, "FAILED_PRECONDITION"));
}

TEST(UploadFoldersTest, TakesOneMapOfAFolder) {
  const TemporaryFolder folder;
  const auto names = [&](const std::string& map) -> std::vector<std::string> {
    const auto files = cli::ExpandFolders({folder.path()}, {map, ""});
    if (!files.ok()) return {std::string(files.status().message())};
    std::vector<std::string> found;
    for (const auto& file : *files) found.push_back(file.filename());
    return found;
  };
  folder.Write(".hidden", "");
  EXPECT_THAT(names(""), ElementsAre(HasSubstr("holds no files")));
  for (const char* name : {"100.mmap", "1003132.mmtile", "notes.txt"}) folder.Write(name, "");
  EXPECT_THAT(names(""), ElementsAre("100.mmap", "1003132.mmtile"));
  for (const char* name : {"1003.mmap", "1003_31_32.mmtile"}) folder.Write(name, "");
  EXPECT_THAT(names(""), ElementsAre(HasSubstr("2 maps; choose one with --map")));
  EXPECT_THAT(names("100"), ElementsAre("100.mmap", "1003132.mmtile"));
  EXPECT_THAT(names("1003"), ElementsAre("1003.mmap", "1003_31_32.mmtile"));
  EXPECT_THAT(names("7"), ElementsAre(HasSubstr("no 7.mmap")));
}

}  // namespace
}  // namespace waypost::testing
