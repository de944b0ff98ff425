#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "tests/formats/reading.h"

namespace waypost::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

constexpr const char* kArcs = "c roads\np sp 3 2\nc more\na 1 2 7\na 3 1 0.5\n";

TEST(DimacsTest, ArcsAloneMakeGraphWithoutPositions) {
  EXPECT_EQ(Read({kArcs}), "1 2 3; 1>2=7; 3>1=0.5");
}

TEST(DimacsTest, TakesCoordinatesInAnyOrder) {
  const std::string coordinates = "p aux sp co 3\nv 3 5 6 7\nv 1 -1 2\nv 2 3 4\n";
  const std::string graph = "1(-1,2,0) 2(3,4,0) 3(5,6,7); 1>2=7; 3>1=0.5";
  EXPECT_EQ(Read({kArcs, coordinates}), graph);
  EXPECT_EQ(Read({coordinates, kArcs}), graph);
}

TEST(DimacsTest, KeepsLoopsAndParallelArcs) {
  EXPECT_EQ(Read({"p sp 2 3\na 1 1 0\na 1 2 4\na 1 2 3\n"}), "1 2; 1>1=0; 1>2=4; 1>2=3");
}

TEST(DimacsTest, NamesBadArc) {
  const auto read = [](const std::string& arc) { return Read({"p sp 2 1\n" + arc}); };
  EXPECT_EQ(read("a 1 3 1"), R"(a: line 2: to is "3" but must be a whole number from 1 to 2)");
  EXPECT_THAT(read("a 0 1 1"), StartsWith(R"(a: line 2: from is "0")"));
  EXPECT_THAT(read("a 1 2"), StartsWith("a: line 2: cost is missing"));
  EXPECT_THAT(read("a 1 2 -1"), StartsWith("a: line 2: cost is -1 but"));
  EXPECT_THAT(read("a 1 2 nan"), StartsWith("a: line 2: cost is nan but"));
  EXPECT_THAT(read("a 1 2 inf"), StartsWith("a: line 2: cost is inf but"));
  EXPECT_THAT(read("a 1 2 3 4"), StartsWith(R"(a: line 2: "4" follows the last value)"));
  EXPECT_THAT(read("e 1 2"), HasSubstr(R"(must be "a FROM TO COST")"));
}

TEST(DimacsTest, ArcCountMustMatch) {
  EXPECT_THAT(Read({"p sp 2 2\na 1 2 1\n"}), HasSubstr("ends after 1 of the 2 arcs that line 1"));
  EXPECT_THAT(Read({"p sp 2 0\na 1 2 1\n"}), HasSubstr("line 2 goes past the 0 arcs"));
}

TEST(DimacsTest, NamesFaultsInCoordinates) {
  EXPECT_THAT(Read({kArcs, "p aux sp co 4\n"}),
              StartsWith(R"(b: line 1 announces "4" nodes but the .gr file has 3)"));
  EXPECT_EQ(Read({kArcs, "p aux sp co 3\nv 2 0 0\nv 1 0 0\nv 2 0 0\n"}),
            "b: line 4: node 2 is given twice");
  EXPECT_THAT(Read({kArcs, "p aux sp co 3\nv 1 0 0\nv 2 inf 0\nv 3 0 0\n"}),
              StartsWith("b: line 3: position.x is inf"));
}

TEST(DimacsTest, ChecksAnnouncedCountsAgainstLimits) {
  EXPECT_THAT(Read({"p sp 20000000 200000000\n"}), HasSubstr("ends after 0 of"));
  EXPECT_THAT(Read({"p sp 20000001 0\n"}), StartsWith("RESOURCE_EXHAUSTED: a: line 1: 20000001"));
  EXPECT_THAT(Read({"p sp 1 200000001\n"}), HasSubstr("raise its --max-edges"));
}

}  // namespace
}  // namespace waypost::testing
