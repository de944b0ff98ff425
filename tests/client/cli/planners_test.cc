// The textbook, clustered, real-time and timed planners, through the command and the SDK.

#include <google/protobuf/struct.pb.h>

#include <map>

#include "absl/strings/str_split.h"
#include "tests/support/server/served_test.h"
#include "waypost/timing.h"

namespace waypost::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

class PlannerCommandTest : public CommandTest {
 protected:
  static constexpr char kAcross[] = "harbor --from 3,2 --to 68,20 ";

  // Each line of a report, with its numbers by name.
  std::vector<std::map<std::string, double>> Report(const std::string& words) const {
    std::vector<std::map<std::string, double>> rows;
    for (const std::string& line : std::vector<std::string>(
             absl::StrSplit(Output(words + " --json"), '\n', absl::SkipEmpty()))) {
      const auto object = FromJson<google::protobuf::Struct>(line);
      rows.emplace_back();
      for (const auto& [name, value] : object.fields()) rows.back()[name] = value.number_value();
    }
    return rows;
  }
  v1::PathReply Across(const std::string& options) const { return Path(kAcross + options); }
};

TEST_F(PlannerCommandTest, WorkedExamplesNeedNoPositions) {
  Output("upload hanoi @hanoi.csv --two-way");
  EXPECT_EQ(Path("hanoi --from node:111 --to node:333 --planner bfs").points_size(), 8);
  const v1::PathReply bounded =
      Path("hanoi --from node:111 --to node:333 --planner ida --max-held-nodes 8");
  EXPECT_EQ(bounded.cost(), 7);
  EXPECT_LE(bounded.stats().held_nodes(), 8);

  Output("upload techs @techs.csv");
  EXPECT_EQ(Path("techs --from node:1 --to node:7").cost(), 145);
  EXPECT_EQ(Path("techs --from node:1 --to node:7 --planner bfs").cost(), 150);
  EXPECT_EQ(Report("walk techs --from node:1 --to node:7 --trips 6").back().at("cost"), 145);
}

TEST_F(PlannerCommandTest, ClustersGiveALegAndTheCoarseRoute) {
  const std::string options = "--planner hpa --cluster-size 8 --cluster-cost average-minimum ";
  const v1::PathReply leg = Across(options + "--leg-by-leg");
  EXPECT_EQ(leg.outcome(), v1::OUTCOME_PARTIAL);
  EXPECT_EQ(leg.coarse_points().rbegin()->x(), 68);
  const auto walked = Report(std::string("walk ") + kAcross + options + "--leg-by-leg").at(0);
  EXPECT_NEAR(walked.at("cost"), leg.cost() + leg.remaining_cost(), 1e-6);
  EXPECT_EQ(walked.at("legs"), 1 + leg.coarse_points_size());
  Output("check harbor @harbor.map.scen --planner hpa");
}

TEST_F(PlannerCommandTest, WalkerLearnsAndFollowsAMovingGoal) {
  const auto trips = Report(std::string("walk ") + kAcross + "--trips 25 --escape-region 100");
  EXPECT_GT(trips.front().at("cost"), trips.back().at("cost"));
  EXPECT_NEAR(trips.back().at("cost"), Across("").cost(), 1e-6);
  EXPECT_THAT(Output("walk harbor --from 1,1 --to 8,1 --to 8,2 --to 8,2 --to 8,1 --planner mts"),
              HasSubstr("found"));
  EXPECT_THAT(Waypost(std::string("walk ") + kAcross + "--planner rta --escape-region 9"),
              Fails(1, "for lrta and mts"));
}

TEST_F(PlannerCommandTest, TimedPathHasTimesWaitsAndSpeeds) {
  const v1::PathReply gated = Across("--timing @patrols.json --depart 30");
  EXPECT_EQ(gated.planner(), v1::PLANNER_SIPP);
  EXPECT_EQ(gated.points(0).moment().arrival(), 30);
  EXPECT_GT(gated.arrival(), 30 + Across("").cost());
  EXPECT_THAT(Output(std::string("path ") + kAcross + "--speed 3 --acceleration 1 --stop-at-goal"),
              AllOf(HasSubstr("vehicle"), HasSubstr("SPEED")));
  EXPECT_EQ(Across("--timing @patrols.json --speed 2 --acceleration 1").outcome(),
            v1::OUTCOME_FOUND);
  EXPECT_THAT(Waypost(std::string("compare ") + kAcross + "--planners lrta --timing @patrols.json"),
              Fails(1, "no timing"));
  EXPECT_THAT(Waypost(std::string("path ") + kAcross + "--timing @hanoi.csv"), Fails(2, "Timing"));
}

TEST_F(PlannerCommandTest, SdkSendsPatrolsAndFerries) {
  Must(client_.UploadGraph("lane", DrawGrid({"...."})));
  v1::PathQuery query = MakeQuery("lane", At(0, 0), At(3, 0));
  *query.mutable_timing()->add_timetables() = timing::Ferry(At(1, 0), At(2, 0), 0, 10, 5);
  EXPECT_EQ(Must(client_.FindPath(query)).arrival(), 16);
  *query.mutable_timing()->add_obstacles() = timing::Passer(0.5, {{0, Xyz(2, 0)}, {20, Xyz(2, 0)}});
  EXPECT_EQ(Must(client_.FindPath(query)).arrival(), 26);
}

TEST_F(PlannerCommandTest, CompareTabulatesThePlannersThatApply) {
  EXPECT_THAT(Output(std::string("compare ") + kAcross),
              AllOf(HasSubstr("EXCESS"), HasSubstr("\nsma "), HasSubstr("Not any-angle: ")));
  const auto rows =
      Report("compare harbor --scenario @harbor.map.scen --sample 4 --planners astar,dfs,lrta");
  ASSERT_EQ(rows.size(), 3);
  EXPECT_NEAR(rows[0].at("excess"), 0, 1e-9);
  EXPECT_GT(rows[1].at("excess"), 0);
  for (const auto& row : rows) {
    EXPECT_EQ(row.at("found"), 4);
    EXPECT_GT(row.at("held_bytes"), 0);
  }
  EXPECT_THAT(Waypost(std::string("compare ") + kAcross + "--planners any-angle"),
              Fails(1, "only navmeshes"));
}

}  // namespace
}  // namespace waypost::testing
