#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/support/server/served_test.h"

namespace waypost::testing {
namespace {

TEST_F(CommandTest, NamesAreStoredAsTheyCameAndPrintedEscaped) {
  const std::string area = "mud\n\x1b[2Jred";
  const std::string door = "gate\u009b2J";
  v1::Graph graph = DrawGrid({"..."});
  graph.add_area_types()->set_id(1);
  graph.mutable_area_types(0)->set_name(area);
  Must(client_.UploadGraph("odd", graph));
  Must(client_.Edit(
      "odd", {edits::SetArea(edits::Cells(1, 0), 1), edits::PutDoor(door, {edits::Cells(1, 0)})}));

  EXPECT_THAT(Output("describe odd"), ::testing::HasSubstr(R"(mud\x0a\x1b[2Jred)"));
  EXPECT_THAT(Output("describe odd --doors"), ::testing::HasSubstr(R"(gate\xc2\x9b2J)"));
  EXPECT_THAT(Output("path odd --from 0,0 --to 2,0"), ::testing::HasSubstr(R"(mud\x0a\x1b[2Jred)"));
  EXPECT_THAT(Waypost("edit odd --shut-door x\u009b"), Fails(1, R"(x\xc2\x9b)"));
  EXPECT_EQ(Must(client_.DescribeGraph("odd")).area_types(0).name(), area);
}

TEST_F(CommandTest, ListsThePlannersOfTheServer) {
  const std::vector<std::string> rows = Lines(Output("planners"));
  EXPECT_EQ(rows.size(), 1 + v1::Planner_ARRAYSIZE);
  EXPECT_THAT(rows, ::testing::Contains(::testing::MatchesRegex(
                        "jps +cheapest +grid of even cost +queries,plans,cache .*")));
}

}  // namespace

}  // namespace waypost::testing
