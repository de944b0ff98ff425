#include <gtest/gtest.h>

#include <algorithm>
#include <iterator>
#include <string>

#include "tests/formats/mesh_checks.h"
#include "tests/formats/reading.h"
#include "tests/support/public_data.h"

namespace waypost::testing {
namespace {

absl::StatusOr<Graph> LoadPublic(const std::string& path) {
  return Load({ReadFile(PublicData() / path)});
}

size_t OpenSides(const Mesh& mesh) {
  size_t open = 0;
  for (SideId id = 0; id < mesh.first_side(mesh.polygon_count()); ++id) {
    open += mesh.side(id).twin != kNoSide ? 1 : 0;
  }
  return open;
}

void ExpectSameNeighbours(const Graph& graph, const TileSet& set) {
  Neighbours differences;
  std::ranges::set_symmetric_difference(NeighboursOf(graph), NeighboursInDetour(set),
                                        std::inserter(differences, differences.end()));
  EXPECT_EQ(differences, Neighbours());
}

TEST(PublicMeshesTest, PolyanyaMeshesKeepEveryNeighbour) {
  SKIP_WITHOUT_PUBLIC_DATA();
  struct Expected {
    const char* path;
    PolygonId polygons;
    size_t open_sides;
  };
  for (const auto& [path, polygons, open_sides] : {Expected{"meshes/arena-merged.mesh", 55, 118},
                                                   {"meshes/aurora-merged.mesh", 19244, 38500},
                                                   {"meshes/scene_mp_2p_01.mesh", 3860, 8128}}) {
    const absl::StatusOr<Graph> graph = LoadPublic(path);
    ASSERT_EQ(graph.status(), absl::OkStatus()) << path;
    EXPECT_EQ(MeshOf(*graph)->polygon_count(), polygons) << path;
    EXPECT_EQ(OpenSides(*MeshOf(*graph)), open_sides) << path;
  }
}

TEST(PublicMeshesTest, TwinsWithNarrowAndWideReferencesAreEqual) {
  SKIP_WITHOUT_PUBLIC_DATA();
  const absl::StatusOr<Graph> wide = LoadPublic("detour/dungeon_all_tiles_navmesh.bin");
  ASSERT_EQ(wide.status(), absl::OkStatus());
  EXPECT_TRUE(Show(wide) == Show(LoadPublic("detour/dungeon_all_tiles_navmesh_32bit.bin")));
}

TEST(PublicMeshesTest, DetourSetsHaveTheNeighboursThatDetourFinds) {
  SKIP_WITHOUT_PUBLIC_DATA();
  for (const char* name : {"all_tiles_navmesh.bin", "dungeon_all_tiles_navmesh.bin",
                           "dungeon_all_tiles_navmesh_32bit.bin", "offmeshcons.bin"}) {
    SCOPED_TRACE(name);
    const std::string bytes = ReadFile(PublicData() / "detour" / name);
    const absl::StatusOr<Graph> graph = Load({bytes});
    ASSERT_EQ(graph.status(), absl::OkStatus());
    ExpectSameNeighbours(*graph, SplitDetourSet(bytes));
  }
}

TEST(PublicMeshesTest, BakedLevelsHaveTheNeighboursThatDetourFinds) {
  SKIP_WITHOUT_PUBLIC_DATA();
  for (const char* name : {"dungeon.obj", "nav_test.obj", "undulating.obj"}) {
    SCOPED_TRACE(name);
    const std::string obj = ReadFile(PublicData() / "levels" / name);
    const absl::StatusOr<Graph> graph = Load({obj});
    ASSERT_EQ(graph.status(), absl::OkStatus());
    const absl::StatusOr<TileSet> set = BakeLevel(obj);
    ASSERT_EQ(set.status(), absl::OkStatus());
    ExpectSameNeighbours(*graph, *set);
    EXPECT_TRUE(Read({WriteDetourSet(*set, References::k64Bit)}) == Show(graph));
    EXPECT_TRUE(Read({Exported(*graph)}) == Show(graph));
  }
}

TEST(PublicMeshesTest, DownloadsUploadAsEqualMeshes) {
  SKIP_WITHOUT_PUBLIC_DATA();
  for (const char* path :
       {"meshes/aurora-merged.mesh", "meshes/scene_mp_2p_01.mesh", "detour/all_tiles_navmesh.bin",
        "detour/dungeon_all_tiles_navmesh.bin", "detour/offmeshcons.bin"}) {
    const absl::StatusOr<Graph> graph = LoadPublic(path);
    ASSERT_EQ(graph.status(), absl::OkStatus()) << path;
    EXPECT_TRUE(Read({Exported(*graph)}) == Show(graph)) << path;
  }
}

}  // namespace
}  // namespace waypost::testing
