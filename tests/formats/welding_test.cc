#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>
#include <string>
#include <vector>

#include "tests/formats/drawn_mesh.h"

namespace waypost::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::StartsWith;

std::vector<std::string> WarningsOf(const DrawnMesh& drawn) {
  std::vector<std::string> warnings;
  EXPECT_EQ(LoadDrawn(drawn, &warnings).status(), absl::OkStatus());
  return warnings;
}

std::vector<Outline> TJunction() {
  return {Slab(0, 0, 12, 8), Slab(12, 0, 24, 4), Slab(12, 4, 24, 8)};
}

TEST(WeldingTest, WarnsOfSidesThatOverlap) {
  EXPECT_EQ(Joined({TJunction()}), (Neighbours{{1, 2}}));
  EXPECT_THAT(WarningsOf({TJunction()}),
              ElementsAre(AllOf(StartsWith("2 pairs of sides"),
                                HasSubstr("polygons 0 and 1 at 12,2,0"), HasSubstr("--weld"))));
}

TEST(WeldingTest, JoinsSidesThatOverlap) {
  for (const double weld : {0.0, 0.01, 1.0}) {
    const DrawnMesh drawn{.polygons = TJunction(), .weld = weld};
    EXPECT_EQ(Joined(drawn), (Neighbours{{0, 1}, {0, 2}, {1, 2}}));
    EXPECT_THAT(WarningsOf(drawn), IsEmpty());
  }
}

TEST(WeldingTest, WarningNamesADistanceThatIsEnough) {
  const std::vector<Outline> polygons{Slab(0, 0, 4, 4), Slab(4.03, 0, 8, 4)};
  EXPECT_THAT(WarningsOf({polygons}), ElementsAre(HasSubstr("--weld 0.1 ")));
  EXPECT_EQ(Joined({.polygons = polygons, .weld = 0.1}), (Neighbours{{0, 1}}));
}

TEST(WeldingTest, DoesNotWarnOfWhatLooksMeant) {
  EXPECT_THAT(WarningsOf({{Slab(0, 0, 4, 4), Slab(4, 0, 8, 4)}}), IsEmpty());
  EXPECT_THAT(WarningsOf({{Slab(0, 0, 4, 4), Slab(4.2, 0, 8, 4)}}), IsEmpty());
  EXPECT_THAT(WarningsOf({{Slab(0, 0, 4, 4), Slab(4, 0, 8, 4, 3)}}), IsEmpty());
  EXPECT_THAT(WarningsOf({{Slab(0, 0, 4, 4), Slab(4, 4, 8, 8)}}), IsEmpty());
  EXPECT_THAT(WarningsOf({TJunction(), {{0, 1, 1, 3}}}), IsEmpty());
}

TEST(WeldingTest, ReachesAcrossGapsOverlapsAndSteps) {
  for (const Outline& other : {Slab(4.3, 1, 8, 5), Slab(3.7, 1, 8, 5), Slab(4, 1, 8, 5, 0.3)}) {
    EXPECT_EQ(Joined({.polygons = {Slab(0, 0, 4, 4), other}, .weld = 0.31}), (Neighbours{{0, 1}}));
    EXPECT_EQ(Joined({.polygons = {Slab(0, 0, 4, 4), other}, .weld = 0.29}), Neighbours());
  }
}

TEST(WeldingTest, NearestSideWins) {
  EXPECT_EQ(Joined({.polygons = {Slab(0, 0, 4, 4), Slab(4, 0, 8, 4, 0.4), Slab(4.1, 0, 8, 4)},
                    .weld = 0.5}),
            (Neighbours{{0, 2}}));
}

TEST(WeldingTest, LeavesTheEdgesOfANarrowPlank) {
  const DrawnMesh plank{.polygons = {{{0, 0}, {9, 0}, {9, 0.3}}, {{0, 0}, {9, 0.3}, {0, 0.3}}},
                        .weld = 0.5};
  EXPECT_EQ(Show(CheckedMesh(plank)),
            "z up, weld 0.5; (0,0,0)(9,0,0)(9,0.3,0)1; (0,0,0)0(9,0.3,0)(0,0.3,0)");
}

TEST(WeldingTest, JoinsAJitteredGridAndNoDiagonal) {
  constexpr uint32_t kSide = 30;
  std::mt19937 random(1);
  std::uniform_real_distribution jitter(-0.02, 0.02);
  DrawnMesh drawn{.polygons = {}, .weld = 0.1};
  Neighbours expected;
  for (uint32_t y = 0; y < kSide; ++y) {
    for (uint32_t x = 0; x < kSide; ++x) {
      for (Point& p : drawn.polygons.emplace_back(Slab(x, y, x + 1, y + 1))) {
        p = {p.x + jitter(random), p.y + jitter(random), jitter(random)};
      }
      const uint32_t id = y * kSide + x;
      if (x > 0) expected.emplace(id - 1, id);
      if (y > 0) expected.emplace(id - kSide, id);
    }
  }
  const Graph graph = CheckedMesh(drawn);
  EXPECT_EQ(NeighboursOf(graph), expected);
  EXPECT_EQ(MeshOf(graph)->side_count(), 4 * kSide * kSide);
}

TEST(WeldingTest, LongSideMeetsAThousand) {
  DrawnMesh drawn{.polygons = {Slab(0, -5, 1000, 0)}, .weld = 0.01};
  for (int x = 0; x < 1000; ++x) drawn.polygons.push_back(Slab(x, 0, x + 0.5, 1));
  EXPECT_EQ(Joined(drawn).size(), 1000);
}

TEST(WeldingTest, RefusesADistanceThatReachesEverySide) {
  DrawnMesh drawn{.polygons = {}, .weld = 1e6};
  for (int x = 0; x < 2000; ++x) drawn.polygons.push_back(Slab(2 * x, 0, 2 * x + 1, 1));
  EXPECT_THAT(Show(LoadDrawn(drawn)), HasSubstr("lower the weld distance"));
}

TEST(WeldingTest, MeshMayCarryItsOwnDistance) {
  const auto read = [](const std::string& fields) {
    return Read({R"({"navmesh": {"polygons": [{"corners": [{}, {"x": 4}, {"x": 4, "y": 4}]},
        {"corners": [{"x": 4.5}, {"x": 8}, {"x": 4.5, "y": 4}]}], )" +
                 fields + "}}"});
  };
  EXPECT_THAT(read(R"("weld_distance": 0.6)"), HasSubstr("(4,0,0)1(4,4,0)"));
  EXPECT_THAT(read(R"("weld_distance": 0.6, "only_listed_joins": true)"),
              HasSubstr("(4,0,0)(4,4,0)"));
  EXPECT_THAT(read(R"("weld_distance": -1)"), StartsWith("a: navmesh: weld_distance is -1"));
}

TEST(WeldingTest, OptionIsForEveryNavmeshAndNothingElse) {
  v1::FileOptions options;
  options.set_weld_distance(0.5);
  EXPECT_THAT(Read({"mesh 3 6 2  0 0 4 0 4 4  4.25 0 8 0 4.25 4\n"
                    "1 3 1 2 3 0 0 0  1 3 4 5 6 0 0 0\n"},
                   options),
              HasSubstr("(4,0,0)1(4,4,0)"));
  for (const char* other : {"from,to\n1,2\n", R"({"grid": {"width": 1, "height": 1}})"}) {
    EXPECT_THAT(Read({other}, options), StartsWith("file_options: weld_distance is for navmeshes"));
  }
  options.set_weld_distance(-1);
  EXPECT_THAT(Read({"mesh 3"}, options), StartsWith("file_options: weld_distance is -1"));
}

}  // namespace
}  // namespace waypost::testing
