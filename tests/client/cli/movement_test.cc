// The commands for slides, crowds, portals and routes.

#include "absl/strings/str_cat.h"
#include "tests/support/public_data.h"
#include "tests/support/server/served_test.h"

namespace waypost::testing {
namespace {

using ::testing::AllOf;
using ::testing::EndsWith;
using ::testing::HasSubstr;

using MovementCommandTest = CommandTest;

constexpr char kCrowdHeader[] = "id,x,y,z,goal_x,goal_y,goal_z,radius,speed\n";

TEST_F(MovementCommandTest, AsksTheQuestionsAboutMovement) {
  const auto slide = FromJson<v1::SpatialReply>(Output("slide harbor --from 3,2 --to 5,-3 --json"));
  EXPECT_EQ(slide.point().position().x(), 5);
  EXPECT_NEAR(slide.point().position().y(), 0.5, 1e-4);
  EXPECT_THAT(Output("wall-distance harbor --from 3,2"),
              ::testing::ContainsRegex("Distance +1.5\n"));
  EXPECT_THAT(Output("wall-distance harbor --from 3,2 --within 1"), HasSubstr("more than 1"));
  EXPECT_THAT(Output("heights harbor --from 3.25,2"), ::testing::ContainsRegex("Floor +3.25,2\n"));
  EXPECT_THAT(Output("random-point harbor --in disc:3,2,0.4"),
              ::testing::ContainsRegex("Point +3,2\n"));
  EXPECT_THAT(Output("surround harbor --from 4,2 --pursuer 1,2 --distance 1 --spacing 1"),
              ::testing::ContainsRegex("Place +3"));
  EXPECT_THAT(Waypost("sight harbor --from 3,2 --to 4,2"), Fails(1, "no level geometry"));
  EXPECT_THAT(Waypost("slide keep --from node:1 --to 4,2"), Fails(1, "needs a grid or a navmesh"));
}

TEST_F(MovementCommandTest, CrowdWritesEachAgentInEachTick) {
  const std::string out = folder_.path() / "walk.csv";
  const std::string report =
      Output("crowd harbor --agents @dockers.csv --seconds 60 --tick-rate 10 --json --out " + out);
  EXPECT_EQ(JsonNumber(report, "arrived"), 5);
  const std::vector<std::string> lines = Lines(ReadFile(out));
  ASSERT_EQ(lines.size(), 1 + 5 * 600);
  EXPECT_EQ(lines.front(), "tick,id,x,y,z");
  EXPECT_EQ(lines.back(), "600,guard-2,4.000000,2.000000,0.000000");
}

TEST_F(MovementCommandTest, CrowdReadsWhatASpreadsheetSavesAndNamesStrays) {
  const std::string agents =
      folder_.Write("in.csv",
                    "\xef\xbb\xbfSpeed;ID;x;y;z;goal_x;goal_y;goal_z;radius;note\r\n"
                    "2,5;\"a, \"\"b\"\"\";3;2;0;6;3;0;0,3;\r\n\r\n1;far;900;2;0;6;3;0;0,3;x\r\n");
  const std::string out = folder_.path() / "walk.csv";
  const ProgramResult result =
      Waypost(absl::StrCat("crowd harbor --seconds 5 --agents ", agents, " --out ", out));
  EXPECT_EQ(result.exit_status, 0);
  EXPECT_THAT(result.err, HasSubstr("agent \"far\": position is more than"));
  EXPECT_THAT(
      ReadFile(out),
      EndsWith(
          "50,\"a, \"\"b\"\"\",6.000000,3.000000,0.000000\n50,far,900.000000,2.000000,0.000000\n"));
}

TEST_F(MovementCommandTest, CrowdRefusesABadTableAndKeepsTheOldOutput) {
  const std::string out = folder_.Write("walk.csv", "old");
  const auto run = [&](const std::string& table, const char* graph = "harbor") {
    return Waypost(absl::StrCat("crowd ", graph, " --agents ", folder_.Write("in.csv", table),
                                " --out ", out));
  };
  const std::string header = kCrowdHeader;
  const std::string row = "a,3,2,0,6,3,0,0.3,2\n";
  EXPECT_THAT(run(row), Fails(1, "line 1 has no column \"id\""));
  EXPECT_THAT(run(header), Fails(1, "has no agents"));
  EXPECT_THAT(run(header + "a,3,2\n"), Fails(1, "line 2 has 3 fields"));
  EXPECT_THAT(run(header + "a,nan,2,0,6,3,0,0.3,2\n"), Fails(1, "\"nan\" for x"));
  EXPECT_THAT(run(header + "a,3,2,0,6,3,0,0,2\n"), Fails(1, "radius of more than 0"));
  EXPECT_THAT(run(header + row + row), Fails(1, "as line 2 does"));
  EXPECT_THAT(run(header + row, "moon"), Fails(1, "no graph named"));
  EXPECT_EQ(ReadFile(out), "old");
}

TEST_F(MovementCommandTest, RoutesGoThroughStoredPortals) {
  const std::string trip = "route --json --from harbor@3,2 --to keep@node:1";
  EXPECT_EQ(FromJson<v1::RouteReply>(Output(trip)).outcome(), v1::OUTCOME_UNREACHABLE);
  Output("portal add ferry --from harbor@6,2 --to keep@node:1 --cost 30 --needs swim");
  EXPECT_THAT(Output("portal list keep"), AllOf(HasSubstr("harbor@6,2"), HasSubstr("swim")));
  EXPECT_EQ(FromJson<v1::RouteReply>(Output(trip)).outcome(), v1::OUTCOME_UNREACHABLE);
  Output("fork keep keep-1");
  const auto route =
      FromJson<v1::RouteReply>(Output(trip + " --abilities swim --instance keep=keep-1"));
  EXPECT_EQ(route.cost(), 33);
  EXPECT_EQ(route.legs(0).portal(), "ferry");
  EXPECT_EQ(route.legs(1).graph(), "keep-1");
  EXPECT_THAT(Output("route --from harbor@3,2 --to keep@node:1 --abilities swim"),
              HasSubstr("Through ferry, for 30"));
  Output("portal remove ferry");
  EXPECT_THAT(Waypost("portal remove ferry"), Fails(1, "no portal named"));
  EXPECT_THAT(Waypost("portal add ferry --from harbor@6,2"), Fails(2, "needs --from and --to"));
  EXPECT_THAT(Waypost("route --from 3,2 --to keep@node:1"), Fails(2, "GRAPH@X,Y"));
}

TEST_F(MovementCommandTest, AStoredTimetableHoldsForQueriesAndPlans) {
  Must(client_.UploadGraph("lane", DrawGrid({"..."})));
  Output(
      "edit lane --put-timetable gate=" +
      folder_.Write(
          "gate.json",
          R"({"source": {"node": 1}, "target": {"node": 2}, "period": 10, "windows": [{"open": 5, "close": 6}]})"));
  EXPECT_EQ(Path("lane --from 0,0 --to 2,0 --depart 0").arrival(), 6);
  v1::PlanSpec spec = MakePlan("lane", At(0, 0), At(2, 0));
  spec.mutable_timing();
  const std::unique_ptr<Plans> plans = client_.OpenPlans();
  Must(plans->Start(1, spec));
  EXPECT_EQ(plans->WaitAndCollect(kPatience).at(0).reply().arrival(), 6);
  Must(plans->MoveAt(1, At(1, 0), 7));
  EXPECT_EQ(plans->WaitAndCollect(kPatience).at(0).reply().arrival(), 16);
  Output("edit lane --remove-timetable gate");
  EXPECT_EQ(plans->WaitAndCollect(kPatience).at(0).reply().arrival(), 8);
}

}  // namespace
}  // namespace waypost::testing
