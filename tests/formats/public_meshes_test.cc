#include <gtest/gtest.h>

#include <algorithm>
#include <iterator>
#include <string>
#include <vector>

#include "server/formats/navmesh/detour_tile.h"
#include "server/graph/navmesh/builder/polygon_shape.h"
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

// Gives each polygon of the tiles the id of the first that it became.
std::vector<PolygonId> FirstIds(const TileSet& set) {
  std::vector<PolygonId> ids{0};
  formats::DetourTile::Polygon polygon;
  for (const std::string& bytes : set.tiles) {
    const formats::DetourTile tile = formats::DetourTile::Parse(bytes).value();
    for (uint32_t i = 0; i < tile.polygon_count(); ++i) {
      EXPECT_EQ(tile.ReadPolygon(i, polygon), absl::OkStatus());
      const bool whole = CheckConvex(polygon.corners()).ok();
      ids.push_back(ids.back() + (whole ? 1U : polygon.record.vertCount - 2U));
    }
  }
  return ids;
}

TEST(PublicMeshesTest, ZonesHaveTheNeighboursThatDetourFinds) {
  SKIP_WITHOUT_PUBLIC_DATA();
  for (const auto& [name, polygons] : {std::pair{"Bastok_Markets.nav", 2184U},
                                       {"East_Ronfaure.nav", 18943U},
                                       {"Gusgen_Mines.nav", 4569U}}) {
    SCOPED_TRACE(name);
    const std::string bytes = ReadFile(PublicData() / "zones" / name);
    const absl::StatusOr<Graph> graph = Load({bytes});
    ASSERT_EQ(graph.status(), absl::OkStatus());
    EXPECT_EQ(MeshOf(*graph)->polygon_count(), polygons);
    EXPECT_EQ(FaultOfSides(*MeshOf(*graph)), "");
    EXPECT_TRUE(IsWatertight(*MeshOf(*graph)));

    const TileSet set = SplitDetourSet(bytes);
    const std::vector<PolygonId> ids = FirstIds(set);
    const auto in_tiles = [&ids](PolygonId id) {
      return static_cast<PolygonId>(std::ranges::upper_bound(ids, id) - ids.begin() - 1);
    };
    Neighbours found;
    for (const auto& [a, b] : NeighboursOf(*graph)) {
      if (in_tiles(a) != in_tiles(b)) found.emplace(in_tiles(a), in_tiles(b));
    }
    EXPECT_TRUE(found == NeighboursInDetour(set));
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
        "detour/dungeon_all_tiles_navmesh.bin", "detour/offmeshcons.bin",
        "zones/Bastok_Markets.nav", "zones/Gusgen_Mines.nav"}) {
    const absl::StatusOr<Graph> graph = LoadPublic(path);
    ASSERT_EQ(graph.status(), absl::OkStatus()) << path;
    EXPECT_TRUE(Read({Exported(*graph)}) == Show(graph)) << path;
  }
}

}  // namespace
}  // namespace waypost::testing
