#include "absl/strings/str_cat.h"
#include "client/cli/graphs.h"
#include "client/cli/input/edit_file.h"
#include "tests/support/server/served_test.h"

namespace waypost::testing {
namespace {

using ::testing::AllOf;
using ::testing::ContainsRegex;
using ::testing::HasSubstr;
using ::testing::StartsWith;

class EditCommandTest : public CommandTest {
 protected:
  EditCommandTest() { Must(client_.UploadGraph("lane", DrawGrid({"....."}))); }

  // The cost of a trip; -1 if there is no path.
  double Cost(const std::string& words = "lane --from 0,0 --to 4,0") const {
    const v1::PathReply reply = Path(words);
    return reply.outcome() == v1::OUTCOME_FOUND ? reply.cost() : -1;
  }
  std::string Cells() {
    return Must(client_.DownloadGraph("lane")).part().grid().rows().at(0).cells();
  }
};

TEST_F(EditCommandTest, OptionsApplyInTheOrderGiven) {
  EXPECT_THAT(Output("edit lane --block 0,0,5,1 --open 1,0,3,1 --block=2,0"),
              HasSubstr("Applied 3 edits to lane as version"));
  EXPECT_EQ(Cells(), "#.#.#");
  const std::string file = folder_.Write(
      "a.json", R"([{"paint_cells": {"cells": {"x": 1, "width": 4}, "open": true}}])");
  Output(absl::StrCat("edit lane --block 1,0 --file ", file, " --patch 2,0=.#"));
  EXPECT_EQ(Cells(), "#..#.");
}

TEST_F(EditCommandTest, SetsCostsAndAreas) {
  Output("edit lane --cost 1,0,2,1=3.5 --area 4,0=7");
  EXPECT_EQ(Cost(), 9);
  EXPECT_EQ(Cost("lane --from 0,0 --to 4,0 --area-cost 7=2"), 10);
}

TEST_F(EditCommandTest, ChangesNodesAndEdges) {
  const std::string out = "keep --from node:1 --to node:7";
  const std::string back = "keep --from node:7 --to node:1";
  Output("edit keep --add-node 9=0,-3,4 --add-edge 1-9 --add-edge 9:7=10");
  EXPECT_EQ(Cost(out), 15);
  EXPECT_EQ(Cost(back), 100);
  Output("edit keep --edge-cost 1:9=8 --edge-area 9:7=1 --edge-needs 1-9=jump,bit20");
  EXPECT_EQ(Cost(out + " --abilities jump"), 100);
  EXPECT_EQ(Cost(out + " --abilities jump,bit20"), 13);
  Output("edit keep --edge-needs 1:9=none");
  EXPECT_EQ(Cost(out), 13);
  Output("edit keep --remove-node 9 --remove-edge 2:1");
  EXPECT_EQ(Cost(out), 100);
  EXPECT_EQ(Cost(back), -1);
}

TEST_F(EditCommandTest, DoorsShutAndOpenAndAQueryMayIgnoreThem) {
  const std::string trip = "lane --from 0,0 --to 4,0 ";
  Output("edit lane --door a=1,0 --door b=2,0+3,0,1,1 --shut-door a --shut-door b");
  EXPECT_EQ(Cost(), -1);
  EXPECT_THAT(Output("path --draw " + trip), AllOf(StartsWith("SDDDG\n"), HasSubstr("shut door")));
  EXPECT_EQ(Cost(trip + "--open-door a"), -1);
  EXPECT_EQ(Cost(trip + "--open-door a --open-door b"), 4);
  EXPECT_EQ(Cost(trip + "--ignore-doors"), 4);
  Output("edit lane --open-door a --remove-door b");
  EXPECT_EQ(Cost(), 4);
}

TEST_F(EditCommandTest, DoorsAreShownAndSurviveDownloadAndUpload) {
  Output("edit harbor --door gate=66,11,2,1 --shut-door gate --door hatch=6,5");
  Output("edit keep --door gate=1-2+6-7 --shut-door gate");
  EXPECT_THAT(Output("list harbor"), HasSubstr("2 doors"));
  EXPECT_THAT(Output("describe harbor --doors"),
              AllOf(ContainsRegex("gate +shut +66,11,2,1"), ContainsRegex("hatch +open +6,5,1,1")));
  EXPECT_TRUE(FromJson<v1::Door>(Output("describe keep --doors --json")).shut());
  EXPECT_THAT(Output("path keep --from node:3 --to node:4 --draw"), HasSubstr("DDDD"));
  for (const std::string suffix : {".pb", ".json"}) {
    for (const auto& [name, trip] : {std::pair("harbor", "copy --from 3,2 --to 68,20"),
                                     std::pair("keep", "copy --from node:1 --to node:2")}) {
      const std::string file = folder_.path() / (name + suffix);
      Output(absl::StrCat("download ", name, " --out ", file));
      Output("upload copy " + file);
      EXPECT_EQ(Cost(trip), -1) << file;
      Output("edit copy --open-door gate");
      EXPECT_GT(Cost(trip), 0) << file;
    }
  }
}

TEST_F(EditCommandTest, VersionsAndKeysGuardAnEdit) {
  const std::string edit = absl::StrCat("edit lane --block 2,0 --expect-version ",
                                        Must(client_.DescribeGraph("lane")).version());
  EXPECT_THAT(Output(edit + " --key k"), StartsWith("Applied 1 edit"));
  EXPECT_THAT(Output(edit + " --key k"), StartsWith("Already applied"));
  EXPECT_THAT(Waypost(edit), Fails(1, "ABORTED"));
}

TEST_F(EditCommandTest, OneBadItemAppliesNothingAndIsNamed) {
  EXPECT_THAT(Waypost("edit lane --block 2,0 --block 9,0"), Fails(1, "--block 9,0: "));
  const std::string file = folder_.Write("a.json", R"({"edits": [{"shutDoor": "lost"}]})");
  EXPECT_THAT(Waypost("edit lane --block 2,0 --file " + file), Fails(1, "edit 1 of " + file));
  EXPECT_THAT(Waypost("edit lane --block 2,0 --file @lost.json"), Fails(1, "No such file"));
  EXPECT_EQ(Cost(), 4);
}

TEST_F(EditCommandTest, WrongUsageNamesTheOption) {
  EXPECT_THAT(Waypost("edit lane"), Fails(2, "at least one edit"));
  for (const std::string words :
       {"--block 1",      "--block 1,2,3",    "--block -1,0",     "--block 1.5,0",
        "--open 1,0,0,1", "--open 1e10,0",    "--area 1,0=256",   "--cost 1,0",
        "--cost 1,0=nan", "--patch 0,0=../.", "--patch 0,0=.@",   "--patch 0,0,2,1=..",
        "--add-node 9=1", "--add-edge 1",     "--add-edge 1-2=",  "--edge-needs 1-2=dig",
        "--door a",       "--door a=1:2",     "--door a=1,1+1-2", "--door =1,1"}) {
    EXPECT_THAT(Waypost("edit lane " + words),
                Fails(2, words.substr(0, words.find(' ')) + " needs"))
        << words;
  }
}

TEST_F(EditCommandTest, InstancesShowTheirParentAndExpiry) {
  EXPECT_THAT(Output("fork lane mine --expire 900"), StartsWith("Forked lane, version "));
  EXPECT_THAT(Output("describe mine"), AllOf(ContainsRegex("Instance of +lane, version"),
                                             ContainsRegex("Expires +after 900")));
  EXPECT_THAT(Output("list mine"), ContainsRegex("INSTANCE OF\nmine .* lane\n"));
  EXPECT_EQ(FromJson<v1::GraphInfo>(Output("fork mine yours --json")).parent(), "mine");
  EXPECT_THAT(Waypost("fork lane mine"), Fails(1, "ALREADY_EXISTS"));
}

// A server rebuilds too soon for a test to catch it in this state.
TEST(DescribeIndexTest, StaleIndexShowsItsSizeAndWhatItStillServes) {
  v1::IndexInfo index;
  index.set_state(v1::INDEX_STATE_STALE);
  index.set_bytes(2048);
  EXPECT_THAT(cli::DescribeIndex(index),
              AllOf(StartsWith("stale, 2.0 KiB"), HasSubstr("later edits do not affect")));
}

TEST(EditFileTest, ReadsUnicodeHoweverItIsSaved) {
  const std::string utf8 = "[{\"shut_door\": \"\xC3\xA9\xE9\x96\x80\xF0\x9F\x9A\xAA\"}]\r\n";
  std::string utf16;
  for (const char16_t unit :
       std::u16string(u"\uFEFF[{\"shut_door\": \"\u00E9\u9580\U0001F6AA\"}]")) {
    utf16 += {static_cast<char>(unit & 0xFF), static_cast<char>(unit >> 8)};
  }
  for (const std::string& form : {utf8, "\xEF\xBB\xBF" + utf8, utf16}) {
    EXPECT_EQ(Must(cli::ParseEditFile("a.json", form)).at(0).shut_door(),
              "\xC3\xA9\xE9\x96\x80\xF0\x9F\x9A\xAA");
  }
}

TEST(EditFileTest, ErrorsNameTheFileAndTheCause) {
  const auto error = [](const std::string& text) {
    return cli::ParseEditFile("a.json", text).status().ToString();
  };
  EXPECT_THAT(error(""), HasSubstr("a.json: expected JSON"));
  EXPECT_THAT(error("[]"), HasSubstr("holds no edits"));
  EXPECT_THAT(error(R"([{"slam_door": "a"}])"), HasSubstr("slam_door"));
  EXPECT_THAT(error("[{\"shut_door\": \"caf\xE9\"}]"), HasSubstr("save it as UTF-8"));
  EXPECT_THAT(error(R"({"expected_version": 3, "edits": []})"), HasSubstr("on the command line"));
}

}  // namespace
}  // namespace waypost::testing
