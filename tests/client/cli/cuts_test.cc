// Obstacles, links, radii and updates, as the command and the SDK offer them.

#include <cmath>

#include "absl/strings/str_cat.h"
#include "tests/client/cli/pictures.h"
#include "tests/support/navmesh/square_mesh.h"
#include "tests/support/server/served_test.h"

namespace waypost::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

class CutCommandTest : public CommandTest {
 protected:
  CutCommandTest() { Must(client_.UploadGraph("hall", DrawMesh({"..#."}))); }

  v1::PathReply AlongHall(const std::string& options = "") const {
    return Path("hall --from 1,5 --to 19,5 " + options);
  }
};

TEST_F(CutCommandTest, PutsMovesAndRemovesObstaclesOfEachForm) {
  const double round = 2 + 2 * std::hypot(8, 3);
  for (const char* shape : {"box:9,2,-1,11,11,1", "turned-box:10,7,0,5,1,1,90",
                            "prism:-1,1,9,2,11,2,11,11,9,11", "polygon:9,2,11,2,11,11,9,11"}) {
    Output(std::string("edit hall --put-obstacle crate=") + shape);
    EXPECT_NEAR(AlongHall().cost(), round, 1e-6) << shape;
    Output("edit hall --remove-obstacle crate");
    EXPECT_NEAR(AlongHall(std::string("--cut --obstacle ") + shape).cost(), round, 1e-6) << shape;
  }
  Output("edit hall --put-obstacle well=cylinder:10,5,-1,4,2");
  EXPECT_THAT(Output("describe hall --obstacles"), HasSubstr("well"));
  EXPECT_EQ(AlongHall("--radius 0.45").outcome(), v1::OUTCOME_FOUND);
  EXPECT_EQ(AlongHall("--radius 0.55").outcome(), v1::OUTCOME_UNREACHABLE);
  EXPECT_THAT(Waypost("edit hall --put-obstacle well=cylinder:1,2"), Fails(2, "cylinder:X,Y,Z"));
  EXPECT_THAT(Waypost("edit hall --put-obstacle x=polygon:0,0,4,4,4,0,0,4"), Fails(1, "cross"));
  EXPECT_THAT(Waypost("edit hall --put-obstacle x=box:1,1,8,2,2,9").err, HasSubstr("warning"));
}

TEST_F(CutCommandTest, AnAgentThatReportsPolygonsWalksRoundACut) {
  Output("edit hall --put-obstacle crate=box:9,2,-1,11,11,1");
  for (const char* planner : {"rta", "lrta", "mts", "hpa --leg-by-leg"}) {
    for (const char* radius : {"0", "0.5"}) {
      EXPECT_THAT(Output(absl::StrCat("walk hall --from 1,5 --to 19,5 --timeout 60 --planner ",
                                      planner, " --radius ", radius)),
                  HasSubstr("found"));
    }
  }
}

TEST_F(CutCommandTest, CutHoldsForTheWholeCall) {
  Output("edit hall --cost box:4,-1,-1,6,11,1=3 --door gate=box:13,-1,-1,13.2,11,2 --cut");
  EXPECT_NEAR(AlongHall().cost(), 22, 1e-9);
  Output("edit hall --shut-door gate");
  EXPECT_EQ(AlongHall().outcome(), v1::OUTCOME_UNREACHABLE);
  EXPECT_NEAR(Path("hall --from 1,5 --to 12,5").cost(), 15, 1e-9);
}

TEST_F(CutCommandTest, LinksAreEditedAndShutByDoors) {
  const auto cost_after = [&](const std::string& edit) {
    Output("edit hall " + edit);
    return Path("hall --from 1,5 --to 39,5").cost();
  };
  EXPECT_NEAR(cost_after("--add-link leap=19,5,0:31,5,0"), 38, 1e-9);
  EXPECT_EQ(Path("hall --from 39,5 --to 1,5").outcome(), v1::OUTCOME_UNREACHABLE);
  EXPECT_NEAR(cost_after("--link-cost leap=2"), 28, 1e-9);
  EXPECT_THAT(Output("describe hall --links"), HasSubstr("leap"));
  EXPECT_EQ(cost_after("--door gate=link:leap --shut-door gate"), 0);
  EXPECT_EQ(cost_after("--open-door gate --remove-link leap"), 0);
}

TEST_F(CutCommandTest, UpdatesALevelAndRebasesAnInstance) {
  const std::string level = folder_.Write("level.obj", "usemtl mud\n" + SquareLevel(36));
  Output("upload level " + level + " --area-material mud=5 --link leap=5,0,30:30,0,30");
  EXPECT_EQ(Path("level --from 3,0,3 --to 9,0,3").points(1).area(), 5);
  Output("edit level --put-obstacle crate=box:25,-1,5,26,1,6");
  Output("fork level party");
  const std::unique_ptr<GraphWatch> watch = Must(client_.Watch({.prefix = "level"}));
  Must(watch->WaitAndCollect(kPatience));
  EXPECT_THAT(Output("upload level --update --remove-tile 1,0"),
              AllOf(HasSubstr("Updated level, version 3"), HasSubstr("crate")));
  EXPECT_EQ(Must(watch->WaitAndCollect(kPatience)).at(0).version(), 3);
  const std::string trip = " --from 3,0,3 --to 30,0,3 --snap 1";
  EXPECT_EQ(Path("party" + trip).outcome(), v1::OUTCOME_FOUND);
  EXPECT_THAT(Output("rebase party"), HasSubstr("crate"));
  EXPECT_EQ(Path("party" + trip).outcome(), v1::OUTCOME_GOAL_OFF_GRAPH);
  EXPECT_THAT(Output("upload level --update " + level), Not(HasSubstr("crate")));
  EXPECT_EQ(Path("level" + trip).outcome(), v1::OUTCOME_FOUND);

  EXPECT_THAT(Waypost("upload level --remove-tile 1,0"), Fails(2, "--update"));
  EXPECT_THAT(Waypost("upload level --update --agent-radius 2 " + level),
              Fails(1, "option must be as"));
  EXPECT_THAT(Waypost("upload nowhere --update " + level), Fails(1, "nowhere"));
  EXPECT_THAT(Waypost("upload level " + level).err, HasSubstr("1 obstacle"));
}

TEST_F(CutCommandTest, ADownloadAndAPictureHoldTheCuts) {
  Must(client_.Edit("hall", {edits::PutObstacle("well", shapes::Cylinder(Xyz(10, 5, -1), 3, 2)),
                             edits::Cut(edits::SetCost(shapes::Sphere(Xyz(3, 5), 1), 4)),
                             edits::AddLink("leap", Xyz(19, 5), Xyz(31, 5))}));
  Must(client_.UploadGraph("copy", Must(client_.DownloadGraph("hall")).part()));
  EXPECT_GT(AlongHall().cost(), 19);
  EXPECT_EQ(Path("copy --from 1,5 --to 39,5").cost(), Path("hall --from 1,5 --to 39,5").cost());
  const std::string picture = folder_.path() / "hall.svg";
  Output("render hall -o " + picture);
  EXPECT_THAT(Markup(picture).text(), HasSubstr("cut-obstacle"));
}

}  // namespace
}  // namespace waypost::testing
