#include "client/cli/input/scenario.h"

#include "absl/strings/str_replace.h"
#include "client/cli/checks/verdict.h"
#include "tests/support/server/served_test.h"

namespace waypost::cli {
namespace {

using ::testing::FieldsAre;
using ::testing::HasSubstr;
using ::waypost::testing::DrawGrid;
using ::waypost::testing::Must;

constexpr char kClean[] =
    "version 1\n0\ta.map\t9\t8\t1\t2\t3\t4\t2.83\n1\ta.map\t9\t8\t0\t0\t5\t0\t5\n";

std::string With(absl::string_view from, absl::string_view to) {
  return absl::StrReplaceAll(kClean, {{from, to}});
}

std::string Widen(const std::string& before, const std::string& after) {
  std::string wide;
  for (const char letter : With("\n", "\r\n")) wide.append(before).append(1, letter).append(after);
  return wide;
}

TEST(ScenarioTest, ReadsFilesAsPeopleSaveThem) {
  const std::string zero(1, '\0');
  const std::vector<std::string> forms = {kClean,
                                          With("\n", "\r\n"),
                                          With("\n", "\r"),
                                          With("\n", " \t\n") + "\n \n",
                                          With("5\n", "5"),
                                          With("\t", " "),
                                          With("\t", "\xC2\xA0"),
                                          With("\t", ","),
                                          With("version 1", "Version 1.0"),
                                          With("version 1", "# no header"),
                                          With("a.map", "\"my maps/caf\xE9.map\""),
                                          absl::StrReplaceAll(kClean, {{"\t", ";"}, {".8", ",8"}}),
                                          std::string("\xEF\xBB\xBF") + kClean,
                                          "\xFF\xFE" + Widen("", zero),
                                          "\xFE\xFF" + Widen(zero, ""),
                                          Widen("", zero),
                                          Widen(zero, ""),
                                          Widen("", std::string(3, '\0'))};
  for (const std::string& form : forms) {
    SCOPED_TRACE(::testing::PrintToString(form));
    EXPECT_THAT(Must(ParseScenarioFile("a.scen", form)).scenarios,
                ::testing::ElementsAre(FieldsAre(2, 9, 8, 1, 2, 3, 4, 2.83),
                                       FieldsAre(3, 9, 8, 0, 0, 5, 0, 5)));
  }
}

TEST(ScenarioTest, ErrorsNameTheLineAndTheCause) {
  const auto error = [](const std::string& text) {
    return ParseScenarioFile("a.scen", text).status().ToString();
  };
  EXPECT_THAT(error(With("\t2.83", "")), HasSubstr("a.scen: line 2: expected 9 fields"));
  EXPECT_THAT(error(With("2.83", "2.83\t1")), HasSubstr("line 2: expected 9 fields"));
  EXPECT_THAT(error(With("\t5\t0", "\tnan\t0")), HasSubstr("line 3: the goal x is \"nan\""));
  EXPECT_THAT(error(With("\t5\n", "\t1,005\n")), HasSubstr("line 3: \"1,005\" mixes"));
  EXPECT_THAT(error(With("version 1", "version 2")), HasSubstr("line 1: only"));
  EXPECT_THAT(error("version 1\n"), HasSubstr("holds no queries"));
}

TEST(ScenarioTest, ToleranceFollowsTheDigitsWritten) {
  EXPECT_DOUBLE_EQ(Must(ParseScenarioFile("", kClean)).Tolerance(2.83), 0.01);
  const ScenarioFile precise = Must(ParseScenarioFile("", With("2.83", "2.82843")));
  EXPECT_DOUBLE_EQ(precise.Tolerance(2.82843), 1e-5);
  EXPECT_DOUBLE_EQ(precise.Tolerance(1176.61), 0.01);
}

class VerdictTest : public ::testing::Test {
 protected:
  Verdict JudgePath(double cost, const std::vector<std::pair<int, int>>& points,
                    bool by_link = false) const {
    v1::PathReply reply;
    reply.set_outcome(v1::OUTCOME_FOUND);
    reply.set_optimal(true);
    reply.set_cost(cost);
    for (const auto& [x, y] : points) {
      v1::PathPoint& point = *reply.add_points();
      point.set_x(x);
      point.set_y(y);
      point.set_link(by_link);
    }
    return Judge(GridReader(graph_), scenario_, 1e-5, reply);
  }

  v1::Graph graph_ = DrawGrid({".#.",  //
                               "...",  //
                               "..."});
  Scenario scenario_ = {.goal_x = 2, .length = 4};
};

TEST_F(VerdictTest, AcceptsAShortestPathAndNoLongerOne) {
  EXPECT_EQ(JudgePath(4, {{0, 0}, {0, 1}, {2, 1}, {2, 0}}).kind, Verdict::kMatched);
  EXPECT_THAT(JudgePath(6, {{0, 0}, {0, 2}, {2, 2}, {2, 0}}),
              FieldsAre(Verdict::kWrong, "the length is 6, not 4"));
}

TEST_F(VerdictTest, CatchesIllegalPathsOfTheRightLength) {
  const auto illegal = [](const char* why) { return FieldsAre(Verdict::kIllegal, HasSubstr(why)); };
  EXPECT_THAT(JudgePath(4, {{0, 0}, {2, 0}}), illegal("blocked cell"));
  EXPECT_THAT(JudgePath(4, {{0, 0}, {1, 1}, {2, 0}}), illegal("diagonal that the grid forbids"));
  EXPECT_THAT(JudgePath(4, {{0, 0}, {2, 1}, {2, 0}}), illegal("neither straight nor diagonal"));
  EXPECT_THAT(JudgePath(4, {{0, 0}, {0, 2}, {2, 2}}), illegal("does not join"));
  EXPECT_THAT(JudgePath(4, {{0, 0}, {0, 2}, {2, 2}, {2, 0}}), illegal("the moves cost 6"));
  EXPECT_THAT(JudgePath(4, {{0, 0}, {9, 0}}), illegal("not the centre"));
  EXPECT_THAT(JudgePath(4, {{0, 0}, {2, 0}}, /*by_link=*/true), illegal("no link"));
}

TEST_F(VerdictTest, ShutDoorBlocksAndOpenOneDoesNot) {
  *graph_.add_doors() = edits::PutDoor("gate", {edits::Cells(1, 1, 0, 2)}).put_door();
  EXPECT_EQ(JudgePath(4, {{0, 0}, {0, 1}, {2, 1}, {2, 0}}).kind, Verdict::kMatched);
  graph_.mutable_doors(0)->set_shut(true);
  EXPECT_THAT(JudgePath(4, {{0, 0}, {0, 1}, {2, 1}, {2, 0}}),
              FieldsAre(Verdict::kIllegal, HasSubstr("blocked cell")));
}

TEST_F(VerdictTest, FollowsALinkBackward) {
  v1::GridLink& link = *graph_.mutable_grid()->add_links();
  link.mutable_source()->set_x(2);
  link.set_two_way(true);
  link.set_reverse_cost(4);
  EXPECT_EQ(JudgePath(4, {{0, 0}, {2, 0}}, /*by_link=*/true).kind, Verdict::kMatched);
}

TEST_F(VerdictTest, BelievesInABlockedEndOnlyIfTheGridHasOne) {
  v1::PathReply reply;
  reply.set_outcome(v1::OUTCOME_GOAL_OFF_GRAPH);
  EXPECT_EQ(Judge(GridReader(graph_), scenario_, 0, reply).kind, Verdict::kWrong);
  scenario_.goal_x = 1;
  EXPECT_EQ(Judge(GridReader(graph_), scenario_, 0, reply).kind, Verdict::kBlocked);
}

}  // namespace
}  // namespace waypost::cli
