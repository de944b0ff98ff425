// Walls that properties and the collision shapes of tilesets tell.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "tests/formats/reading.h"

namespace waypost::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

// Tile 0 collides, 1 is said not to, and 2 is water.
constexpr char kMarkedTsx[] = R"(<tileset name="t" tilewidth="16" tileheight="16">
 <tile id="0"><properties><property name="collides" type="bool" value="true"/></properties></tile>
 <tile id="1"><properties><property name="collides" type="bool" value="false"/></properties></tile>
 <tile id="2" type="Water"/></tileset>)";
constexpr char kMarkedTsj[] = R"({"tiles": [
 {"properties": [{"name": "collides", "type": "bool", "value": true}], "id": 0},
 {"id": 1, "properties": [{"value": false, "name": "collides"}]},
 {"id": 2, "class": "Water"}], "type": "tileset", "tiledversion": "1.9"})";
constexpr char kMarkedOldTsj[] = R"({"tiles": {"2": {"type": "Water"}},
 "tileproperties": {"0": {"collides": true}, "1": {"collides": "false"}}})";
// A picture of 3 x 2 cells, whose shape is in the top left one.
constexpr char kTreeTsx[] = R"(<tileset tilewidth="48" tileheight="32">
 <tile id="0"><objectgroup><object x="2" y="2" width="12" height="12"/></objectgroup></tile></tileset>)";
constexpr char kTreeTsj[] = R"({"tiles": [{"id": 0, "imagewidth": 48, "imageheight": 32,
 "objectgroup": {"objects": [{"x": 2, "y": 2, "width": 12, "height": 12}]}}], "tilewidth": 99})";

// Of 4 x 3 cells. Tile 0 of the tileset has the id 5.
std::string MapWith(const std::string& ids, const std::string& more = "") {
  return R"(<map width="4" height="3" tilewidth="16" tileheight="16">
    <tileset firstgid="1" tilewidth="16" tileheight="16"/><tileset firstgid="5" source="../sets/T.tsx"/>
    <layer name="ground"><data encoding="csv">)" +
         ids + "</data></layer>" + more + "</map>";
}
constexpr char kEachTile[] = "5,6,7,1, 0,0,0,0, 0,0,0,2147483653";
constexpr char kNoTile[] = "0,0,0,0, 0,0,0,0, 0,0,0,0";

struct Reading {
  std::string cells;
  std::vector<std::string> warnings;
};

Reading ReadWith(const std::string& map, const std::string& tileset,
                 const std::string& property = "", bool shapes = false) {
  v1::FileOptions options;
  options.set_collision_property(property);
  options.set_collision_shapes(shapes);
  std::vector<GraphFile> files{{"tiles.png", "\x89PNG"}, {"map", map}};
  if (!tileset.empty()) files.push_back({tileset.starts_with('<') ? "t.tsx" : "t.json", tileset});
  Reading reading;
  reading.cells = Show(ReadGraphFiles(files, options, {}, {}, &reading.warnings));
  return reading;
}

TEST(TilesetsTest, APropertyBlocksItsTilesInEachFormOfTileset) {
  for (const char* tileset : {kMarkedTsx, kMarkedTsj, kMarkedOldTsj}) {
    const Reading named = ReadWith(MapWith(kEachTile), tileset, "collides");
    EXPECT_EQ(named.cells, "#.../..../...#");
    EXPECT_THAT(named.warnings, IsEmpty());
    EXPECT_EQ(ReadWith(MapWith(kEachTile), tileset, "class=water").cells, "..#./..../....");
    const Reading guessed = ReadWith(MapWith(kEachTile), tileset);
    EXPECT_EQ(guessed.cells, named.cells);
    EXPECT_THAT(guessed.warnings,
                ElementsAre(HasSubstr("what blocks is the property \"collides\"")));
  }
  const std::string embedded = R"({"width": 3, "height": 1, "layers": [{"data": [1, 2, 3]}],
      "tilesets": [{"firstgid": 2, )" +
                               std::string(kMarkedTsj + 1) + "]}";
  EXPECT_EQ(ReadWith(embedded, "", "collides").cells, ".#.");
}

TEST(TilesetsTest, APropertyBlocksLayersAndObjectsToo) {
  const std::string mark = R"(<properties><property name="solid" value="1"/></properties>)";
  const std::string layers =
      "<group>" + mark +
      R"(<layer><data encoding="csv">0,0,0,1,0,0,0,0,0,0,0,0</data></layer></group>
      <objectgroup><object width="16" height="16"/><object y="16" width="32" height="16">)" +
      mark + "</object></objectgroup>";
  EXPECT_EQ(ReadWith(MapWith(kNoTile, layers), "", "solid").cells, "...#/##../....");
  EXPECT_EQ(ReadWith(R"({"width": 2, "height": 1, "tilewidth": 8, "tileheight": 8, "layers": [
      {"data": [0, 1], "properties": [{"name": "solid", "value": true}]},
      {"type": "objectgroup", "objects": [{"width": 8, "height": 8}]}]})",
                     "", "solid")
                .cells,
            ".#");
  const std::string crate =
      R"(<objectgroup><object gid="5" x="16" y="32" width="32" height="16"/></objectgroup>)";
  EXPECT_EQ(ReadWith(MapWith(kNoTile, crate), kMarkedTsx, "collides").cells, "..../.##./....");
}

TEST(TilesetsTest, ShapesLieWhereTheirPicturesAreDrawn) {
  for (const char* tileset : {kTreeTsx, kTreeTsj}) {
    const auto placed = [&](uint32_t flips) {
      return ReadWith(MapWith("0,0,0,0, 0,0,0,0, 0," + std::to_string(5 | flips << 29) + ",0,0"),
                      tileset)
          .cells;
    };
    EXPECT_EQ(placed(0), "..../.#../....");
    EXPECT_EQ(placed(4), "..../...#/....");
    EXPECT_EQ(placed(2), "..../..../.#..");
    // Turned clockwise, it is 2 x 3 cells with the shape at its top right.
    EXPECT_EQ(placed(5), "..#./..../....");
    const std::string halved =
        R"(<objectgroup><object gid="5" x="32" y="48" width="24" height="16"/></objectgroup>)";
    EXPECT_EQ(ReadWith(MapWith(kNoTile, halved), tileset).cells, "..../..../..#.");
  }
}

TEST(TilesetsTest, BesideACollisionLayerTheyCountOnlyIfAsked) {
  const std::string map = MapWith(
      "0,0,0,0, 5,0,0,0, 0,0,0,0",
      R"(<objectgroup name="collision"><object x="48" width="16" height="16"/></objectgroup>)");
  const Reading plain = ReadWith(map, kTreeTsx);
  EXPECT_EQ(plain.cells, "...#/..../....");
  EXPECT_THAT(plain.warnings, ElementsAre(HasSubstr("set file_options.collision_shapes")));
  EXPECT_EQ(ReadWith(map, kTreeTsx, "", true).cells, "#..#/..../....");
  EXPECT_THAT(ReadWith(map, kMarkedTsx).warnings, ElementsAre(HasSubstr("collision_property")));
  EXPECT_EQ(ReadWith(map, kMarkedTsx, "collides").cells, "...#/#.../....");
  EXPECT_EQ(ReadWith(map, "").cells, plain.cells);
}

TEST(TilesetsTest, RefusalsSayWhatIsMissing) {
  EXPECT_THAT(ReadWith(MapWith(kEachTile), "", "collides").cells,
              HasSubstr("described in \"T.tsx\"; upload its tilesets"));
  EXPECT_THAT(ReadWith(MapWith(kEachTile), "").cells,
              HasSubstr("upload them too, such as \"T.tsx\""));
  EXPECT_THAT(ReadWith(MapWith(kEachTile), kMarkedTsx, "colides").cells,
              HasSubstr("the properties that are set are \"class\", \"collides\""));
  EXPECT_THAT(
      ReadWith(MapWith(kEachTile, R"(<tileset firstgid="9" source="t.tsx"/>)"), kMarkedTsx).cells,
      HasSubstr("two tilesets are named like"));
  EXPECT_THAT(Read({kMarkedTsj}), HasSubstr("is a Tiled tileset, which is only part"));
  EXPECT_THAT(ReadWith(MapWith(kEachTile), "<tileset><tile>").cells, HasSubstr("t.tsx: line 1"));
}

}  // namespace
}  // namespace waypost::testing
