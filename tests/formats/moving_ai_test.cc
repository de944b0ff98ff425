#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "tests/formats/reading.h"

namespace waypost::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

std::string Map(int width, int height, const std::string& rows) {
  return "type octile\nheight " + std::to_string(height) + "\nwidth " + std::to_string(width) +
         "\nmap\n" + rows;
}

TEST(MovingAiTest, ReadsGroundAndWalls) { EXPECT_EQ(Read({Map(3, 2, ".G@\nOT.\n")}), "..#/##."); }

TEST(MovingAiTest, SwampAndWaterAreAreasAndWaterNeedsSwimming) {
  EXPECT_EQ(Read({Map(3, 1, ".SW\n")}), ".12; area 1 swamp; area 2 water needs 1");
}

TEST(MovingAiTest, ReadsRowsOfAnyWidthAroundAWord) {
  for (const int width : {1, 63, 64, 65, 128, 130}) {
    std::string row;
    std::string shown;
    for (int x = 0; x < width; ++x) {
      row += x % 5 == 3 ? '@' : '.';
      shown += x % 5 == 3 ? '#' : '.';
    }
    EXPECT_EQ(Read({Map(width, 1, row)}), shown);
  }
}

TEST(MovingAiTest, TakesHeaderInAnyOrderAndCaseAndSkipsBlanks) {
  EXPECT_EQ(Read({"\nWidth  2 \nHEIGHT\t2\nMap\n.@  \n\n@.\n\n\n"}), ".#/#.");
}

TEST(MovingAiTest, NamesRowOfWrongWidth) {
  EXPECT_EQ(Read({Map(3, 2, "...\n..\n")}),
            "a: line 6 has 2 cells but the header says width 3; pad the row or correct the header");
  EXPECT_THAT(Read({Map(3, 2, "....\n...\n")}), StartsWith("a: line 5 has 4 cells"));
}

TEST(MovingAiTest, NamesMissingAndSurplusRows) {
  EXPECT_THAT(Read({Map(1, 3, ".\n.\n")}), HasSubstr("after 2 rows but the header says height 3"));
  EXPECT_THAT(Read({Map(1, 1, ".\n.\n")}), StartsWith("a: line 6 is row 2 but"));
}

TEST(MovingAiTest, NamesUnknownCell) {
  EXPECT_EQ(Read({Map(3, 1, ".x.\n")}),
            R"(a: line 5: the cell at x = 1 is "x" but must be one of . @ G O S T W)");
  EXPECT_THAT(Read({Map(3, 1, "..█\n")}), HasSubstr(R"(x = 2 is "█")"));
}

TEST(MovingAiTest, NamesFaultsInHeader) {
  EXPECT_THAT(Read({Map(0, 1, "")}), StartsWith(R"(a: line 3: width is "0" but must be)"));
  EXPECT_THAT(Read({Map(1, -4, "")}), StartsWith(R"(a: line 2: height is "-4" but must be)"));
  EXPECT_THAT(Read({"width 1\nmap\n.\n"}), HasSubstr("lacks the height"));
  EXPECT_EQ(Read({"width 1\nwidth 1\n"}), "a: line 2: width is given twice");
  EXPECT_THAT(Read({"width 1\nheight 1\n.\n"}), HasSubstr(R"(line 3: "." is not a header line)"));
}

TEST(MovingAiTest, DefaultLimitIs16384Squared) {
  EXPECT_THAT(Read({Map(16384, 16384, "")}), HasSubstr("after 0 rows"));
  EXPECT_THAT(Read({Map(16385, 16384, "")}),
              AllOf(StartsWith("RESOURCE_EXHAUSTED: a: "), HasSubstr("--max-grid-cells")));
}

}  // namespace
}  // namespace waypost::testing
