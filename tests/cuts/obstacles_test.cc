// Obstacles, and doors, paint and zones that cut.

#include <cmath>

#include "server/graph/navmesh/funnel.h"
#include "tests/cuts/cut_fixture.h"
#include "tests/support/blocking_plans.h"

namespace waypost::testing {
namespace {

using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::Field;
using ::testing::HasSubstr;

const Box kCrate = Standing({8, 1}, {10, 5});
const double kRoundCrate = 2 + 2 * std::hypot(7, 1);

PutDoor CuttingDoor(const Box& volume) {
  return {"door", true, {.cells = {}, .edges = {}, .volumes = {volume}, .cut = true}};
}

class CutPlannersTest : public CutFixture, public ::testing::WithParamInterface<PlannerKind> {
 protected:
  CutPlannersTest() { query.planner = GetParam(); }
};

TEST_P(CutPlannersTest, ADoorThatCutsLeavesTheRestOfItsRoom) {
  UploadCorridor();
  Apply({CuttingDoor({{13, -1, -1}, {13.2, 5, 2}})});
  EXPECT_EQ(Reply().outcome, Outcome::kUnreachable);
  query.goals = {Point{12, 2}};
  EXPECT_NEAR(Cost(), 11, 1e-9);
  Apply({SetDoor{"door", false}});
  query.goals = {Point{17, 2}};
  EXPECT_NEAR(Cost(), 16, 1e-9);
}

TEST_P(CutPlannersTest, APathGoesRoundEachFormAndNamesTheUploadedPolygon) {
  UploadCorridor();
  const double half = std::sqrt(2.0);
  const std::vector<std::pair<Shape, double>> forms{
      {kCrate, kRoundCrate},
      {TurnedBox{{9, 3, 0}, {half, half, 1}, 45}, 2 * std::hypot(8, 1)},
      {Polygon{{{8, 5}, {8, 1}, {9, 3}, {10, 1}, {10, 5}}, -1, 1}, kRoundCrate}};
  for (const auto& [shape, cost] : forms) {
    Apply({PutObstacle{"thing", shape}});
    EXPECT_NEAR(Cost(), cost, 1e-6);
    EXPECT_THAT(Reply().points, Each(Field(&PathPoint::node, 0)));
  }
  Apply({PutObstacle{"thing", Cylinder{{9, 3, -1}, 2, 3}}});
  const double tangent = std::sqrt(65.0 - 4);
  const double arc = 4 * (std::asin(2 / std::sqrt(65.0)) - std::atan2(1, 8));
  EXPECT_GE(Cost(), 2 * tangent + arc);
  EXPECT_LE(Cost(), 2 * tangent + arc + 0.01);
}

TEST_P(CutPlannersTest, AZoneCutsOnlyIfAsked) {
  UploadCorridor();
  query.zones = {{kCrate, {}, /*cut=*/true}};
  EXPECT_NEAR(Cost(), kRoundCrate, 1e-9);
  query.zones[0].cut = false;
  EXPECT_EQ(Reply().outcome, Outcome::kStartOffGraph);
}

TEST_P(CutPlannersTest, AGapIsOpenToAnAgentOfJustItsWidth) {
  query.agent.radius = 0.5;
  UploadCorridor();
  for (const double degrees : {0.0, 10.0, 27.0, 45.0}) {
    const double angle = degrees * std::numbers::pi / 180;
    const double reach = 2 * (std::cos(angle) + std::sin(angle));
    for (const double gap : {1.001, 0.999}) {
      Apply({PutObstacle{"crate", TurnedBox{{9, gap + reach, 0}, {2, 2, 1}, degrees}}});
      EXPECT_EQ(Reply().outcome, gap > 1 ? Outcome::kFound : Outcome::kUnreachable) << degrees;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Planners, CutPlannersTest,
                         ::testing::Values(PlannerKind::kAuto, PlannerKind::kHierarchical,
                                           PlannerKind::kAStar, PlannerKind::kDijkstra,
                                           PlannerKind::kAnyAngle));

// A passage of just the agent's width leaves gates that are points.
TEST(NarrowGatesTest, ALineToAGateOffItsCoursePassesThoseBefore) {
  std::vector<Gate> gates;
  for (const Flat at : {Flat{0, 0}, {1, 0}, {2, 0}, {3, -0.1}, {5, 0}}) gates.push_back({at, at});
  gates.insert(gates.begin() + 1, Gate{{1e-10, 0}, {1e-10, 0}});
  std::vector<GateBend> bends;
  PullString(gates, bends);
  EXPECT_THAT(bends, ::testing::Contains(Field(&GateBend::at, Flat{2, 0})));
}

using ObstacleTest = CutFixture;

TEST_F(ObstacleTest, CutsOnlyTheFloorsThatItReaches) {
  AddFloor({0, 0}, {18, 4}, {}, 3, 3);
  UploadCorridor();
  Apply({PutObstacle{"wall", Standing({8, -1}, {9, 5})}});
  EXPECT_EQ(Cost(), kInfinity);
  query = Between(Point{1, 2, 3}, Point{17, 2, 3});
  EXPECT_EQ(Cost(), 16);
}

TEST_F(ObstacleTest, StandsOnAFloorWhoseHeightWasRounded) {
  AddFloor({0, 0}, {18, 4}, {}, 0.7F, 0.7F);
  Upload();
  Apply({PutObstacle{"well", Cylinder{{9, 2, 0.7}, 3, 2}}});
  EXPECT_EQ(Cost(), kInfinity);
}

TEST_F(ObstacleTest, PaintOnAWholePolygonDoesNotUseItUp) {
  UploadCorridor();
  std::vector<Edit> coats{PaintPolygons{kCrate, {}, kWater, {}, {}, {}, /*cut=*/true}};
  for (size_t i = 0; i <= MeshCuts::kMostOnPolygon; ++i) {
    coats.emplace_back(
        PaintPolygons{Standing({0, 0}, {1 + static_cast<double>(i), 1}), {}, {}, 2, {}});
  }
  Apply(coats);
  query.agent.area_costs = {{kWater, 1, true}};
  EXPECT_NEAR(Cost(), 2 * kRoundCrate, 1e-9);
}

TEST_F(ObstacleTest, CutsARampOnlyWhereThatIsInsideIt) {
  AddFloor({0, 0}, {18, 4}, {}, 0, 9);
  Upload();
  Apply({PutObstacle{"slab", Box{{-1, -1, 4}, {19, 5, 5}}}});
  query = Between(Point{1, 2, 0.5}, Point{17, 2, 8.5});
  query.partial = true;
  const Point last = Reply().points.back().position;
  EXPECT_NEAR(last.x, 8, 1e-3);
  EXPECT_NEAR(last.z, 4, 1e-3);
}

TEST_F(ObstacleTest, RemovingTheLastGivesTheUploadedPolygonsBack) {
  AddFloor({18, 0}, {30, 4});
  UploadCorridor();
  const size_t bytes = Current().bytes();
  Apply(
      {PutObstacle{"a", Standing({16, 1}, {20, 5})}, PutObstacle{"b", Standing({15, 2}, {17, 3})}});
  EXPECT_FALSE(Current().patched().plain());
  Apply({RemoveObstacle{"a"}});
  Apply({RemoveObstacle{"b"}});
  EXPECT_TRUE(Current().patched().plain());
  EXPECT_LE(Current().bytes(), bytes + 4096);
  EXPECT_EQ(Cost(), 16);
}

TEST_F(ObstacleTest, ASliverIsNoLeak) {
  UploadCorridor();
  for (const double gap : {0.0, 1e-15, 1e-12, 1e-9, 1e-7}) {
    Apply({PutObstacle{"a", Standing({8, gap}, {9, 2})},
           PutObstacle{"b", Standing({8.5, 2 + gap}, {9.5, 4 - gap})}});
    EXPECT_EQ(Cost(), kInfinity) << gap;
    Apply({RemoveObstacle{"b"}, PutObstacle{"a", Standing({8, -1}, {8 + gap, 5})}});
    EXPECT_EQ(Cost(), kInfinity) << gap;
  }
}

TEST_F(ObstacleTest, PaintThatCutsKeepsWhatItDoesNotSet) {
  AddFloor({0, 0}, {18, 4}, {.area = kRoad, .needs = kSwim, .cost = 2});
  Upload();
  query.agent.abilities = kSwim;
  Apply({PaintPolygons{Standing({8, -1}, {10, 5}), {}, {}, 5, {}, {}, /*cut=*/true}});
  EXPECT_NEAR(Cost(), 2 * 14 + 5 * 2, 1e-9);
  EXPECT_EQ(Reply().points.back().area, kRoad);
  Apply({PaintPolygons{Standing({9, -1}, {12, 5}), {}, kWater, {}, {}, {}, /*cut=*/true}});
  query.agent.area_costs = {{kWater, 3, false}};
  EXPECT_NEAR(Cost(), 2 * 12 + 5 + 15 + 6 * 2, 1e-9);
  query.agent.abilities = 0;
  EXPECT_EQ(Reply().outcome, Outcome::kStartOffGraph);
}

TEST_F(ObstacleTest, APlanHearsOfACutThatBreaksOrBettersItsRoute) {
  UploadCorridor();
  BlockingPlans plans(engine);
  plans.Send(1, PlanBetween(query.start, query.goals[0]));
  plans.Settle();
  const auto after = [&](const Edit& edit) {
    Apply({edit});
    std::vector<std::pair<PlanReason, double>> news;
    for (const PlanUpdate& update : plans.Settle())
      news.emplace_back(update.reason, update.result->cost);
    return news;
  };
  const auto told = [](PlanReason reason, double cost) {
    return ElementsAre(::testing::Pair(reason, ::testing::DoubleNear(cost, 1e-9)));
  };
  EXPECT_THAT(after(PutObstacle{"aside", Standing({3, 3}, {4, 4})}), ElementsAre());
  EXPECT_THAT(after(PutObstacle{"crate", kCrate}), told(PlanReason::kBroken, kRoundCrate));
  EXPECT_THAT(after(RemoveObstacle{"crate"}), told(PlanReason::kBettered, 16));
  EXPECT_THAT(after(AddLink{"leap", {{2, 2}, {16, 2}, {false, 1}}}),
              told(PlanReason::kBettered, 3));
}

TEST_F(ObstacleTest, ALinkIsAddedRepricedShutAndRemoved) {
  AddFloor({20, 0}, {30, 4});
  UploadCorridor();
  query.goals = {Point{25, 2}};
  Apply({AddLink{"leap", {{17, 2}, {21, 2}}}});
  EXPECT_NEAR(Cost(), 24, 1e-9);
  Apply({ChangeLink{"leap", 10}});
  EXPECT_NEAR(Cost(), 30, 1e-9);
  Apply({PutDoor{"gate", true, {.cells = {}, .edges = {}, .links = {"leap"}}}});
  EXPECT_EQ(Cost(), kInfinity);
  query.open_doors = {"gate"};
  EXPECT_NEAR(Cost(), 30, 1e-9);
  query.open_doors.clear();
  Apply({SetDoor{"gate", false}, PutObstacle{"crate", Standing({20.5, 1.5}, {21.5, 2.5})}});
  EXPECT_EQ(Cost(), kInfinity);
  Apply({RemoveObstacle{"crate"}});
  EXPECT_NEAR(Cost(), 30, 1e-9);
  Apply({RemoveLink{"leap"}});
  EXPECT_EQ(Cost(), kInfinity);
}

TEST_F(ObstacleTest, ARadiusMovesAnEndAwayFromTheWall) {
  UploadCorridor();
  query = Between(Point{0.2, 2}, Point{17, 3.9});
  query.agent.radius = 1;
  const PathReply reply = Reply();
  EXPECT_NEAR(reply.start->position.x, 1, 1e-6);
  EXPECT_NEAR(reply.goal->position.y, 3, 1e-6);
  query.agent.radius = 2.01;
  EXPECT_EQ(Reply().outcome, Outcome::kStartOffGraph);
}

TEST_F(ObstacleTest, ABadShapeIsRefusedAndChangesNothing) {
  UploadCorridor();
  const std::vector<std::pair<Shape, std::string>> bad{
      {Box{{0, 0, 0}, {kInfinity, 1, 1}}, "box"},
      {Cylinder{{1, 1, 0}, std::nan(""), 1}, "radius"},
      {Cylinder{{1, 1, 0}, 1, -1}, "height"},
      {TurnedBox{{1, 1, 0}, {1, 1, 1}, kInfinity}, "degrees"},
      {Polygon{{{0, 0}, {4, 4}, {4, 0}, {0, 4}}}, "cross"},
      {Polygon{{{0, 0}, {4, 4}, {4, 0}}, 2, 1}, "top"},
      {Polygon{std::vector<Point>(kMaxShapeCorners + 1)}, "256"}};
  for (const auto& [shape, cause] : bad) {
    const auto result = TryEdits({PutObstacle{"good", kCrate}, PutObstacle{"bad", shape}});
    EXPECT_THAT(result.status(), IsRefused(absl::StatusCode::kInvalidArgument, cause));
    EXPECT_THAT(result.status().message(), HasSubstr("edits[1]"));
  }
  EXPECT_THAT(TryEdits({RemoveObstacle{"good"}}).status().message(), HasSubstr("\"good\""));
  EXPECT_FALSE(TryEdits({AddLink{"far", {{1, 1}, {900, 1}, {}, 5}}}).ok());
  EXPECT_EQ(engine.Describe("world")->version, 1);
  query.agent.radius = 1e6;
  EXPECT_THAT(Ask(engine, query).status(), IsRefused(absl::StatusCode::kInvalidArgument, "radius"));
}

TEST_F(ObstacleTest, TooManyOnOnePolygonAreRefused) {
  UploadCorridor();
  std::vector<Edit> heap;
  for (size_t i = 0; i <= MeshCuts::kMostOnPolygon; ++i) {
    heap.emplace_back(PutObstacle{std::to_string(i), kCrate});
  }
  EXPECT_THAT(TryEdits(heap).status(), IsRefused(absl::StatusCode::kResourceExhausted, "4096"));
  EXPECT_EQ(Cost(), 16);
}

TEST_F(ObstacleTest, WhatMissesTheGroundIsKeptWithAWarning) {
  UploadCorridor();
  EXPECT_THAT(TryEdits({PutObstacle{"cloud", Box{{1, 1, 8}, {2, 2, 9}}}})->warnings,
              ElementsAre(HasSubstr("cloud")));
  EXPECT_EQ(Current().obstacles().size(), 1);
  EXPECT_THAT(TryEdits({AddLink{"far", {{1, 1}, {900, 1}}}, AddLink{"near", {{1, 1}, {9, 1, 0.1}}}})
                  ->warnings,
              ElementsAre(HasSubstr("\"far\"")));
}

TEST_F(ObstacleTest, AGridSaysThatItTakesNone) {
  engine.Put("world", DrawGrid({"..."})).value();
  EXPECT_THAT(TryEdits({PutObstacle{"crate", kCrate}}).status().message(), HasSubstr("navmesh"));
}

}  // namespace
}  // namespace waypost::testing
