#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "tests/formats/reading.h"

namespace waypost::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

// A square, cut along a diagonal.
std::string Square(const std::string& polygons) {
  return "mesh\n3\n4 2\n0 0\n2 0\n2 2\n0 2\n" + polygons;
}
constexpr char kJoined[] = "z up; (0,0,0)(2,0,0)(2,2,0)1; (0,0,0)0(2,2,0)(0,2,0)";

TEST(PolyanyaTest, ReadsBothFormats) {
  EXPECT_EQ(Read({"mesh\n2\n4 2\n0 0 3 0 1 -1\n2 0 2 0 -1\n2 2 3 1 0 -1\n0 2 2 1 -1\n"
                  "3 0 1 2 1 -1 -1\n3 0 2 3 -1 0 -1\n"}),
            kJoined);
  EXPECT_EQ(Read({Square("1 3 1 2 3 2 0 0\n1 3 1 3 4 0 1 0\n")}), kJoined);
}

TEST(PolyanyaTest, RecordsMayWrap) {
  EXPECT_EQ(Read({"mesh 3 4 2 0 0 2 0 2 2 0 2 1 3\r\n1 2 3\r\n\r\n2 0 0 1\t3 1 3 4 0 1 0"}),
            kJoined);
}

TEST(PolyanyaTest, NegativeNeighbourIsBehindWall) {
  EXPECT_EQ(Read({Square("1 3 1 2 3 -2 0 0\n1 3 1 3 4 0 -1 0\n")}),
            "z up; (0,0,0)(2,0,0)(2,2,0); (0,0,0)(2,2,0)(0,2,0)");
}

TEST(PolyanyaTest, LeavesOutUnwalkablePolygons) {
  EXPECT_EQ(Read({Square("0 3 1 2 3 2 0 0\n1 3 1 3 4 0 1 0\n")}), "z up; (0,0,0)(2,2,0)(0,2,0)");
}

TEST(PolyanyaTest, NamesTheLineOfEachFault) {
  EXPECT_THAT(Read({"mesh\n1\n4 2\n"}), StartsWith("a: line 2: the format is \"1\""));
  EXPECT_THAT(Read({"mesh\n3\n4 2\n0,5 1\n"}), StartsWith("a: line 4: a vertex's x is \"0,5\""));
  EXPECT_THAT(Read({"mesh\n3\n4 2\nnan 1\n"}), StartsWith("a: line 4: vertex.x is nan"));
  EXPECT_THAT(Read({Square("1 3 1 2 5")}), StartsWith("a: line 8: a polygon's vertex is \"5\""));
  EXPECT_THAT(Read({Square("1 3 1 2 3 3")}), StartsWith("a: line 8: a polygon's neighbour is"));
  EXPECT_THAT(Read({Square("1 3 1 2 3 2 0 0\n")}), StartsWith("a: line 8: the file ends before"));
  EXPECT_THAT(Read({Square("1 4 1 3 2 4 0 0 0 0\n")}), HasSubstr("line 8: corners make a polygon"));
  EXPECT_THAT(Read({Square("1 3 1 2 3 2 0 0\n1 3 1 3 4 0 0 0\n")}),
              StartsWith("a: line 8: the polygon has the one on line 9 as a neighbour"));
  EXPECT_THAT(Read({Square("1 3 1 2 3 2 0 0\n1 3 1 3 4 0 1 0\n1")}),
              StartsWith("a: line 10: \"1\" follows the last of 2 polygons"));
}

TEST(PolyanyaTest, RefusesCountsPastTheLimits) {
  EXPECT_THAT(Read({"mesh\n3\n4 2000000000\n"}),
              StartsWith("RESOURCE_EXHAUSTED: a: line 3: 2000000000 polygons pass"));
}

}  // namespace
}  // namespace waypost::testing
