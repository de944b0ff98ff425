// The checks that judge the planners must themselves see each fault, and the worlds must hold what
// they are meant to.

#include <cmath>
#include <set>

#include "tests/planners/navmesh/world_fixture.h"
#include "tests/support/navmesh/generated_world.h"
#include "tests/support/navmesh/mesh_reference.h"
#include "tests/support/navmesh/mesh_walk.h"
#include "tests/support/public_data.h"

namespace waypost::testing {
namespace {

Navmesh ReadMeshCase(const std::string& name) {
  const std::string bytes = ReadFile(std::string(WAYPOST_MESH_CASES) + "/" + name + ".json");
  return std::get<Navmesh>(ReadGraphFiles({{name, bytes}}, {}, {}).value());
}

PathAudit AuditPoints(const Navmesh& navmesh, const std::vector<Point>& places) {
  std::vector<PathPoint> points;
  points.reserve(places.size());
  for (const Point& place : places) points.push_back({place});
  const Mesh& mesh = navmesh.mesh();
  const auto under = [&](const Point& place) {
    return mesh.Nearest(mesh.ToSpot(place), kInfinity, [](PolygonId) { return true; })->polygon;
  };
  return AuditPath(MeshOracle(navmesh, {}), points, under(places.front()), under(places.back()));
}

// The room has a pillar from 1,2 to 4,8.
TEST(PathAuditTest, SeesEachFault) {
  const Navmesh room = ReadMeshCase("room");
  EXPECT_EQ(AuditPoints(room, {{0.5, 5}, {1, 2}, {4, 2}, {6, 4}}).Faults(), "");
  EXPECT_EQ(AuditPoints(room, {{0.5, 5}, {6, 4}}).leaves_mesh, 1);
  EXPECT_EQ(AuditPoints(room, {{0.5, 5}, {1.1, 2.1}, {4, 2}, {6, 4}}).leaves_mesh, 1);
  EXPECT_EQ(AuditPoints(room, {{0.5, 5}, {1, 2}, {2, 2}, {4, 2}, {6, 4}}).droppable, 2);
  EXPECT_EQ(AuditPoints(room, {{0.5, 5}, {1, 2}, {4, 2}, {9, 1}, {6, 4}}).droppable, 2);
  EXPECT_EQ(AuditPoints(room, {{5, 5}, {20, 5}, {10, 5}, {10, 9}}).loops, 2);
  EXPECT_EQ(AuditPoints(room, {{5, 1}, {4, 8}, {1, 8}, {1, 2}, {4, 2}, {9, 2}}).loops, 5);
  const PathAudit long_way = AuditPoints(room, {{0.5, 17}, {1, 2}, {14.5, 2}});
  EXPECT_TRUE(long_way.misses_line);
  EXPECT_FALSE(long_way.loops);
}

TEST(PathAuditTest, KeepsToOneFloor) {
  const Navmesh fork = ReadMeshCase("three-on-a-side");
  EXPECT_EQ(AuditPoints(fork, {{1, 2, 0}, {8, 2, 3}}).Faults(), "");
  EXPECT_EQ(AuditPoints(fork, {{7, 2, 0}, {4, 2, 0}, {8, 2, 3}}).Faults(), "");
  EXPECT_EQ(AuditPoints(fork, {{7, 2, 0}, {8, 2, 3}}).leaves_mesh, 1);
}

TEST(PathAuditTest, PricesEachPartOfASegment) {
  const Navmesh swamp = ReadMeshCase("swamp");
  EXPECT_NEAR(AuditPoints(swamp, {{5, 4}, {5, 13}}).flat_cost, 6 + 30, 1e-4);
  const PathAudit by_road = AuditPoints(swamp, {{10, 12}, {10, 10}, {90, 10}, {90, 12}});
  EXPECT_NEAR(by_road.flat_cost, 120, 1e-4);
  EXPECT_EQ(by_road.Faults(), "");
}

TEST(ReferenceCostTest, ComesCloseToKnownAnswers) {
  const Navmesh swamp = ReadMeshCase("swamp");
  const MeshOracle oracle(swamp, {});
  EXPECT_NEAR(ReferenceCost(oracle, {1, {{30, 12}}}, {0, {{70, 5}}}), 60.21, 0.6);
  EXPECT_NEAR(ReferenceCost(oracle, {1, {{10, 12}}}, {1, {{90, 12}}}), 119.8, 1.2);
}

TEST(GeneratedWorldTest, IsSeededAndHasHillsAreasFloorsAndIslands) {
  EXPECT_TRUE(GenerateWorld(1, 64).tiles == GenerateWorld(1, 64).tiles);
  EXPECT_FALSE(GenerateWorld(1, 64).tiles == GenerateWorld(2, 64).tiles);
  const Navmesh world = TiledWorld::OfSet(GenerateWorld(1, 384)).Load();
  const Mesh& mesh = world.mesh();
  EXPECT_EQ(mesh.content().tiles.size(), 36);
  EXPECT_GT(mesh.bounds().max.y - mesh.bounds().min.y, 20);
  std::set<uint32_t> areas;
  std::set<uint32_t> islands;
  int most_floors = 0;
  int bridges = 0;
  for (PolygonId polygon = 0; polygon < mesh.polygon_count(); ++polygon) {
    const uint32_t area = world.state(polygon).traits.area;
    areas.insert(area);
    islands.insert(mesh.island(polygon));
    const Flat centre = mesh.Centre(polygon);
    int floors = 0;
    mesh.ForEachNear({centre, -1e3}, {centre, 1e3}, [&](PolygonId other) {
      if (mesh.island(other) != mesh.island(polygon) || !PolygonHolds(mesh, other, centre, 0))
        return;
      ++floors;
      bridges += area == kRoad && world.state(other).traits.area == kWater ? 1 : 0;
    });
    most_floors = std::max(most_floors, floors);
  }
  EXPECT_EQ(areas, (std::set<uint32_t>{0, kWater, kRoad, kSwamp}));
  EXPECT_GT(islands.size(), 10);
  EXPECT_GE(most_floors, 3);
  EXPECT_GT(bridges, 0);
}

}  // namespace
}  // namespace waypost::testing
