#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "client/cli/input/dynamic_scenario.h"
#include "tests/support/public_data.h"
#include "tests/support/server/served_test.h"

namespace waypost::testing {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::FieldsAre;
using ::testing::HasSubstr;

constexpr char kScenario[] =
    "version 2\nheight 3\nwidth 4\ncost 1 octile\npatch a.patch\ncommands\n"
    "Q 0 0 0 1 1 1.41\nP 1 0 2 1\nQ 1 0 0 3 0 3\n";
constexpr char kPatches[] = "type patch\npatches 1\npatch 0\nheight 2\nwidth 2\nmap\n@.\nST\n";

std::string Swap(const std::string& text, absl::string_view from, absl::string_view to) {
  return absl::StrReplaceAll(text, {{from, to}});
}

std::vector<std::string> AsPeopleSaveIt(const std::string& text) {
  std::string utf16 = "\xFF\xFE";
  for (const char letter : text) utf16 += {letter, '\0'};
  return {text,
          utf16,
          "\xEF\xBB\xBF# A siege\n\n" + text,
          text.substr(0, text.size() - 1),
          Swap(text, "\n", " \r\n\r\n"),
          Swap(text, "\n", "\r"),
          Swap(text, " ", "\t"),
          Swap(Swap(text, " ", ","), "\n", ",,\n"),
          Swap(Swap(text, " ", ";"), "1.41", "1,41"),
          Swap(Swap(text, "height", "Height"), "Q", "q")};
}

TEST(DynamicScenarioTest, ReadsFilesAsPeopleSaveThem) {
  for (const std::string& form : AsPeopleSaveIt(kScenario)) {
    SCOPED_TRACE(::testing::PrintToString(form));
    const cli::DynamicScenario scenario = Must(cli::ParseDynamicScenario("a.scen", form));
    EXPECT_EQ(scenario.patch_file, "a.patch");
    ASSERT_EQ(scenario.rounds.size(), 2);
    EXPECT_THAT(scenario.rounds[0].queries.scenarios,
                ElementsAre(FieldsAre(::testing::_, 4, 3, 0, 0, 1, 1, 1.41)));
    EXPECT_THAT(scenario.rounds[1].pastes, ElementsAre(FieldsAre(::testing::_, 0, 2, 1)));
  }
  for (const std::string& form : AsPeopleSaveIt(kPatches)) {
    EXPECT_THAT(Must(cli::ParsePatchFile("a.patch", form)), ElementsAre(ElementsAre("#.", ".#")))
        << ::testing::PrintToString(form);
  }
}

TEST(DynamicScenarioTest, ErrorsNameTheLineAndTheCause) {
  const TemporaryFolder folder;
  const auto error = [&](const std::string& scenario, const std::string& patches = kPatches) {
    folder.Write("a.patch", patches);
    return cli::ReadDynamicScenario(folder.Write("a.scen", scenario)).status().ToString();
  };
  EXPECT_EQ(error(kScenario), "OK");
  EXPECT_THAT(error(""), HasSubstr("ends before the line \"version\""));
  EXPECT_THAT(error(Swap(kScenario, "version 2", "version 1")), HasSubstr("waypost check"));
  EXPECT_THAT(error(Swap(kScenario, "width 4", "width 1,024")), HasSubstr("line 3: the width"));
  EXPECT_THAT(error(Swap(kScenario, "octile", "manhattan")), HasSubstr("line 4: only"));
  EXPECT_THAT(error(Swap(kScenario, "a.patch", "b.patch")), HasSubstr("with --patch"));
  EXPECT_THAT(error(Swap(kScenario, "1.41", "nan")), HasSubstr("line 7: the length is \"nan\""));
  EXPECT_THAT(error(Swap(kScenario, " 1.41", "")), HasSubstr("line 7: expected Q"));
  EXPECT_THAT(error(Swap(kScenario, "0 3 0 3", "0 4 0 4")), HasSubstr("line 9: the goal x"));
  EXPECT_THAT(error(Swap(kScenario, "P 1 0", "P 1 1")), HasSubstr("line 8: there is no patch 1"));
  EXPECT_THAT(error(Swap(kScenario, "0 2 1", "0 3 1")), HasSubstr("does not fit the grid at 3,1"));
  EXPECT_THAT(error(Swap(kScenario, "Q", "# Q")), HasSubstr("holds no queries"));
  EXPECT_THAT(error(kScenario, Swap(kPatches, "ST", "S")), HasSubstr("a.patch: line 8: expected"));
  EXPECT_THAT(error(kScenario, Swap(kPatches, "ST", "SX")), HasSubstr("line 8: a cell is \"X\""));
  EXPECT_THAT(error(kScenario, Swap(kPatches, "ST", "ST\n..")), HasSubstr("line 9: this follows"));
  EXPECT_THAT(error(kScenario, Swap(kPatches, "height 2", "height 2000000000")),
              HasSubstr("ends within patch 0"));
}

using ReplayTest = CommandTest;

TEST_F(ReplayTest, MatchesTheSampleWithEachPlannerAndLeavesNoGraph) {
  for (const std::string planner : {"auto", "dijkstra", "astar", "jps", "hierarchical --wait"}) {
    const std::string json = Output("replay @siege.scen --json --planner " + planner);
    EXPECT_EQ(JsonNumber(json, "matched"), 6) << planner;
    EXPECT_EQ(JsonNumber(json, "patches"), 4) << planner;
  }
  EXPECT_THAT(Waypost("replay @siege.scen --planner lpa"), Fails(1, "siege.scen: line 7"));
  EXPECT_EQ(Must(client_.ListGraphs()).size(), 2);
}

TEST_F(ReplayTest, KeepsTheGridButNeverReplacesAGraph) {
  EXPECT_THAT(Waypost("replay @siege.scen --keep harbor"),
              Fails(1, "there is already a graph named"));
  EXPECT_EQ(Must(client_.DescribeGraph("harbor")).grid().width(), 72);
  Output("replay @siege.scen --keep siege");
  EXPECT_EQ(Path("siege --from 4,1 --to 0,0").outcome(), v1::OUTCOME_START_OFF_GRAPH);
}

TEST_F(ReplayTest, FailsOnEachKindOfMismatch) {
  const std::string wrong = absl::StrReplaceAll(
      ReadFile(ExampleFile("siege.scen")),
      {{"8 3 8\n", "8 3 8.0001\n"}, {"8 3 -1", "8 3 8"}, {"Q 1 0 0 3 3", "Q 1 0 0 4 3"}});
  const ProgramResult result =
      Waypost("replay --patch @siege.patch " + folder_.Write("wrong.scen", wrong));
  EXPECT_EQ(result.exit_status, 1);
  EXPECT_THAT(result.out, AllOf(HasSubstr("line 7: the length is 8, not 8.0001"),
                                HasSubstr("line 9: the outcome is unreachable, not found"),
                                HasSubstr("line 10: an end is blocked")));
  EXPECT_THAT(result.err, HasSubstr("3 of 6 replies"));
}

TEST_F(ReplayTest, PastesAPatchLargerThanAMessage) {
  std::string patches = "type patch\npatches 1\npatch 0\nheight 1100\nwidth 1000\nmap\n";
  for (int y = 0; y < 1100; ++y) absl::StrAppend(&patches, ".", std::string(998, '@'), ".\n");
  folder_.Write("a.patch", patches);
  const std::string file =
      folder_.Write("a.scen",
                    "version 2\nheight 1101\nwidth 1000\ncost 1 octile\npatch a.patch\ncommands\n"
                    "P 0 0 0 0\nQ 0 0 0 999 0 3199\n");
  EXPECT_EQ(JsonNumber(Output("replay --json " + file), "matched"), 1);
}

}  // namespace
}  // namespace waypost::testing
