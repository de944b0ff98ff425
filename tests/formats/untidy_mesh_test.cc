#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <string>
#include <vector>

#include "tests/formats/drawn_mesh.h"

namespace waypost::testing {
namespace {

using ::testing::HasSubstr;

// Checks the mesh with each polygon listed either way round, at the origin and far from it.
void ExpectJoinedHoweverListed(const std::vector<Outline>& polygons, const Neighbours& expected,
                               bool folds = false) {
  for (const double offset : {0.0, 50'000.0}) {
    for (uint32_t reversed = 0; reversed < 1U << polygons.size(); ++reversed) {
      DrawnMesh drawn{polygons};
      for (size_t i = 0; i < polygons.size(); ++i) {
        for (Point& p : drawn.polygons[i]) p = {p.x + offset, p.y + offset, p.z};
        if ((reversed >> i & 1) != 0) std::ranges::reverse(drawn.polygons[i]);
      }
      const Graph graph = CheckedMesh(drawn);
      EXPECT_EQ(NeighboursOf(graph), expected) << Show(graph);
      EXPECT_EQ(Show(graph).find("fold") != std::string::npos, folds) << Show(graph);
      EXPECT_TRUE(IsWatertight(*MeshOf(graph))) << Show(graph);
    }
  }
}

TEST(UntidyMeshTest, SliverKeepsItsJoins) {
  ExpectJoinedHoweverListed({Slab(0, 0, 6, 4), Slab(6, 0, 6.005, 4), Slab(6.005, 0, 12, 4)},
                            {{0, 1}, {1, 2}});
}

TEST(UntidyMeshTest, OverturnedSliverKeepsItsJoins) {
  ExpectJoinedHoweverListed({Slab(0, 0, 6, 4), Slab(6, 0, 5.995, 4), Slab(5.995, 0, 12, 4)},
                            {{0, 1}, {1, 2}});
}

TEST(UntidyMeshTest, OverturnedPolygonStaysClockwiseIfItWasListedSo) {
  EXPECT_THAT(Show(CheckedMesh({{Slab(0, 0, 6, 4), Slab(6, 0, 5.7, 4), Slab(5.7, 0, 12, 4)}})),
              HasSubstr("; (6,0,0)(5.7,0,0)2(5.7,4,0)(6,4,0)0;"));
}

TEST(UntidyMeshTest, TriangleWithoutAreaKeepsItsJoins) {
  ExpectJoinedHoweverListed(
      {Slab(0, 0, 4, 4), {{4, 0}, {4, 4}, {4, 2}}, Slab(4, 0, 8, 2), Slab(4, 2, 8, 4)},
      {{0, 1}, {1, 2}, {1, 3}, {2, 3}});
}

TEST(UntidyMeshTest, RisersJoinTheirStepsAndEachOther) {
  const auto riser = [](double from, double to) {
    return Outline{{4, from, 0}, {4, from, 1}, {4, to, 1}, {4, to, 0}};
  };
  ExpectJoinedHoweverListed({Slab(0, 0, 4, 2), riser(0, 2), riser(2, 4), Slab(4, 2, 8, 4, 1)},
                            {{0, 1}, {1, 2}, {2, 3}});
}

TEST(UntidyMeshTest, CornerThatIsListedTwiceJoinsNothing) {
  EXPECT_EQ(Joined({{{{0, 0}, {4, 0}, {4, 4}, {4, 4}}, {{4, 4}, {4, 4}, {8, 4}, {8, 8}}}}),
            Neighbours());
}

Outline Ramp() { return {{4, 0, 0}, {8, 0, 3}, {8, 4, 3}, {4, 4, 0}}; }

TEST(UntidyMeshTest, FloorAndRampLeaveOneSide) {
  const std::vector<Outline> polygons{Slab(0, 0, 4, 4), Slab(4, 0, 8, 4), Ramp()};
  ExpectJoinedHoweverListed(polygons, {{0, 1}, {0, 2}, {1, 2}}, /*folds=*/true);
  EXPECT_EQ(Show(CheckedMesh({polygons})),
            "z up; (0,0,0)(4,0,0)1(4,4,0)(0,4,0) branch 2; (4,0,0)(8,0,0)(8,4,0)(4,4,0)0 fold 2; "
            "(4,0,0)(8,0,3)(8,4,3)(4,4,0)0 fold 1");
}

TEST(UntidyMeshTest, FloorsOnTheSameSideAreJoinedOnlyIfListed) {
  ExpectJoinedHoweverListed({Slab(4, 0, 8, 4), Ramp()}, {});
  EXPECT_EQ(Joined({{Slab(4, 0, 8, 4), Ramp()}, {{0, 3, 1, 3}}}), (Neighbours{{0, 1}}));
}

TEST(UntidyMeshTest, BranchIsCutWhereTheOutlineIs) {
  const Graph graph = CheckedMesh({{Slab(0, 0, 4, 4), Slab(4, 1, 8, 2), Ramp()},
                                   {{0, 1, 1, 3}, {0, 1, 2, 3}, {2, 3, 0, 1}, {0, 1, 1, 3}}});
  EXPECT_EQ(Show(graph),
            "z up; (0,0,0)(4,0,0)2(4,1,0)1(4,2,0)2(4,4,0)(0,4,0) branch 2; "
            "(4,1,0)(8,1,0)(8,2,0)(4,2,0)0; (4,0,0)(8,0,3)(8,4,3)(4,4,0)0(4,2,0)0(4,1,0)0");
  const Mesh& mesh = *MeshOf(graph);
  std::string forks;
  for (const SideId id : mesh.sides(0)) forks += mesh.side(id).forks != 0 ? 'F' : '.';
  EXPECT_EQ(forks, "..F...F");
}

TEST(UntidyMeshTest, CornersThatDifferByRoundingAreOne) {
  const double rounded = 6.3F;
  ExpectJoinedHoweverListed({Slab(0, 0, 6.3, 4), Slab(rounded, 0, 12, 4)}, {{0, 1}});
  EXPECT_EQ(Joined({{Slab(0, 0, 6.3, 4), Slab(6.301, 0, 12, 4)}}), Neighbours());
  // Floats are coarser there than this gap, but it is a tenth of the side.
  EXPECT_EQ(Joined({{Slab(1e7, 0, 1e7 + 1, 1), Slab(1e7 + 1.1, 0, 1e7 + 2, 1)}}), Neighbours());
}

TEST(UntidyMeshTest, RoundedRampJoinsFloorsThatMatchExactly) {
  Outline ramp = Ramp();
  ramp[0].x = ramp[3].x = 4.0000005;
  EXPECT_EQ(Joined({{Slab(0, 0, 4, 4), Slab(4, 0, 8, 4), ramp}}),
            (Neighbours{{0, 1}, {0, 2}, {1, 2}}));
}

TEST(UntidyMeshTest, RefusesWhatCannotBeRepaired) {
  EXPECT_EQ(Show(LoadDrawn({{Slab(0, 0, 1, 1), {{0, 0}, {4, 0}, {1, 1}, {0, 4}}}})),
            "a: navmesh.polygons[1]: corners make a polygon that is not convex; split it");
  EXPECT_EQ(Show(LoadDrawn({{{{0, 9}, {-5, -8}, {9, 3}, {-9, 3}, {5, -8}}}})),
            "a: navmesh.polygons[0]: corners go round the polygon more than once");
  DrawnMesh crowd{std::vector(70, Slab(4, 0, 8, 4))};
  crowd.polygons[0] = Slab(0, 0, 4, 4);
  EXPECT_THAT(Show(LoadDrawn(crowd)), HasSubstr("side 1 of polygon 0 is also a side of more than"));
  for (uint32_t i = 1; i < 70; ++i) crowd.joins.push_back({0, 1, i, 3});
  EXPECT_THAT(Show(LoadDrawn(crowd)), HasSubstr("side 1 of polygon 0 is joined to more than 64"));
}

TEST(UntidyMeshTest, DetailSurvivesReversingAndSplitting) {
  // With these, its corners take four bytes only once a side has been split.
  for (const size_t points : {3U, 252U, 300U}) {
    const Outline clockwise{{0, 4}, {4, 4}, {4, 0}, {0, 0}};
    std::vector<Point> detail;
    for (size_t i = 0; i < points; ++i) {
      const Point own{1, 1, 1 + static_cast<double>(i)};
      detail.insert(detail.end(), {clockwise[i % 4], clockwise[(i + 1) % 4], own});
    }
    MeshBuilder builder(UpAxis::kZ);
    ASSERT_EQ(builder.AddPolygon(clockwise, {}, detail), absl::OkStatus());
    ASSERT_EQ(builder.AddPolygon(Slab(4, 1, 5, 2)), absl::OkStatus());
    ASSERT_EQ(builder.AddJoin({0, 1, 1, 3}), absl::OkStatus());
    const Navmesh navmesh = std::move(builder).Build().value();
    std::vector<Point> kept;
    for (const Mesh::Triangle& triangle : navmesh.mesh().detail(0)) {
      for (const Spot& spot : triangle) kept.push_back(navmesh.mesh().ToPoint(spot));
    }
    EXPECT_EQ(kept, detail);
    EXPECT_EQ(navmesh.mesh().content().detail_points.size(), points);
  }
}

TEST(UntidyMeshTest, AnyJoinsAlongOneLineAreKeptAndUploadAgain) {
  for (uint32_t seed = 0; seed < 500; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    const double offset = seed % 2 == 0 ? 0 : 17'000.1;
    DrawnMesh drawn;
    Neighbours expected;
    std::vector<std::pair<double, double>> spans;
    for (uint32_t i = 0; i < 7; ++i) {
      const auto south = static_cast<double>(random() % 8);
      const double north = south + static_cast<double>(1 + random() % 6);
      const double width = std::array{-3.0, -0.2, -0.001, 0.0, 0.001, 0.2, 3.0}[random() % 7];
      Outline slab = Slab(offset, offset + south, offset + width, offset + north, i);
      if (width == 0) slab[1].z = slab[2].z = i + 0.5;
      // Side 3 stays the one on the line.
      if (random() % 2 == 0) std::ranges::reverse(slab);
      drawn.polygons.push_back(slab);
      for (uint32_t other = 0; other < i; ++other) {
        if (random() % 2 == 0) continue;
        drawn.joins.push_back({i, 3, other, 3});
        const auto [from, to] = spans[other];
        if (from < north && south < to) expected.emplace(other, i);
      }
      spans.emplace_back(south, north);
    }
    std::ranges::shuffle(drawn.joins, random);
    const Graph graph = CheckedMesh(drawn);
    ASSERT_EQ(NeighboursOf(graph), expected);
    ASSERT_TRUE(IsWatertight(*MeshOf(graph)));
    ASSERT_FALSE(HasFailure());
  }
}

}  // namespace
}  // namespace waypost::testing
