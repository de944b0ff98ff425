#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "tests/formats/mesh_checks.h"
#include "tests/formats/reading.h"
#include "tests/formats/square_tiles.h"

namespace waypost::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

absl::StatusOr<Graph> LoadAs(std::vector<GraphFile> files, v1::TileFlavour flavour) {
  v1::FileOptions options;
  options.set_flavour(flavour);
  return ReadGraphFiles(std::move(files), options, {});
}

class MmoFlavourTest : public ::testing::TestWithParam<v1::TileFlavour> {};

TEST_P(MmoFlavourTest, BakedLevelLoadsInGameAxes) {
  // A floor that the game has at x -9000 to -8970, y 100 to 160 and z 40.
  const absl::StatusOr<TileSet> set =
      BakeLevel("v 100 40 -9000\nv 100 40 -8970\nv 160 40 -8970\nv 160 40 -9000\nf 1 2 3 4");
  ASSERT_EQ(set.status(), absl::OkStatus());
  std::vector<GraphFile> files = WriteMmoFiles(*set, GetParam(), [](const Point& centre) {
    return centre.y < 119 ? Terrain::kGround : centre.y < 138 ? Terrain::kWater : Terrain::kMagma;
  });
  const absl::StatusOr<Graph> graph = LoadAs(files, GetParam());
  ASSERT_EQ(graph.status(), absl::OkStatus());
  EXPECT_EQ(NeighboursOf(*graph), NeighboursInDetour(*set));

  const auto& world = std::get<Navmesh>(*graph);
  const Mesh& mesh = world.mesh();
  EXPECT_EQ(mesh.up_axis(), UpAxis::kZ);
  const auto describe = [&](const Point& point) -> std::string {
    const auto found = mesh.Nearest(mesh.ToSpot(point), 0.5, [](PolygonId) { return true; });
    if (!found) return "off the mesh";
    const PolygonTraits state = world.state(found->polygon).traits;
    const auto& types = world.area_table().described();
    return std::ranges::find(types, state.area, &AreaType::id)->name +
           (state.needs == kSwim ? ", swum" : "");
  };
  EXPECT_EQ(describe({-8990, 110, 40}), "ground");
  EXPECT_EQ(describe({-8990, 130, 40}), "water, swum");
  EXPECT_THAT(describe({-8990, 150, 40}), ::testing::MatchesRegex("magma( or slime)?, swum"));
  EXPECT_EQ(describe({110, 40, -8990}), "off the mesh");

  std::ranges::reverse(files);
  EXPECT_EQ(Show(LoadAs(files, GetParam())), Show(graph));
}

TEST_P(MmoFlavourTest, EachCutOfEachFileIsRefused) {
  const std::vector<GraphFile> whole = WriteMmoFiles(SquareTiles({{}}), GetParam());
  for (size_t file = 0; file < whole.size(); ++file) {
    for (size_t size = 0; size < whole[file].bytes.size(); ++size) {
      std::vector<GraphFile> files = whole;
      files[file].bytes.resize(size);
      EXPECT_THAT(Show(LoadAs(files, GetParam())), HasSubstr(files[file].name)) << size;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(All, MmoFlavourTest,
                         ::testing::Values(v1::TILE_FLAVOUR_TRINITYCORE,
                                           v1::TILE_FLAVOUR_AZEROTHCORE, v1::TILE_FLAVOUR_CMANGOS,
                                           v1::TILE_FLAVOUR_CMANGOS_OLD, v1::TILE_FLAVOUR_VMANGOS));

constexpr v1::TileFlavour kTrinity = v1::TILE_FLAVOUR_TRINITYCORE;
constexpr v1::TileFlavour kAzeroth = v1::TILE_FLAVOUR_AZEROTHCORE;

TEST(MmoTilesTest, TakesAContinentAndNoMore) {
  std::vector<SquareTile> squares;
  for (int i = 0; i < 64 * 64; ++i) squares.push_back({.column = i % 64, .row = i / 64});
  std::vector<GraphFile> files = WriteMmoFiles(SquareTiles(squares), kTrinity);
  const absl::StatusOr<Graph> graph = LoadAs(files, kTrinity);
  ASSERT_EQ(graph.status(), absl::OkStatus());
  EXPECT_EQ(NeighboursOf(*graph).size(), 2 * 64 * 63);
  files.push_back(files.back());
  EXPECT_THAT(Show(LoadAs(files, kTrinity)), StartsWith("000.mmap: the .mmap comes with 4097"));
}

TEST(MmoTilesTest, LinkWithEveryFlagIsForEveryAgent) {
  const TileSet set = SquareTiles({{.link = SquareLink{{2, 0, 3}, {8, 0, 3}}}});
  std::vector<GraphFile> files = WriteMmoFiles(set, kAzeroth);
  constexpr size_t kLinkPolygon =
      56 + sizeof(dtMeshHeader) + sizeof(float) * 3 * 6 + sizeof(dtPoly);
  files[1].bytes[kLinkPolygon + offsetof(dtPoly, flags)] = '\xFF';
  EXPECT_THAT(Show(LoadAs(files, kAzeroth)), HasSubstr("; (3,2,0)>(3,8,0)=6 area 1; area"));
}

TEST(MmoTilesTest, SkipsTheLinksListedInTheMap) {
  std::vector<GraphFile> files = WriteMmoFiles(SquareTiles({{}}), kTrinity);
  files[0].bytes[36] = 2;
  files[0].bytes.append(88, '\0');
  EXPECT_EQ(LoadAs(files, kTrinity).status(), absl::OkStatus());
}

TEST(MmoTilesTest, NeedsTheRightFlavour) {
  const TileSet set = SquareTiles({{}});
  EXPECT_THAT(Show(LoadAs(WriteMmoFiles(set, kTrinity), v1::TILE_FLAVOUR_UNSPECIFIED)),
              HasSubstr("set file_options.flavour to the project"));
  EXPECT_THAT(Show(LoadAs(WriteMmoFiles(set, kTrinity), kAzeroth)),
              HasSubstr("flavour to TrinityCore or CMaNGOS"));
  EXPECT_THAT(Show(LoadAs(WriteMmoFiles(set, kAzeroth), kTrinity)),
              HasSubstr("flavour to AzerothCore or old CMaNGOS"));
}

// Two tiles, whose polygons have these areas and flags.
std::string ReadMarked(v1::TileFlavour flavour,
                       const std::array<std::pair<uint8_t, uint16_t>, 2>& marks) {
  std::vector<GraphFile> files = WriteMmoFiles(SquareTiles({{}, {.column = 1}}), kTrinity);
  constexpr size_t kPolygon = 20 + sizeof(dtMeshHeader) + sizeof(float) * 3 * 4;
  for (size_t i = 0; i < marks.size(); ++i) {
    files[i + 1].bytes[kPolygon + offsetof(dtPoly, areaAndtype)] =
        static_cast<char>(marks[i].first);
    files[i + 1].bytes[kPolygon + offsetof(dtPoly, flags)] = static_cast<char>(marks[i].second);
  }
  return Show(LoadAs(files, flavour));
}

TEST(MmoTilesTest, FlagsMeanWhatTheirAreasSayOrAreRefused) {
  EXPECT_THAT(ReadMarked(kTrinity, {{{63, 1}, {62, 2}}}), HasSubstr("area 62 needs 1"));
  EXPECT_THAT(ReadMarked(kTrinity, {{{11, 1}, {10, 2}}}), HasSubstr("area 10;"));
  EXPECT_THAT(ReadMarked(v1::TILE_FLAVOUR_VMANGOS, {{{3, 17}, {5, 9}}}),
              ::testing::Not(HasSubstr("needs")));
  EXPECT_THAT(ReadMarked(kAzeroth, {{{1, 1}, {6, 8}}}), HasSubstr("area 6 needs 1"));
  EXPECT_THAT(ReadMarked(kTrinity, {{{11, 1}, {40, 0}}}), HasSubstr("area 40 blocked"));
  EXPECT_THAT(ReadMarked(v1::TILE_FLAVOUR_CMANGOS, {{{63, 1}, {62, 2}}}),
              ::testing::EndsWith("flavour to TrinityCore"));
  EXPECT_THAT(ReadMarked(kTrinity, {{{11, 1}, {9, 2}}}),
              HasSubstr("area 9 with flags 2, and the tiles fit no known flavour"));
  EXPECT_THAT(ReadMarked(kTrinity, {{{11, 1}, {62, 2}}}), HasSubstr("fit no known flavour"));
}

TEST(MmoTilesTest, NamesATileOfVersionSix) {
  std::vector<GraphFile> files = WriteMmoFiles(SquareTiles({{}}), kTrinity);
  files[1].bytes[4] = files[1].bytes[20 + offsetof(dtMeshHeader, version)] = 6;
  EXPECT_THAT(Show(LoadAs(files, kTrinity)),
              StartsWith("0000000.mmtile: the tile has Detour's version 6"));
}

TEST(MmoTilesTest, AChildMapFallsBackOnItsParentsTiles) {
  const std::vector<GraphFile> parent =
      WriteMmoFiles(SquareTiles({{}, {.column = 1}, {.column = 2}}), kTrinity);
  const std::vector<GraphFile> whole =
      WriteMmoFiles(SquareTiles({{}, {.column = 1, .height = 1}, {.column = 2}}), kTrinity);
  const std::string expected = Show(LoadAs(whole, kTrinity));
  std::vector<GraphFile> files{parent[1],
                               parent[2],
                               {"654.mmap", parent[0].bytes},
                               {"6540001.mmtile", whole[2].bytes},
                               parent[3]};
  EXPECT_EQ(Show(LoadAs(files, kTrinity)), expected);
  files.insert(files.begin(), parent[0]);
  EXPECT_EQ(Show(LoadAs(files, kTrinity)), expected);
  EXPECT_THAT(Show(LoadAs(files, v1::TILE_FLAVOUR_CMANGOS)),
              HasSubstr("two .mmap files do not make one graph"));
}

TEST(MmoTilesTest, NeedsTheFilesOfOneMap) {
  TileSet set = SquareTiles({{}, {.column = 1}});
  const std::vector<GraphFile> files = WriteMmoFiles(set, kTrinity);
  const auto read = [](std::vector<GraphFile> some) {
    return Show(LoadAs(std::move(some), kTrinity));
  };
  EXPECT_THAT(read({files[0]}), StartsWith("000.mmap: the .mmap comes with 0 tiles"));
  EXPECT_THAT(read({files[1], files[2]}),
              StartsWith("0000000.mmtile is an MMO server's .mmtile, which is only part"));
  EXPECT_THAT(read({files[0], files[1], files[0]}), HasSubstr("do not make one graph"));
  EXPECT_THAT(read({files[0], files[1], files[1]}), StartsWith("0000000.mmtile: another tile"));
  set.params.orig[0] = 30;
  EXPECT_THAT(read(WriteMmoFiles(set, kTrinity)),
              StartsWith("0000000.mmtile: the tile is not where the .mmap puts"));
}

}  // namespace
}  // namespace waypost::testing
