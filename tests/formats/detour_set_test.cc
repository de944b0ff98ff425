#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <array>
#include <cstddef>
#include <cstring>
#include <limits>
#include <string>

#include "tests/formats/mesh_checks.h"
#include "tests/formats/reading.h"
#include "tests/formats/square_tiles.h"

namespace waypost::testing {
namespace {

using ::testing::EndsWith;
using ::testing::HasSubstr;
using ::testing::Not;
using ::testing::StartsWith;

std::string ReadSquares(const std::vector<SquareTile>& squares) {
  return Read({WriteDetourSet(SquareTiles(squares))});
}

void ExpectNeighbours(const std::vector<SquareTile>& squares, const Neighbours& expected) {
  const TileSet set = SquareTiles(squares);
  const absl::StatusOr<Graph> graph = Load({WriteDetourSet(set)});
  ASSERT_EQ(graph.status(), absl::OkStatus());
  EXPECT_EQ(NeighboursOf(*graph), expected);
  EXPECT_EQ(NeighboursInDetour(set), expected);
}

TEST(DetourSetTest, ReadsReferencesOfBothWidths) {
  const TileSet set = SquareTiles({{.height = 2, .area = 7}});
  for (const References references : {References::k32Bit, References::k64Bit}) {
    EXPECT_EQ(Read({WriteDetourSet(set, references)}),
              "y up; (0,2,0)(0,2,10)(10,2,10)(10,2,0) detail "
              "(0,2,0)(0,2,10)(10,2,10)(0,2,0)(10,2,10)(10,2,0) area 7");
  }
}

TEST(DetourSetTest, FlagsMeanWhatTheyDoInTheDemo) {
  EXPECT_THAT(ReadSquares({{.flags = 2}}), EndsWith(") needs 1"));
  EXPECT_THAT(ReadSquares({{.flags = 1 | 4}}), EndsWith(") needs 64"));
  EXPECT_THAT(ReadSquares({{.flags = 8}}), EndsWith(") needs 8"));
  EXPECT_THAT(ReadSquares({{.flags = 1 | 16}}), EndsWith(") blocked"));
  EXPECT_THAT(ReadSquares({{.flags = 0}}), EndsWith(") blocked"));
  EXPECT_EQ(ReadSquares({{.flags = 0x100}}), ReadSquares({{}}));
}

TEST(DetourSetTest, JoinsTilesAsDetourDoes) {
  ExpectNeighbours({{}, {.column = 1}, {.row = 1}, {.column = -1}, {.column = 2, .row = 1}},
                   {{0, 1}, {0, 2}, {0, 3}});
  // A step of twice the climb is the most.
  ExpectNeighbours({{}, {.column = 1, .height = 2}, {.row = 1, .height = 3}}, {{0, 1}});
  // One side meets two.
  ExpectNeighbours({{}, {.column = 1, .max_z = 4}, {.column = 1, .layer = 1, .min_z = 6}},
                   {{0, 1}, {0, 2}});
  ExpectNeighbours({{.max_z = 5}, {.column = 1, .min_z = 5}}, {});
  ExpectNeighbours({{}, {.column = 1, .min_x = 1}}, {});
  ExpectNeighbours({{.max_x = 5}, {.layer = 1, .min_x = 5}}, {{0, 1}});
}

TEST(DetourSetTest, NearerOfTwoFloorsTakesTheBorder) {
  const absl::StatusOr<Graph> graph = Load({WriteDetourSet(
      SquareTiles({{.height = 2}, {.column = 1}, {.column = 1, .layer = 1, .height = 3}}))});
  ASSERT_EQ(graph.status(), absl::OkStatus());
  EXPECT_EQ(NeighboursOf(*graph), (Neighbours{{0, 2}}));
}

TEST(DetourSetTest, SecondFloorWithinTheClimbBranches) {
  const std::vector<SquareTile> squares{
      {.height = 1}, {.column = 1}, {.column = 1, .layer = 1, .height = 1}};
  ExpectNeighbours(squares, {{0, 1}, {0, 2}});
  EXPECT_THAT(ReadSquares(squares), HasSubstr("(10,1,10)2(10,1,0) branch 1 "));
}

TEST(DetourSetTest, FartherFloorGetsWhatTheNearerLeaves) {
  ExpectNeighbours(
      {{.height = 2}, {.column = 1}, {.column = 1, .layer = 1, .height = 2, .max_z = 4}},
      {{0, 1}, {0, 2}});
}

TEST(DetourSetTest, RecordsItsTiles) {
  const absl::StatusOr<Graph> graph =
      Load({WriteDetourSet(SquareTiles({{.row = 2}, {.column = -1, .layer = 3}}))});
  ASSERT_EQ(graph.status(), absl::OkStatus());
  std::string shown;
  for (const auto& [column, row, layer, climb, first] : MeshOf(*graph)->content().tiles) {
    absl::StrAppend(&shown, column, ",", row, ",", layer, " climbs ", climb, " from ", first, "; ");
  }
  EXPECT_EQ(shown, "0,2,0 climbs 1 from 0; -1,0,3 climbs 1 from 1; ");
}

TEST(DetourSetTest, ClosesASeamThatRoundingLeftBetweenTiles) {
  TileSet set = SquareTiles({{}, {.column = 1, .min_z = 2, .max_z = 7}});
  const float border = 10.0013F;
  for (const size_t vertex : {0U, 1U}) {
    std::memcpy(&set.tiles[1][sizeof(dtMeshHeader) + 3 * sizeof(float) * vertex], &border,
                sizeof(border));
  }
  const absl::StatusOr<Graph> graph = Load({WriteDetourSet(set)});
  ASSERT_EQ(graph.status(), absl::OkStatus());
  EXPECT_EQ(NeighboursOf(*graph), (Neighbours{{0, 1}}));
  EXPECT_TRUE(IsWatertight(*MeshOf(*graph)));
  EXPECT_EQ(Read({Exported(*graph)}), Show(graph));
}

TEST(DetourSetTest, WeldsOnRequest) {
  const std::string bytes = WriteDetourSet(SquareTiles({{}, {.column = 1, .min_x = 1}}));
  v1::FileOptions options;
  options.set_weld_distance(1.5);
  const absl::StatusOr<Graph> graph = Load({bytes}, options);
  ASSERT_EQ(graph.status(), absl::OkStatus());
  EXPECT_EQ(NeighboursOf(*graph), (Neighbours{{0, 1}}));
  EXPECT_EQ(Read({Exported(*graph)}), Show(graph));
}

TEST(DetourSetTest, ConcavePolygonBecomesTrianglesThatKeepItsNeighbours) {
  TileSet set = SquareTiles({{}, {.column = -1}, {.row = -1}});
  const std::array<float, 3> dent{3, 0, 3};
  std::memcpy(&set.tiles[0][sizeof(dtMeshHeader) + 2 * sizeof(dent)], dent.data(), sizeof(dent));
  const absl::StatusOr<Graph> graph = Load({WriteDetourSet(set)});
  ASSERT_EQ(graph.status(), absl::OkStatus());
  EXPECT_EQ(NeighboursOf(*graph), (Neighbours{{0, 1}, {0, 2}, {1, 3}}));
}

TEST(DetourSetTest, LinksReachAnyTile) {
  const auto read = [](const SquareLink& link) {
    return ReadSquares({{.link = link}, {.column = 4}});
  };
  EXPECT_THAT(read({{5, 0, 5}, {45, 1, 5}}), EndsWith("); (5,0,5)>(45,0,5)=40 area 5 needs 8"));
  EXPECT_THAT(read({{5, 0, 5}, {45, 0, 5}, true, 1}),
              EndsWith("; (5,0,5)>(45,0,5)=40 area 5; (45,0,5)>(5,0,5)=40 area 5"));
  EXPECT_THAT(read({{5, 0, 5}, {25, 0, 5}}), AllOf(StartsWith("y up"), Not(HasSubstr(">"))));
  EXPECT_THAT(read({{5, 0, 5}, {45, 0, 5}, true, 16}),
              AllOf(StartsWith("y up"), Not(HasSubstr(">"))));
}

template <typename T>
std::string ReadPatched(size_t offset, T value) {
  TileSet set = SquareTiles({{.link = SquareLink{{2, 0, 2}, {8, 0, 8}}}});
  std::memcpy(&set.tiles[0][offset], &value, sizeof(value));
  return Read({WriteDetourSet(set)});
}

TEST(DetourSetTest, ChecksEachCountAndIndex) {
  const std::string tile = SquareTiles({{.link = SquareLink{{2, 0, 2}, {8, 0, 8}}}}).tiles[0];
  constexpr size_t kVertices = sizeof(dtMeshHeader);
  constexpr size_t kPolygon = kVertices + sizeof(float) * 3 * 6;
  const size_t link = tile.size() - sizeof(dtOffMeshConnection);
  const size_t triangles = link - 8;
  const size_t detail = triangles - sizeof(dtPolyDetail);

  EXPECT_THAT(ReadPatched(offsetof(dtMeshHeader, version), 6),
              StartsWith("a: tile 0 at byte 40: the tile has Detour's version 6"));
  EXPECT_THAT(ReadPatched(offsetof(dtMeshHeader, vertCount), -1), HasSubstr("negative count"));
  EXPECT_THAT(ReadPatched(offsetof(dtMeshHeader, vertCount), 1 << 30), HasSubstr("counts need"));
  EXPECT_THAT(ReadPatched(offsetof(dtMeshHeader, offMeshBase), 2), HasSubstr("its total of 2"));
  EXPECT_THAT(ReadPatched(kVertices, std::numeric_limits<float>::infinity()),
              HasSubstr("polygon 0: corners.x is inf"));
  EXPECT_THAT(ReadPatched(kPolygon + offsetof(dtPoly, vertCount), uint8_t{7}),
              HasSubstr("polygon 0: it has 7 corners"));
  EXPECT_THAT(ReadPatched(kPolygon + offsetof(dtPoly, verts), uint16_t{6}),
              HasSubstr("names vertex 6 but the tile has 6"));
  EXPECT_THAT(ReadPatched(kPolygon + offsetof(dtPoly, neis), uint16_t{2}),
              HasSubstr("names neighbour 1"));
  EXPECT_THAT(ReadPatched(kPolygon + offsetof(dtPoly, neis), uint16_t{1}),
              HasSubstr("share no side"));
  EXPECT_THAT(ReadPatched(detail + offsetof(dtPolyDetail, triBase), ~0U),
              HasSubstr("names detail triangle 4294967295"));
  EXPECT_THAT(ReadPatched(triangles, uint8_t{4}), HasSubstr("its detail names point 4"));
  EXPECT_THAT(ReadPatched(link + offsetof(dtOffMeshConnection, poly), uint16_t{2}),
              HasSubstr("off-mesh link 0: it names polygon 2"));
}

TEST(DetourSetTest, RefusesWhatIsNotOneSet) {
  const std::string bytes = WriteDetourSet(SquareTiles({{}}));
  EXPECT_THAT(ReadSquares({{}, {}}), HasSubstr("another tile is also at column 0, row 0, layer 0"));
  EXPECT_EQ(ReadSquares({}), "a: the navmesh has no polygons");
  EXPECT_THAT(Read({bytes + "abc"}), StartsWith("a: 3 bytes follow the last of 1 tiles"));
  EXPECT_THAT(Read({"TESM\x02" + bytes.substr(5)}), HasSubstr("has version 2"));
  EXPECT_THAT(Read({"TEST" + bytes.substr(4)}), HasSubstr("a Detour tile cache"));
  EXPECT_THAT(Read({bytes.substr(48)}), HasSubstr("a bare Detour tile"));
}

}  // namespace
}  // namespace waypost::testing
