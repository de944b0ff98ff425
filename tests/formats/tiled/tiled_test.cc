#include <gmock/gmock.h>
#include <google/protobuf/text_format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <numbers>
#include <string>
#include <variant>
#include <vector>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "tests/formats/reading.h"
#include "tests/formats/tiled/files.h"
#include "tests/support/public_data.h"

namespace waypost::testing {
namespace {

using ::testing::AllOf;
using ::testing::EndsWith;
using ::testing::HasSubstr;
using ::testing::StartsWith;

v1::FileOptions Options(const std::string& text) {
  v1::FileOptions options;
  EXPECT_TRUE(google::protobuf::TextFormat::ParseFromString(text, &options)) << text;
  return options;
}

// What a map gives, which must be the same in both forms and every layer format.
std::string ReadAlike(DrawnMap map, const std::string& options = "",
                      const UploadLimits& limits = {}) {
  std::string first = Read({Tmx(map)}, Options(options), limits);
  for (const LayerFormat& format : kLayerFormats) {
    map.format = format;
    for (const std::string& file : {Tmx(map), Tmj(map)}) {
      EXPECT_EQ(absl::StrReplaceAll(Read({file}, Options(options), limits), {{".tsj", ".tsx"}}),
                first)
          << file;
    }
  }
  return first;
}

// A map of 2 x 1 tiles.
std::string XmlWith(const std::string& content) {
  return "<map width='2' height='1'>\n" + content + "</map>";
}
std::string XmlData(const std::string& attributes, const std::string& cells) {
  return XmlWith("<layer name='collision'><data " + attributes + ">" + cells + "</data></layer>");
}
std::string XmlPacked(const std::string& compression, const std::string& packed) {
  return XmlData("encoding='base64' compression='" + compression + "'", absl::Base64Escape(packed));
}
std::string JsonLayer(const std::string& members) {
  return R"({"width": 2, "height": 1, "layers": [{"name": "collision", )" + members + "}]}";
}

std::string Repeat(const std::string& text, int times) {
  std::string all;
  for (int i = 0; i < times; ++i) all += text;
  return all;
}

TEST(TiledTest, TilesOfTheCollisionLayerBlock) {
  EXPECT_EQ(ReadAlike({{{"Ground", {"###", "###"}}, {"Collision", {".#.", "..#"}}}}), ".#./..#");
}

TEST(TiledTest, FlipFlagsNeitherHideNorMakeATile) {
  EXPECT_EQ(ReadAlike({{{"collision", {"Hf."}}}}), "#..");
}

TEST(TiledTest, ReadsLayersLargerThanAnInflatedPiece) {
  std::vector<std::string> rows(150, std::string(151, '.'));
  for (size_t y = 0; y < rows.size(); ++y) rows[y][y * 7 % 151] = '#';
  std::string expected;
  for (const std::string& row : rows) expected += (expected.empty() ? "" : "/") + row;
  EXPECT_EQ(ReadAlike({{{"collision", rows}}}), expected);
}

TEST(TiledTest, EveryCollisionLayerCountsInAnyCaseAndGroup) {
  EXPECT_EQ(ReadAlike({{{"COLLISIONS", {"#..."}},
                        {"town/inn/Collision", {".#.."}},
                        {"collision/trees", {"..#."}},
                        {"collision marks", {"...#"}}}}),
            "###.");
}

TEST(TiledTest, ChosenLayerReplacesTheDefault) {
  const DrawnMap map{{{"collision", {"#..."}},
                      {"a/Walls", {".#.."}},
                      {"b/Walls", {"..#."}},
                      {"b/walls", {"...#"}}}};
  EXPECT_EQ(ReadAlike(map, "collision_layer: 'Walls'"), ".##.");
  EXPECT_EQ(ReadAlike(map, "collision_layer: 'WALLS'"), ".###");
  EXPECT_EQ(ReadAlike(map, "collision_layer: 'b/Walls'"), "..#.");
  EXPECT_EQ(ReadAlike(map, "collision_layer: 'b'"), "..##");
}

TEST(TiledTest, MissingLayerIsRefusedWithTheListOfLayers) {
  const DrawnMap map{{{"Ground", {"#"}}, {"inn/Walls", {"#"}}}};
  EXPECT_EQ(
      ReadAlike(map),
      R"(a: no layer is named "collision" or "collisions"; the map's layers are "Ground", )"
      R"("inn" (group), "inn/Walls"; if its tilesets say what blocks, upload them too, such as )"
      R"("absent.tsx"; else name a property with collision_property, or rename the layer )"
      "whose tiles block, or choose it with collision_layer");
  EXPECT_THAT(ReadAlike(map, "collision_layer: 'Wals'"),
              StartsWith(R"(a: collision_layer names "Wals" but the map's layers are "Ground")"));
  EXPECT_THAT(Read({XmlWith(Repeat("<imagelayer name='sky'/>", 500))}), HasSubstr(" more; "));
}

TEST(TiledTest, CollisionLayerOfAnImageIsRefused) {
  for (const std::string& file :
       {XmlWith("<imagelayer name='collision'/>"), JsonLayer(R"("type": "imagelayer")")}) {
    EXPECT_THAT(Read({file}), StartsWith(R"(a: layer "collision" is not a tile layer)"));
  }
}

TEST(TiledTest, AreaLayersNameTheirAreasAndTheLaterWins) {
  const DrawnMap map{
      {{"collision", {"#...."}}, {"Mud", {".##.."}}, {"Road", {"..##."}}, {"Bog", {"....#"}}}};
  EXPECT_EQ(ReadAlike(map), "#....");
  EXPECT_EQ(ReadAlike(map, R"(area_layers { layer: "road" area: 2 }
                              area_layers { layer: "mud" area: 1 }
                              area_layers { layer: "bog" area: 1 })"),
            "#1121; area 2 Road; area 1 Mud");
  EXPECT_EQ(ReadAlike(map, "area_layers { layer: 'mud' area: 256 }"),
            "a: area_layers[0]: area is 256 but must be a number from 1 to 255");
  EXPECT_THAT(ReadAlike(map, "area_layers { layer: 'ice' area: 1 }"),
              StartsWith(R"(a: area_layers names "ice" but)"));
}

TEST(TiledTest, LongAreaNameIsCutBetweenCharacters) {
  const std::string name = "x" + Repeat("é", 40);
  EXPECT_EQ(ReadAlike({{{"collision", {"."}}, {name, {"#"}}}},
                      "area_layers { area: 1 layer: '" + name + "' }"),
            "1; area 1 x" + Repeat("é", 31));
}

TEST(TiledTest, InfiniteMapKeepsItsTileCoordinates) {
  const DrawnMap map{.layers = {{"collision", {"#.", ".#"}, -3, -1}, {"ground", {"#"}, 0, 1}},
                     .infinite = true};
  EXPECT_EQ(ReadAlike(map), "#.../.#../....; origin (-3,-1,0)");
  EXPECT_EQ(ReadAlike(map, "cell_size: 32 origin { x: 16 y: 16 }"),
            "#.../.#../....; size 32; origin (-80,-16,0)");
}

TEST(TiledTest, EmptyLayerOfInfiniteMapBlocksNothing) {
  EXPECT_EQ(Read({R"(<map infinite="1" width="9" height="9">
      <layer name="collision" width="9" height="9"><data encoding="csv"/></layer>
      <layer><data encoding="csv"><chunk x="0" y="0" width="2" height="1">1,1</chunk></data></layer>
    </map>)"}),
            "..");
}

TEST(TiledTest, IsometricMapIsAGrid) {
  EXPECT_EQ(
      ReadAlike({.layers = {{"collision", {".#"}}}, .settings = {{"orientation", "isometric"}}},
                "connectivity: CONNECTIVITY_FOUR_WAY"),
      ".#; four-way");
}

TEST(TiledTest, HexagonalMapIsAWaypointGraphInPixels) {
  const DrawnMap map{.layers = {{"collision", {"..", ".#"}}, {"mud", {"..", "#."}}},
                     .settings = {{"orientation", "hexagonal"}, {"hexsidelength", "16"}}};
  EXPECT_EQ(ReadAlike(map, "area_layers { layer: 'mud' area: 4 }"),
            "0(16,16,0) 1(48,16,0) 2(32,40,0); 0>2=1 area 4; 0>1=1; 1>2=1 area 4; 1>0=1; 2>0=1; "
            "2>1=1; area 4 mud");
}

TEST(TiledTest, HexagonsOfOddSizeLieWhereTiledDrawsThem) {
  const DrawnMap map{
      .layers = {{"collision", {"."}, 0, 100}},
      .settings = {{"orientation", "hexagonal"}, {"tileheight", "33"}, {"hexsidelength", "17"}},
      .infinite = true};
  EXPECT_EQ(ReadAlike(map), "0(16,2516.5,0)");
}

TEST(TiledTest, StaggeredMapCutsNoCorners) {
  DrawnMap map{.layers = {{"collision", {"#.", "..", "#."}}},
               .settings = {{"orientation", "staggered"}}};
  EXPECT_THAT(ReadAlike(map), AllOf(HasSubstr("1>5=1.414"), HasSubstr("2>3=1.414")));
  map.layers[0].rows[1] = ".#";
  EXPECT_EQ(ReadAlike(map), "1(48,16,0) 2(32,32,0) 5(48,48,0); 1>2=1; 2>1=1; 2>5=1; 5>2=1");
}

// Tiles are neighbours exactly if they touch on the screen.
void ExpectMovesBetweenTouchingTiles(const WaypointGraph& graph, bool hexagonal) {
  for (NodeId from = 0; from < graph.node_count(); ++from) {
    for (NodeId to = 0; to < graph.node_count(); ++to) {
      const double distance = Distance(graph.position(from), graph.position(to));
      const auto edges = graph.EdgesFrom(from);
      const auto edge = std::ranges::find(edges, to, &Edge::to);
      if (from != to && distance < (hexagonal ? 33 : 23)) {
        EXPECT_TRUE(edge != edges.end() && edge->cost == 1) << from << " to " << to;
      } else if (edge != edges.end()) {
        EXPECT_TRUE(!hexagonal && distance == 32 && edge->cost == std::numbers::sqrt2);
      }
    }
  }
}

TEST(TiledTest, EveryStaggerJoinsTilesThatTouch) {
  struct Stagger {
    const char* axis;
    const char* index;
    Point first_hexagon;  // Of tile -3,-2.
  };
  for (const auto& [axis, index, first_hexagon] : {Stagger{"y", "odd", {-80, -32}},
                                                   {"y", "even", {-64, -32}},
                                                   {"x", "odd", {-56, -32}},
                                                   {"x", "even", {-56, -48}}}) {
    for (const bool hexagonal : {true, false}) {
      SCOPED_TRACE(absl::StrCat(axis, " ", index, " ", hexagonal));
      const absl::StatusOr<Graph> graph =
          Load({Tmx({.layers = {{"collision", {".....", "..#..", ".....", "....."}, -3, -2}},
                     .settings = {{"orientation", hexagonal ? "hexagonal" : "staggered"},
                                  {"hexsidelength", "16"},
                                  {"staggeraxis", axis},
                                  {"staggerindex", index}},
                     .infinite = true})});
      ASSERT_EQ(graph.status(), absl::OkStatus());
      const auto& waypoints = std::get<WaypointGraph>(*graph);
      EXPECT_EQ(waypoints.node_count(), 19);
      EXPECT_TRUE(!hexagonal || waypoints.position(0) == first_hexagon);
      ExpectMovesBetweenTouchingTiles(waypoints, hexagonal);
    }
  }
}

TEST(TiledTest, ReadsWhatOtherToolsWrite) {
  EXPECT_EQ(Read({"<!-- <b> --><!DOCTYPE map SYSTEM 'map.dtd'>" +
                  XmlData("encoding='CSV'", "1,<!-- gap -->\r\n 0,")}),
            "#.");
  EXPECT_EQ(Read({JsonLayer(R"("data": [1.0, 0], "width": 2.0, "compression": "", "id": null)")}),
            "#.");
  EXPECT_EQ(Read({Utf16(u"\uFEFF<?xml version='1.0' encoding='UTF-16'?><map width='1' height='1'>"
                        u"<layer name='壁'><data><tile gid='1'/></data></layer></map>")},
                 Options("collision_layer: '壁'")),
            "#");
}

TEST(TiledTest, LayersWithinTilesetsAreNotTheMaps) {
  EXPECT_THAT(Read({XmlWith("<tileset><tile><objectgroup name='collision'/></tile></tileset>"
                            "<imagelayer name='sky'/>")}),
              HasSubstr(R"(layers are "sky" (image);)"));
  EXPECT_EQ(
      Read({R"({"tiledversion": "1.10", "tiles": [{"layers": [{}]}], "type": "tileset"})"}),
      "a is a Tiled tileset, which is only part of a graph; upload it together with a Tiled map");
}

TEST(TiledTest, LeavesOtherJsonToItsOwnReader) {
  EXPECT_EQ(Read({R"({"area_types": [{"id": 1, "name": "layers"}],
                      "grid": {"width": 1, "height": 1}})"}),
            ".; area 1 layers");
}

TEST(TiledTest, EntitiesAreNeitherOpenedNorExpanded) {
  const std::string map = XmlData("encoding='csv'", "&cells;");
  for (const char* entity : {"SYSTEM 'cells.csv'", "'1,0'"}) {
    EXPECT_THAT(Read({absl::StrCat("<!DOCTYPE map [<!ENTITY cells ", entity, ">]>", map)}),
                HasSubstr(R"(at 0,0, a tile id is "&cells;" but must be)"));
  }
}

TEST(TiledTest, DamagedCellsAreRefusedWithTheirPlace) {
  const std::string layer = R"(a: layer "collision": )";
  EXPECT_EQ(Read({XmlData("encoding='csv'", "1")}),
            layer + "the data has only 1 tiles but the size is 2 x 1; save the map again in Tiled");
  EXPECT_THAT(Read({JsonLayer(R"("data": [0, 0, 0])")}), HasSubstr("has more than 2 tiles"));
  EXPECT_THAT(Read({XmlData("encoding='csv'", "1,4294967296")}), StartsWith(layer + "at 1,0, a"));
  EXPECT_THAT(Read({XmlData("", "\n<tile gid='x'/>")}), StartsWith("a: line 3: a tile id is"));
  EXPECT_THAT(Read({JsonLayer(R"("data": [0, -1])")}), StartsWith("a: layers[0]: a tile id is"));
  EXPECT_THAT(Read({JsonLayer(R"("data": [[0, 1]])")}), HasSubstr("one flat list"));
  EXPECT_THAT(Read({JsonLayer(R"("chunks": [{}])")}), StartsWith("a: layers[0].chunks[0]: the"));
  EXPECT_THAT(Read({XmlData("encoding='base64'", "AA*A")}), HasSubstr("not valid base64"));
  EXPECT_THAT(Read({XmlPacked("", "123456789")}), HasSubstr("ends within a tile id"));
  EXPECT_THAT(Read({XmlData("encoding='hex'", "00")}), HasSubstr("must be csv or base64"));
  EXPECT_THAT(Read({XmlPacked("lzma", "12345678")}), HasSubstr("must be gzip, zlib, zstd"));
  EXPECT_THAT(Read({XmlData("encoding='csv'", "<chunk x='1' width='2' height='1'>0,0</chunk>")}),
              StartsWith(layer + "its 2 x 1 tiles at 1,0 do not fit the map's 2 x 1"));
  for (const std::string method : {"gzip", "zlib", "zstd"}) {
    const std::string packed = Compress("12345678", method);
    EXPECT_THAT(Read({XmlPacked(method, packed.substr(0, packed.size() - 1))}),
                StartsWith(absl::StrCat(layer, "the ", method, " data is cut short")));
    EXPECT_THAT(Read({XmlPacked(method, "12345678")}), HasSubstr("data is damaged"));
  }
}

TEST(TiledTest, DamagedMapsAreRefused) {
  EXPECT_THAT(Read({"<map\norientation='round'/>"}),
              StartsWith(R"(a: line 1: orientation is "round" but must be one of orthogonal,)"));
  EXPECT_THAT(Read({XmlWith("<layer></group>")}), StartsWith("a: line 2: the XML is damaged"));
  EXPECT_THAT(Read({XmlWith("") + XmlWith("")}), StartsWith("a: line 2: a second map starts"));
  EXPECT_THAT(Read({"{\"layers\": [\n1 2]}"}), StartsWith("a: line 2 is not valid JSON near"));
  EXPECT_THAT(Read({"{\"layers\": [\n1"}), StartsWith("a: the JSON is cut short at line 2"));
  EXPECT_THAT(Read({"<map><layer/></map>"}), HasSubstr("lacks a width or a height"));
  EXPECT_THAT(Read({"<map infinite='1'><layer/></map>"}), HasSubstr("has no tiles"));
  EXPECT_THAT(
      ReadAlike({.layers = {{"collision", {"#"}}}, .settings = {{"orientation", "hexagonal"}}}),
      StartsWith("a: every cell is blocked"));
}

TEST(TiledTest, MapCutAtAnyLengthIsRefused) {
  const DrawnMap map{{{"collision", {".#"}}, {"ground", {"##"}}}};
  for (const std::string& file : {Tmx(map), Tmj(map)}) {
    for (size_t size = 0; size <= file.find_last_of(">}"); ++size) {
      EXPECT_TRUE(absl::IsInvalidArgument(Load({file.substr(0, size)}).status())) << size;
    }
  }
}

TEST(TiledTest, InflatingStopsAtTheSizeOfTheLayer) {
  for (const char* method : {"gzip", "zlib", "zstd"}) {
    // The damage at the end is never reached.
    const std::string packed = Compress(std::string(1 << 22, '\0'), method) + "damage";
    EXPECT_THAT(Read({XmlPacked(method, packed)}), HasSubstr("has more than 2 tiles"));
  }
  const std::string frame_with_window_of_128_mib("\x28\xB5\x2F\xFD\x00\x88\x01\x00\x00", 9);
  EXPECT_THAT(Read({XmlPacked("zstd", frame_with_window_of_128_mib)}), HasSubstr("much memory"));
}

TEST(TiledTest, DepthIsCapped) {
  EXPECT_EQ(ReadAlike({{{Repeat("g/", 50) + "collision", {"#"}}}}), "#");
  const int depth = 200'000;
  EXPECT_THAT(Read({XmlWith(Repeat("<group>", depth) + Repeat("</group>", depth))}),
              StartsWith("a: line 2: elements nest more than 128 levels deep"));
  for (const char* opening : {"[", R"({"layers":[)"}) {
    EXPECT_THAT(Read({R"({"layers":[)" + Repeat(opening, depth)}),
                HasSubstr("brackets nest more than 128 levels deep"));
  }
}

TEST(TiledTest, LimitsAreCheckedBeforeCellsAreRead) {
  EXPECT_THAT(Read({"<map width='1000000' height='1000000'><layer name='collision'/></map>"}),
              AllOf(StartsWith("RESOURCE_EXHAUSTED: a: "), EndsWith("--max-grid-cells")));
  EXPECT_THAT(
      ReadAlike({.layers = {{"collision", {"#"}, -2'000'000'000}, {"b", {"#"}, 2'000'000'000}},
                 .infinite = true}),
      StartsWith("a: the chunks span 4000000001 x 1 tiles"));
  EXPECT_THAT(Read({XmlWith(Repeat("<layer/>", 10'001))}), HasSubstr("over 10000 layers"));
  EXPECT_THAT(Read({XmlWith(std::string((1 << 23) + 1, '<'))}), HasSubstr("tags and attributes"));

  UploadLimits limits;
  limits.graph.max_grid_cells = 2;
  EXPECT_THAT(Read({XmlWith(Repeat("<layer name='collision'/>", 17))}, {}, limits),
              HasSubstr("the chosen layers have over 32 cells in all"));
  const DrawnMap hexagons{.layers = {{"collision", {".."}}},
                          .settings = {{"orientation", "hexagonal"}}};
  limits.graph.max_edges = 1;
  EXPECT_THAT(ReadAlike(hexagons, "", limits), EndsWith("--max-edges"));
  limits.graph.max_nodes = 1;
  EXPECT_THAT(ReadAlike(hexagons, "", limits), EndsWith("--max-nodes"));
}

absl::StatusOr<Graph> LoadPublic(const std::string& name, const std::string& options = "") {
  return Load({ReadFile(PublicData() / "tiled" / name)}, Options(options));
}

// Such as "3 x 2 at 0,0 with 1 blocked".
std::string Summary(const absl::StatusOr<Graph>& graph) {
  if (!graph.ok()) return Show(graph);
  const auto& grid = std::get<Grid>(*graph);
  return absl::StrCat(grid.width(), " x ", grid.height(), " at ", grid.settings().origin.x, ",",
                      grid.settings().origin.y, " with ", grid.node_count() - grid.open_count(),
                      " blocked");
}

TEST(PublicTiledTest, AllEncodingsOfOneMapGiveTheSameGraph) {
  SKIP_WITHOUT_PUBLIC_DATA();
  const std::string layer = "collision_layer: 'Tile Layer 1'";
  const absl::StatusOr<Graph> csv = LoadPublic("tiled_csv.tmx", layer);
  EXPECT_EQ(Summary(csv), "100 x 100 at 0,0 with 161 blocked");
  for (const char* form : {"base64", "base64_gzip", "base64_zlib", "base64_zstandard"}) {
    EXPECT_EQ(Show(LoadPublic(absl::StrCat("tiled_", form, ".tmx"), layer)), Show(csv)) << form;
  }
  const absl::StatusOr<Graph> town = LoadPublic("009-1.2013-csv.tmx");
  EXPECT_EQ(Summary(town), "117 x 75 at 0,0 with 7398 blocked");
  EXPECT_EQ(Show(LoadPublic("009-1.2013-gzip.tmx")), Show(town));
}

TEST(PublicTiledTest, ReadsMapsAsTiledSavedThem) {
  SKIP_WITHOUT_PUBLIC_DATA();
  EXPECT_EQ(Summary(LoadPublic("009-1.tmx")), "117 x 75 at 0,0 with 7377 blocked");
  EXPECT_EQ(Summary(LoadPublic("office.tmj")), "31 x 21 at 0,0 with 285 blocked");
  // Despite its name, this is not the map of tiled_csv.tmx.
  EXPECT_EQ(Summary(LoadPublic("tiled_xml.tmx", "collision_layer: 'Tile Layer 1'")),
            "100 x 100 at 0,0 with 70 blocked");
  EXPECT_EQ(Show(LoadPublic("tiled_flipped.tmx", "collision_layer: 'Tile Layer 1'")), "##/##");
  EXPECT_EQ(Summary(LoadPublic("tiled_base64_zlib_infinite.tmx", "collision_layer: 'Ground'")),
            "64 x 64 at -32,0 with 273 blocked");
  EXPECT_THAT(Show(LoadPublic("tiled_group_layers.tmx")), HasSubstr(R"("group-2/group-3/tile-3")"));
}

}  // namespace
}  // namespace waypost::testing
