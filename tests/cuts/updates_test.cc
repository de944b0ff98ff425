// Updates of tiles, rebasing, and what a bake takes beside geometry.

#include <cmath>

#include "absl/strings/str_format.h"
#include "tests/cuts/cut_fixture.h"
#include "tests/support/navmesh/generated_world.h"
#include "tests/support/navmesh/square_mesh.h"
#include "tests/support/navmesh/tiled_world.h"

namespace waypost::testing {
namespace {

using ::testing::AllOf;
using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

// A level rectangle of an OBJ with y up.
std::string Slab(double x0, double z0, double x1, double z1, double y = 0) {
  return absl::StrFormat("v %g %g %g\nv %g %g %g\nv %g %g %g\nv %g %g %g\nf -4 -3 -2 -1\n", x0, y,
                         z0, x0, y, z1, x1, y, z1, x1, y, z0);
}

Box Across(double x0, double x1) { return {{x0, -1, -9}, {x1, 2, 99}}; }

class UpdateTest : public CutFixture {
 protected:
  UpdateTest() { query = Between(Point{3, 0, 10}, Point{57, 0, 10}); }

  absl::StatusOr<GraphInfo> Put(std::vector<GraphFile> files) {
    absl::StatusOr<Graph> graph = ReadGraphFiles(std::move(files), options, {});
    return graph.ok() ? engine.Put("world", *graph) : graph.status();
  }
  absl::StatusOr<GraphInfo> Update(std::vector<GraphFile> files,
                                   const v1::TileUpdate& header = {}) {
    const absl::StatusOr<GraphUpdate> update =
        ReadUpdateFiles(std::move(files), {}, header, *engine.Describe("world")->graph, {});
    return update.ok() ? engine.Update("world", *update) : update.status();
  }
  // Tiles are 19.2 wide, so this takes the ground from x = 19.2 to 38.4.
  absl::StatusOr<GraphInfo> RemoveMiddle() {
    v1::TileUpdate header;
    header.add_remove()->set_column(1);
    return Update({}, header);
  }
  void PutHall() { Put({{"hall.obj", Slab(0, 0, 60, 18)}}).value(); }

  v1::FileOptions options;
};

// Each corner and neighbour of each polygon, whatever their ids.
std::vector<std::string> Joins(const Mesh& mesh) {
  std::vector<std::string> joins;
  for (SideId id = 0; id < mesh.side_count(); ++id) {
    const Flat own = mesh.start(id).at;
    const Flat other = mesh.neighbour(id) == kNoNode ? Flat() : mesh.Centre(mesh.neighbour(id));
    joins.push_back(absl::StrFormat("%.3f %.3f %.3f: %.3f %.3f", own.x, own.y,
                                    mesh.start(id).height, other.x, other.y));
  }
  std::ranges::sort(joins);
  return joins;
}

TEST_F(UpdateTest, TilesThatComeOneByOneJoinAsInOneUpload) {
  const TileSet whole = GenerateWorld(3, 256);
  const TileSet other = GenerateWorld(4, 256);
  const auto file = [&](const std::string& tile) {
    return std::vector<GraphFile>{{"tile.bin", WriteDetourSet({whole.params, {tile}})}};
  };
  Put(file(other.tiles[5])).value();
  for (size_t i = 0; i < 2 * whole.tiles.size(); ++i) {
    const size_t tile = 7 * i % whole.tiles.size();
    Update(file((i < whole.tiles.size() ? other : whole).tiles[tile])).value();
  }
  EXPECT_TRUE(Joins(Current().mesh()) == Joins(TiledWorld::OfSet(whole).Load().mesh()));
}

TEST_F(UpdateTest, NewGeometryIsBakedAsItWouldBeWithTheWholeLevel) {
  const std::string rest = Slab(0, 0, 20, 18) + Slab(40, 0, 60, 18);
  const std::string bridge = Slab(20, 0, 40, 2) + Slab(20, 13, 40, 18);
  Put({{"hall.obj", rest + bridge}}).value();
  const std::vector<std::string> whole = Joins(Current().mesh());
  const double over_bridge = Cost();
  Put({{"hall.obj", rest + Slab(20, 0, 40, 18)}}).value();
  EXPECT_NEAR(Cost(), 54, 1e-3);
  EXPECT_EQ(Update({{"bridge.obj", bridge}})->version, 3);
  EXPECT_GT(over_bridge, 54.3);
  EXPECT_NEAR(Cost(), over_bridge, 1e-9);
  EXPECT_EQ(Joins(Current().mesh()), whole);
}

TEST_F(UpdateTest, EditsCarryOverAndThoseWithoutGroundAreListed) {
  PutHall();
  Apply(
      {PutObstacle{"near", Box{{9, -1, 8}, {11, 2, 13}}},
       PutObstacle{"middle", Box{{29, -1, 8}, {31, 2, 13}}},
       PutDoor{"gate", false, {.cells = {}, .edges = {}, .volumes = {Across(25, 26)}, .cut = true}},
       AddLink{"hop", {{22, 0, 3}, {24, 0, 3}}},
       PaintPolygons{Across(33, 35), {}, {}, 3, {}, {}, /*cut=*/true}});
  const double before = Cost();
  const Detached detached = RemoveMiddle()->detached;
  EXPECT_THAT(detached.obstacles, ElementsAre("middle"));
  EXPECT_THAT(detached.doors, ElementsAre("gate"));
  EXPECT_THAT(detached.links, ElementsAre("hop"));
  EXPECT_THAT(detached.painted_areas, ElementsAre(Across(33, 35)));
  EXPECT_EQ(Cost(), kInfinity);

  EXPECT_THAT(Update({{"hall.obj", Slab(0, 0, 60, 18)}})->detached.obstacles, IsEmpty());
  EXPECT_NEAR(Cost(), before, 1e-6);
  Apply({SetDoor{"gate", true}});
  EXPECT_EQ(Cost(), kInfinity);
}

TEST_F(UpdateTest, AFullReplacementSaysWhatItDrops) {
  PutHall();
  Apply({PutObstacle{"crate", Across(9, 10)}, AddLink{"hop", {{22, 0, 3}, {24, 0, 3}}}});
  EXPECT_THAT(Put({{"hall.obj", Slab(0, 0, 60, 18)}})->warnings,
              ElementsAre(AllOf(HasSubstr("1 obstacle"), HasSubstr("1 link"))));
  EXPECT_THAT(Put({{"hall.obj", Slab(0, 0, 60, 18)}})->warnings, IsEmpty());
}

TEST_F(UpdateTest, AnInstanceStaysUntilItIsRebasedAndThenKeepsItsOwnEdits) {
  PutHall();
  Apply({PutObstacle{"gone", Across(5, 6)}, PutObstacle{"moved", Across(7, 8)}});
  engine.Fork({"world", query.graph = "party", {}, 0}).value();
  Apply({RemoveObstacle{"gone"}, PutObstacle{"moved", Box{{7, -1, 1}, {8, 2, 2}}},
         AddLink{"bridge", {{18, 0, 10}, {40, 0, 10}, {false, 30}}}});
  RemoveMiddle().value();
  engine.Edit({"world", {PaintPolygons{Across(50, 52), {}, {}, 3, {}, {}, true}}, {}, "", 0})
      .value();
  EXPECT_NEAR(Cost(), 54, 1e-3);
  const GraphInfo rebased = engine.Rebase("party").value();
  EXPECT_EQ(rebased.parent_version, engine.Describe("world")->version);
  EXPECT_NEAR(Cost(), 15 + 30 + 17 + 4, 1e-3);
  EXPECT_THAT(engine.Rebase("world").status(),
              IsRefused(absl::StatusCode::kFailedPrecondition, "instance"));
}

TEST_F(UpdateTest, TilesOfAnotherMapAreRefused) {
  TileSet set = GenerateWorld(3, 128);
  std::vector<GraphFile> files = WriteMmoFiles(set, v1::TILE_FLAVOUR_TRINITYCORE);
  options.set_flavour(v1::TILE_FLAVOUR_TRINITYCORE);
  Put(files).value();
  EXPECT_EQ(Update({files[1]})->version, 2);
  EXPECT_EQ(Update({{"mended.mmtile", files[1].bytes}})->version, 3);
  files[2].name.replace(0, 3, "001");
  EXPECT_THAT(Update({files[1], files[2]}).status(),
              IsRefused(absl::StatusCode::kInvalidArgument, "map"));
  EXPECT_FALSE(Update({{"hall.obj", SquareLevel(30)}}).ok());

  options.Clear();
  Put({{"set.bin", WriteDetourSet(set)}}).value();
  const TileSet smaller = BakeLevel(SquareLevel(30)).value();
  EXPECT_THAT(Update({{"other.bin", WriteDetourSet(smaller)}}).status(),
              IsRefused(absl::StatusCode::kInvalidArgument, "map"));
  EXPECT_EQ(engine.Describe("world")->version, 4);
}

TEST_F(UpdateTest, OnlyANavmeshOfTilesTakesOne) {
  UploadCorridor();
  EXPECT_THAT(RemoveMiddle().status(), IsRefused(absl::StatusCode::kFailedPrecondition, "tiles"));
  engine.Put("world", DrawGrid({"..."})).value();
  EXPECT_THAT(RemoveMiddle().status(), IsRefused(absl::StatusCode::kFailedPrecondition, "grid"));
}

TEST_F(UpdateTest, ABakeTakesAreasFromMaterialsGroupsAndVolumes) {
  const std::string level = "usemtl grass\n" + Slab(0, 0, 10, 18) + "usemtl mud\n" +
                            Slab(10, 0, 20, 18) + "g ford\n" + Slab(20, 0, 30, 18) +
                            "g field\nusemtl grass\n" + Slab(30, 0, 60, 18);
  const auto mark = [](v1::NamedArea& named, const char* name, uint32_t area) {
    named.set_name(name);
    named.set_area(area);
  };
  mark(*options.add_area_materials(), "mud", 200);
  mark(*options.add_area_groups(), "ford", 7);
  v1::AreaVolume& volume = *options.add_area_volumes();
  volume.set_area(9);
  v1::Sphere& pond = *volume.mutable_shape()->mutable_sphere();
  pond.mutable_centre()->set_x(45);
  pond.mutable_centre()->set_z(10);
  pond.set_radius(4);
  Put({{"level.obj", level}}).value();
  const auto areas = [&] {
    std::vector<int> crossed;
    for (const PathPoint& point : Reply().points) crossed.push_back(point.area);
    crossed.erase(std::ranges::unique(crossed).begin(), crossed.end());
    return crossed;
  };
  EXPECT_THAT(areas(), ElementsAre(0, 200, 7, 0, 9, 0));
  Update({{"patch.obj", "usemtl mud\n" + Slab(30, 0, 36, 18)}}).value();
  EXPECT_THAT(areas(), ElementsAre(0, 200, 7, 200, 0, 9, 0));

  mark(*options.add_area_materials(), "lava", 3);
  EXPECT_THAT(Put({{"level.obj", level}}).status(),
              IsRefused(absl::StatusCode::kInvalidArgument, "lava"));
}

TEST_F(UpdateTest, ABakeTakesLinks) {
  v1::NamedLink& named = *options.add_links();
  named.set_name("leap");
  for (const auto& [end, x] : {std::pair{named.mutable_link()->mutable_source(), 18},
                               {named.mutable_link()->mutable_target(), 42}}) {
    end->set_x(x);
    end->set_z(10);
  }
  Put({{"gap.obj", Slab(0, 0, 20, 18) + Slab(40, 0, 60, 18)}}).value();
  EXPECT_NEAR(Cost(), 54, 1e-3);
  EXPECT_THAT(Reply().points, Contains(::testing::Field(&PathPoint::link, true)));
  Apply({RemoveLink{"leap"}});
  EXPECT_EQ(Cost(), kInfinity);
}

}  // namespace
}  // namespace waypost::testing
