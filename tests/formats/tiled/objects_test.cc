// Walls and areas that are drawn as objects.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "tests/formats/reading.h"

namespace waypost::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

// Of 5 x 4 tiles, each 16 pixels square unless `attributes` say otherwise.
std::string XmlOfObjects(const std::string& objects,
                         const std::string& attributes = "tilewidth='16'",
                         const std::string& layers = "") {
  return "<map width='5' height='4' tileheight='16' " + attributes + ">" + layers +
         "<objectgroup name='Collisions'>" + objects + "</objectgroup></map>";
}

std::string JsonOfObjects(const std::string& objects) {
  return R"({"width": 5, "height": 4, "tilewidth": 16, "tileheight": 16, "layers": [{"objects": [)" +
         objects + R"(], "name": "Collisions", "type": "objectgroup"}]})";
}

void ExpectCells(const std::string& xml, const std::string& json, const std::string& cells) {
  EXPECT_EQ(Read({XmlOfObjects(xml)}), cells);
  EXPECT_EQ(Read({JsonOfObjects(json)}), cells);
}

TEST(TiledObjectsTest, EachFormHoldsTheCellsWhoseCentresAreInside) {
  ExpectCells("<object x='31' y='0' width='19' height='48'/>",
              R"({"x": 31, "y": 0, "width": 19, "height": 48, "properties": [{"x": 9}]})",
              "..#../..#../..#../.....");
  ExpectCells("<object x='0' y='0' width='64' height='64'><ellipse/></object>",
              R"({"ellipse": true, "width": 64, "height": 64})", ".##../####./####./.##..");
  ExpectCells("<object x='16' y='0'><polygon points='0,0 50,0 0,50'/></object>",
              R"({"x": 16, "polygon": [{"x": 0, "y": 0}, {"x": 50, "y": 0}, {"x": 0, "y": 50}]})",
              ".###./.##../.#.../.....");
  ExpectCells("<object gid='3' x='16' y='32' width='32' height='16'/>",
              R"({"gid": 3, "x": 16, "y": 32, "width": 32, "height": 16})",
              "...../.##../...../.....");
  ExpectCells("<object gid='3' x='16' y='32'/>", R"({"gid": 3, "x": 16, "y": 32})",
              "...../.#.../...../.....");
  ExpectCells("<object x='32' y='16' width='48' height='16' rotation='90'/>",
              R"({"x": 32, "y": 16, "width": 48, "height": 16, "rotation": 90})",
              "...../.#.../.#.../.#...");
}

TEST(TiledObjectsTest, WhatIsThinOrSmallLeavesNoGap) {
  ExpectCells("<object x='32' y='0'><polyline points='0,0 0,32 48,32'/></object>",
              R"({"x": 32, "polyline": [{"x": 0, "y": 0}, {"x": 0, "y": 32}, {"x": 48, "y": 32}]})",
              "..#../..#../..###/.....");
  ExpectCells("<object x='-9' y='26.5' width='200' height='2'/>",
              R"({"x": -9, "y": 26.5, "width": 200, "height": 2})", "...../#####/...../.....");
  ExpectCells("<object x='17' y='17' width='4' height='4'/>",
              R"({"x": 17, "y": 17, "width": 4, "height": 4})", "...../.#.../...../.....");
}

TEST(TiledObjectsTest, ALineOnABorderWarnsOfTheCellsThatItAloneBlocks) {
  const auto warnings_of = [](const std::string& objects) {
    std::vector<std::string> warnings;
    EXPECT_TRUE(ReadGraphFiles({{"a", XmlOfObjects(objects)}}, {}, {}, {}, &warnings).ok());
    return warnings;
  };
  const std::string rail = "<object x='32' y='16'><polyline points='0,0 0,48'/></object>";
  EXPECT_THAT(warnings_of(rail), ElementsAre(HasSubstr("tile 2,1 and 2 more; to choose, move")));
  EXPECT_THAT(warnings_of("<object x='16' y='48'><polyline points='0,0 16,0'/></object>"),
              ElementsAre(HasSubstr("for tile 1,3; to choose")));
  EXPECT_THAT(warnings_of(rail + "<object x='32' y='0' width='16' height='48'/>"),
              ElementsAre(HasSubstr("for tile 2,3; to choose")));
  EXPECT_THAT(warnings_of("<object x='30' y='16'><polyline points='0,0 0,48'/></object>"),
              ElementsAre());
}

TEST(TiledObjectsTest, CountBesideATileLayer) {
  const std::string tiles =
      "<layer name='collision'><data "
      "encoding='csv'>0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,1</data></layer>";
  EXPECT_EQ(
      Read({XmlOfObjects("<object x='32' width='16' height='48'/>", "tilewidth='16'", tiles)}),
      "..#../..#../..#../....#");
  EXPECT_EQ(Read({XmlOfObjects("")}), "...../...../...../.....");
}

TEST(TiledObjectsTest, LieOnTheGroundOfIsometricAndObliqueMaps) {
  for (const char* map : {"orientation='isometric' tilewidth='32'",
                          "orientation='oblique' tilewidth='16' skewx='8'"}) {
    EXPECT_EQ(Read({XmlOfObjects("<object x='16' y='32' width='32' height='16'/>", map)}),
              "...../...../.##../.....");
  }
}

TEST(TiledObjectsTest, ThoseLeftOutAreCountedInAWarning) {
  std::vector<std::string> warnings;
  const std::string file =
      XmlOfObjects("<object x='8' y='8'><point/></object><object template='a.tx' x='8' y='8'/>");
  EXPECT_EQ(Show(ReadGraphFiles({{"a", file}}, {}, {}, {}, &warnings)), "...../...../...../.....");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("2 of its objects are left out")));
  EXPECT_THAT(Read({XmlOfObjects("<object width='9' height='9'/>",
                                 "orientation='hexagonal' tilewidth='16'")}),
              HasSubstr("draw it in tiles"));
}

TEST(TiledObjectsTest, BadOnesAreRefusedOnlyInAChosenLayer) {
  for (const std::string bad :
       {"<object x='left' width='1' height='1'/>", "<object width='1e300' height='1'/>",
        "<object width='1' height='1' rotation='nan'/>",
        "<object><polygon points='0,0 5'/></object>"}) {
    EXPECT_THAT(Read({XmlOfObjects(bad)}), HasSubstr("layer \"Collisions\": object 1 has"));
    EXPECT_EQ(Read({XmlOfObjects("", "tilewidth='16'",
                                 "<objectgroup name='b'>" + bad + "</objectgroup>")}),
              "...../...../...../.....");
  }
  EXPECT_THAT(Read({XmlOfObjects("<object width='1' height='1'/>", "")}), HasSubstr("tilewidth"));
  UploadLimits limits;
  limits.graph.max_grid_cells = 20;
  EXPECT_THAT(Read({XmlOfObjects("<object width='80' height='64'/>")}, {}, limits),
              HasSubstr("too many cells"));
}

}  // namespace
}  // namespace waypost::testing
