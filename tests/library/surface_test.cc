// The spatial questions about movement, on grids and on drawn navmeshes.

#include <cmath>
#include <map>

#include "tests/library/grid_message.h"
#include "tests/support/navmesh/square_mesh.h"
#include "tests/support/server/served_test.h"
#include "tests/support/worlds.h"
#include "waypost/mirror.h"

namespace waypost::testing {
namespace {

using ::testing::HasSubstr;

// The same walls as a grid, and as a navmesh of squares. Places are given in cells, from a corner.
class SurfaceTest : public ::testing::TestWithParam<bool> {
 protected:
  bool on_mesh() const { return GetParam(); }
  double scale() const { return on_mesh() ? 10 : 1; }

  void Draw(const std::vector<std::string>& rows) {
    rows_ = rows;
    Must(mirror_.UploadGraph("world", on_mesh() ? DrawMesh(rows) : GridMessage(rows)));
  }
  v1::Point InWorld(Flat at) const {
    return on_mesh() ? Xyz(10 * at.x, 10 * at.y) : Xyz(at.x - 0.5, at.y - 0.5);
  }
  v1::Location PlaceAt(Flat at) const { return At(InWorld(at).x(), InWorld(at).y()); }
  Flat OnPlan(const v1::Snap& snap) const {
    const v1::Point& at = snap.position();
    return on_mesh() ? Flat{at.x() / 10, at.y() / 10} : Flat{at.x() + 0.5, at.y() + 0.5};
  }
  bool IsOpen(Flat at) const {
    const auto x = static_cast<size_t>(at.x);
    const auto y = static_cast<size_t>(at.y);
    return at.x >= 0 && at.y >= 0 && y < rows_.size() && x < rows_[y].size() && rows_[y][x] == '.';
  }
  // By brute force, over the squares and a border of them.
  double ToNearestWall(Flat at) const {
    double least = kInfinity;
    for (int y = -1; y <= static_cast<int>(rows_.size()); ++y) {
      for (int x = -1; x <= static_cast<int>(rows_[0].size()); ++x) {
        if (IsOpen({x + 0.5, y + 0.5})) continue;
        least = std::min(least, Distance(at, {std::clamp<double>(at.x, x, x + 1),
                                              std::clamp<double>(at.y, y, y + 1)}));
      }
    }
    return least;
  }
  v1::SpatialReply Ask(const v1::SpatialQuery& query) { return Must(mirror_.QuerySpace(query)); }

  Mirror mirror_;
  std::vector<std::string> rows_;
};

TEST_P(SurfaceTest, SlidesAlongAWallAndStopsInACorner) {
  Draw({"...#", "...#", "####"});
  const v1::SpatialReply along =
      Ask(spatial::Slide("world", PlaceAt({0.5, 1.5}), InWorld({1.5, 2.5})));
  EXPECT_TRUE(along.blocked());
  EXPECT_LT(Distance(OnPlan(along.point()), {1.5, 2}), 1e-4);
  EXPECT_NEAR(along.normal().y(), -1, 1e-9);
  EXPECT_LT(
      Distance(
          OnPlan(Ask(spatial::Slide("world", PlaceAt({2.5, 1.5}), InWorld({3.6, 2.4}))).point()),
          {3, 2}),
      1e-4);
  const v1::SpatialReply free =
      Ask(spatial::Slide("world", PlaceAt({0.25, 0.25}), InWorld({2.25, 1.25})));
  EXPECT_FALSE(free.blocked());
  EXPECT_LT(Distance(OnPlan(free.point()), {2.25, 1.25}), 1e-9);
}

TEST_P(SurfaceTest, ASlideKeepsASmallRadiusFromTheWall) {
  Draw({"...", "..."});
  v1::SpatialQuery query = spatial::Slide("world", PlaceAt({1, 1.5}), InWorld({1.5, 2.5}));
  query.mutable_agent()->set_radius(0.3 * scale());
  EXPECT_LT(Distance(OnPlan(Ask(query).point()), {1.5, 1.7}), 1e-4);
}

TEST_P(SurfaceTest, ChainsOfSlidesNeverCrossAWall) {
  for (uint64_t seed = 1; seed <= 30; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    std::vector<std::string> rows = RandomWalls(dice, 12, 12);
    rows[6][6] = '.';
    Draw(rows);
    Flat at{6.5, 6.5};
    for (int step = 0; step < 200; ++step) {
      const Flat to = at + Flat{dice.Real(-0.6, 0.6), dice.Real(-0.6, 0.6)};
      const v1::SpatialReply slide = Ask(spatial::Slide("world", PlaceAt(at), InWorld(to)));
      ASSERT_EQ(slide.outcome(), v1::OUTCOME_FOUND);
      const Flat end = OnPlan(slide.point());
      ASSERT_TRUE(IsOpen(end)) << end.x << "," << end.y;
      ASSERT_TRUE(IsOpen({at.x, end.y}) || IsOpen({end.x, at.y}))
          << "it went between two walls that touch";
      ASSERT_LE(Distance(end, to), Distance(at, to) + 1e-4);
      at = end;
      v1::SpatialQuery wall = spatial::WallDistance("world", PlaceAt(at), 100 * scale());
      ASSERT_NEAR(Ask(wall).wall_distance() / scale(), ToNearestWall(at), 1e-6);
    }
  }
}

TEST_P(SurfaceTest, AShutDoorIsAWall) {
  Draw({"...", "...", "...", "...", "..."});
  const v1::Edit door =
      on_mesh() ? edits::PutDoor("gate", {edits::Volume(Xyz(24, 24, -1), Xyz(26, 26, 1))})
                : edits::PutDoor("gate", {edits::Cells(2, 2)});
  Must(mirror_.Edit("world", {door, edits::ShutDoor("gate")}));
  v1::SpatialQuery wall = spatial::WallDistance("world", PlaceAt({1.75, 2.5}), scale());
  EXPECT_NEAR(Ask(wall).wall_distance(), 0.25 * scale(), 1e-9);
  EXPECT_TRUE(Ask(spatial::Slide("world", PlaceAt({1.75, 2.5}), InWorld({2.25, 2.5}))).blocked());
  wall.add_open_doors("gate");
  EXPECT_FALSE(Ask(wall).blocked());
  EXPECT_EQ(Ask(wall).wall_distance(), scale());
}

TEST_P(SurfaceTest, RandomPointsAreEvenAndKeepToTheirRegionAndArea) {
  Draw({"..#.", "...."});
  std::map<std::pair<int, int>, int> counts;
  for (uint64_t seed = 0; seed < 1400; ++seed) {
    const Flat at = OnPlan(Ask(spatial::RandomPoint("world", seed)).point());
    ASSERT_TRUE(IsOpen(at));
    ++counts[{static_cast<int>(at.x), static_cast<int>(at.y)}];
  }
  EXPECT_EQ(counts.size(), 7);
  for (const auto& [cell, count] : counts) EXPECT_NEAR(count, 200, 60);

  v1::SpatialQuery query = spatial::RandomPoint("world", 7);
  EXPECT_EQ(Ask(query).point().DebugString(), Ask(query).point().DebugString());
  query.mutable_random_point()->add_areas(3);
  EXPECT_EQ(Ask(query).outcome(), v1::OUTCOME_UNREACHABLE);
  Must(mirror_.Edit("world",
                    {on_mesh() ? edits::SetArea(edits::Volume(Xyz(1, 11, -1), Xyz(39, 19, 1)), 3)
                               : edits::SetArea(edits::Cells(0, 1, 4, 1), 3)}));
  *query.mutable_random_point()->mutable_region()->mutable_box() =
      edits::Volume(InWorld({2.1, 0}), InWorld({4, 2}));
  for (uint64_t seed = 0; seed < 50; ++seed) {
    query.mutable_random_point()->set_seed(seed);
    const Flat at = OnPlan(Ask(query).point());
    EXPECT_TRUE(at.x >= 2.1 && at.y >= 1) << at.x << "," << at.y;
  }
}

TEST_P(SurfaceTest, PursuersGetPlacesApartOnTheTargetsSideOfAWall) {
  Draw({".....#.", ".....#.", ".....#.", ".....#.", ".....#."});
  const std::vector<v1::Point> pursuers(12, InWorld({0.5, 0.5}));
  const v1::SpatialReply reply =
      Ask(spatial::Surround("world", PlaceAt({4.5, 2.5}), pursuers, scale(), 0.8 * scale()));
  EXPECT_FALSE(reply.blocked());
  ASSERT_EQ(reply.places_size(), 12);
  for (int a = 0; a < 12; ++a) {
    const Flat at = OnPlan(reply.places(a));
    EXPECT_TRUE(IsOpen(at) && at.x <= 5);
    EXPECT_GE(Distance(at, {4.5, 2.5}), 1 - 1e-6);
    for (int b = 0; b < a; ++b) EXPECT_GE(Distance(at, OnPlan(reply.places(b))), 0.8 - 1e-6);
  }
}

TEST_P(SurfaceTest, ThereIsNoHeightOverAWall) {
  Draw({".#"});
  EXPECT_EQ(Ask(spatial::Heights("world", PlaceAt({0.25, 0.5}))).places_size(), 1);
  EXPECT_EQ(Ask(spatial::Heights("world", PlaceAt({1.25, 0.5}))).outcome(),
            v1::OUTCOME_START_OFF_GRAPH);
}

INSTANTIATE_TEST_SUITE_P(GridAndMesh, SurfaceTest, ::testing::Bool());

// A yard of 30 by 30, with a balcony at a height of 5 over one half and a low wall across the
// other.
class LevelTest : public ::testing::Test {
 protected:
  LevelTest() {
    const std::string level =
        "v 0 0 0\nv 0 0 30\nv 30 0 30\nv 30 0 0\nf 1 2 3 4\n"
        "v 0 5 0\nv 0 5 30\nv 15 5 30\nv 15 5 0\nf 5 6 7 8\n"
        "v 22 0 0\nv 22 0 30\nv 22 1.5 30\nv 22 1.5 0\nf 9 10 11 12\n";
    Must(mirror_.UploadFiles("world", {folder_.Write("yard.obj", level)}));
  }
  v1::SpatialReply Look(const v1::Point& from, const v1::Point& to) {
    return Must(mirror_.QuerySpace(spatial::LineOfSight("world", from, to)));
  }

  TemporaryFolder folder_;
  Mirror mirror_;
};

TEST_F(LevelTest, GivesTheHeightOfEachFloor) {
  const v1::SpatialReply reply = Must(mirror_.QuerySpace(spatial::Heights("world", At(7, 4, 7))));
  ASSERT_EQ(reply.places_size(), 2);
  EXPECT_NEAR(reply.places(0).position().y(), 0, 0.3);
  EXPECT_NEAR(reply.places(1).position().y(), 5, 0.3);
  EXPECT_EQ(reply.point().node(), reply.places(1).node());
}

TEST_F(LevelTest, SightGoesOverALowWallButNotThroughItOrAFloor) {
  EXPECT_FALSE(Look(Xyz(18, 1.7, 9), Xyz(28, 1.7, 9)).blocked());
  for (const double x : {18, 26}) {
    const v1::SpatialReply low = Look(Xyz(x, 1, 9), Xyz(44 - x, 1, 9));
    EXPECT_TRUE(low.blocked());
    EXPECT_NEAR(low.point().position().x(), 22, 1e-4);
  }
  EXPECT_NEAR(Look(Xyz(7, 1, 7), Xyz(7, 9, 7)).point().position().y(), 5, 1e-4);
}

TEST_F(LevelTest, SightIsStoppedByAnObstacleUnlessAskedOtherwise) {
  v1::Shape crate;
  *crate.mutable_box() = edits::Volume(Xyz(19, 0, 8), Xyz(20, 3, 10));
  Must(mirror_.Edit("world", {edits::PutObstacle("crate", crate)}));
  v1::SpatialQuery query = spatial::LineOfSight("world", Xyz(17, 2, 9), Xyz(28, 2, 9));
  EXPECT_NEAR(Must(mirror_.QuerySpace(query)).point().position().x(), 19, 1e-4);
  query.mutable_line_of_sight()->set_level_only(true);
  EXPECT_FALSE(Must(mirror_.QuerySpace(query)).blocked());
}

TEST_F(LevelTest, APortalFarFromTheMeshIsRefused) {
  v1::Portal portal = FromJson<v1::Portal>(
      R"({"name": "p", "source": {"graph": "world"}, "target": {"graph": "world"}})");
  *portal.mutable_source()->mutable_place() = At(5, 1, 5);
  *portal.mutable_target()->mutable_place() = At(500, 0, 5);
  EXPECT_THAT(std::string(mirror_.PutPortal(portal).message()), HasSubstr("off the graph"));
  portal.mutable_target()->set_snap_distance(500);
  EXPECT_TRUE(mirror_.PutPortal(portal).ok());
}

TEST_F(LevelTest, SightNeedsTheLevel) {
  Must(mirror_.UploadGraph("world", DrawMesh({"."})));
  EXPECT_THAT(std::string(mirror_.QuerySpace(spatial::LineOfSight("world", Xyz(1, 1), Xyz(2, 2)))
                              .status()
                              .message()),
              HasSubstr("baked"));
}

TEST_F(LevelTest, NeighbourhoodKeepsToItsFloor) {
  const v1::SpatialReply reply =
      Must(mirror_.QuerySpace(spatial::Neighbourhood("world", At(13, 5, 7), 4)));
  EXPECT_EQ(reply.nodes(0), reply.origin().node());
  ASSERT_GT(reply.walls_size(), 0);
  for (const v1::Wall& wall : reply.walls()) EXPECT_NEAR(wall.start().y(), 5, 0.3);
}

}  // namespace
}  // namespace waypost::testing
