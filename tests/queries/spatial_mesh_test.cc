// Spatial queries on navmeshes: known faults, hard geometry, and random meshes against FaceList.

#include <array>
#include <cmath>
#include <numbers>

#include "tests/queries/face_list.h"
#include "tests/queries/spatial_fixture.h"

namespace waypost::testing {
namespace {

using ::testing::AllOf;
using ::testing::Each;
using ::testing::Gt;
using ::testing::Lt;

class SpatialMeshTest : public SpatialFixture {
 protected:
  void PutTiles(int count, double size) {
    CellBox{{0, 0}, {count - 1, count - 1}}.ForEach([&](Cell cell) {
      const Flat min{cell.x * size, cell.y * size};
      plan.AddRectangle(min, min + Flat{size, size}, 0);
    });
    Put(plan.Build());
  }

  FaceList plan;
};

TEST_F(SpatialMeshTest, TheRightFloorIsPicked) {
  for (const UpAxis up : {UpAxis::kZ, UpAxis::kY}) {
    plan = {};
    plan.up = up;
    plan.AddRectangle({0, 0}, {10, 10}, 0);
    plan.AddRectangle({0, 0}, {10, 10}, 3);
    Put(plan.Build());
    const SpatialReply reply = From(ToPoint({{2, 7}, 2.9}, up), Nearest{});
    EXPECT_EQ(reply.origin.value().node, 1);
    EXPECT_THAT(reply.origin.value().position, IsAt(ToPoint({{2, 7}, 3}, up)));
    EXPECT_NEAR(reply.origin.value().distance, 0.1, 1e-12);
    EXPECT_THAT(End(ToPoint({{2, 7}, 1.4}, up), Nearest{}), IsAt(ToPoint({{2, 7}, 0}, up)));
  }
}

TEST_F(SpatialMeshTest, ARandomPointNeverLandsTooFarAway) {
  PutTiles(1, 100);
  for (const Point& origin : {Point{50, 50}, Point{0, 0}, Point{99.5, 30}}) {
    for (uint64_t seed = 0; seed < 300; ++seed) {
      const Point end = End(origin, Wander{1, seed});
      ASSERT_THAT(Distance(end, origin), AllOf(Gt(0), ::testing::Le(1)));
      ASSERT_TRUE(plan.Holds(0, end));
    }
  }
  EXPECT_EQ(End(Point{5, 5}, Wander{0, 1}), (Point{5, 5}));
}

TEST_F(SpatialMeshTest, AFlatTriangleGivesAFiniteHeight) {
  MeshBuilder builder(UpAxis::kZ);
  const std::vector<Point> corners{{0, 0, 0}, {4, 0, 0}, {4, 4, 2}, {0, 4, 2}};
  const std::vector<Point> detail{{0, 0, 0}, {2, 2, 1}, {4, 4, 2}};
  Require(builder.AddPolygon(corners, {}, detail));
  Put(std::move(builder).Build().value());
  EXPECT_THAT(End(Point{1, 1, 9}, Nearest{}), IsAt(Point{1, 1, 0.5}));
  for (const SpatialQuery::Question& question : std::vector<SpatialQuery::Question>{
           Raycast{{3, 3, 0}, {}}, Advance{{1, 0, 0}, 9}, Wander{2, 1}, Flee{{{0, 1, 0}}, 2}}) {
    EXPECT_TRUE(std::isfinite(End(Point{1, 1, 0}, question).z));
  }
}

TEST_F(SpatialMeshTest, ARayHeedsHeight) {
  plan.AddRectangle({0, 0}, {10, 10}, 0);
  plan.AddRectangle({4, 0}, {6, 10}, 3);
  Put(plan.Build());
  const SpatialReply reply = From(Point{5, 1, 0}, Raycast{{5, 8, 3}, {}});
  EXPECT_TRUE(reply.blocked);
  EXPECT_FALSE(reply.normal);
  EXPECT_THAT(reply.point.value().position, IsAt(Point{5, 8, 0}));
  EXPECT_TRUE(From(Point{5, 1, 0}, Raycast{{5, 1, 3}, {}}).blocked);
  EXPECT_FALSE(From(Point{5, 1, 0}, Raycast{{5, 8, 3}, 3}).blocked);
  EXPECT_FALSE(From(Point{5, 1, 3}, Raycast{{5, 8, 3}, 0}).blocked);
  EXPECT_THAT(End(Point{5, 1, 3}, Advance{{1, 0, -5}, 4}), IsAt(Point{6, 1, 3}));
}

TEST_F(SpatialMeshTest, ARayPassesCornersAndRunsAlongSides) {
  PutTiles(4, 1);
  EXPECT_FALSE(From(Point{0, 0}, Raycast{{4, 4}, {}}).blocked);
  EXPECT_FALSE(From(Point{4, 2}, Raycast{{0, 2}, {}}).blocked);
  EXPECT_FALSE(From(Point{0, 0}, Raycast{{4, 0}, {}}).blocked);
  const SpatialReply reply = From(Point{0, 0}, Advance{{1e-300, 0}, 1e15});
  EXPECT_THAT(reply.point.value().position, IsAt(Point{4, 0}));
  EXPECT_THAT(reply.normal.value(), IsAt(Point{-1, 0}));
}

TEST_F(SpatialMeshTest, ARayDoesNotSlipBetweenPolygonsThatShareOnlyACorner) {
  plan.AddRectangle({0, 0}, {1, 1}, 0);
  plan.AddRectangle({1, 1}, {2, 2}, 0);
  Put(plan.Build());
  EXPECT_THAT(End(Point{0.5, 0.5}, Raycast{{1.5, 1.5}, {}}), IsAt(Point{1, 1}));
}

TEST_F(SpatialMeshTest, ARayCrossesAJoinWithAGap) {
  MeshBuilder builder(UpAxis::kZ);
  Require(builder.AddPolygon(std::vector<Point>{{0, 0}, {4, 0}, {4, 4}, {0, 4}}));
  Require(builder.AddPolygon(std::vector<Point>{{4.01, 1}, {8, 1}, {8, 3}, {4.01, 3}}));
  Require(builder.AddJoin({0, 1, 1, 3}));
  Put(std::move(builder).Build().value());
  EXPECT_FALSE(From(Point{1, 2}, Raycast{{7, 2}, {}}).blocked);
  EXPECT_FALSE(From(Point{1, 2}, Raycast{{4.005, 2}, {}}).blocked);
  EXPECT_THAT(End(Point{1, 3.5}, Raycast{{7, 3.5}, {}}), IsAt(Point{4, 3.5}));
  EXPECT_THAT(End(Point{3, 1.999}, Advance{{1, 1}, 5}), IsAt(Point{4.01, 3}));
}

TEST_F(SpatialMeshTest, WanderingIsEvenByArea) {
  plan.AddRectangle({-90, -50}, {0, 50}, 0);
  plan.AddRectangle({0, -50}, {0.1, 50}, 0);
  plan.AddRectangle({0.1, -50}, {3, 50}, 0);
  Put(plan.Build());
  // The four quarters of the disc, each cut into two of equal area.
  std::array<int, 8> counts{};
  for (uint64_t seed = 0; seed < 8000; ++seed) {
    const Point end = End(Point{}, Wander{2, seed});
    ++counts.at((end.x > 0 ? 1U : 0U) + (end.y > 0 ? 2U : 0U) +
                (Distance(end, {}) > std::numbers::sqrt2 ? 4U : 0U));
  }
  EXPECT_THAT(counts, Each(AllOf(Gt(880), Lt(1120))));
}

TEST_F(SpatialMeshTest, ASeedGivesTheSamePointEverywhere) {
  PutTiles(1, 16);
  EXPECT_THAT(End(Point{7, 7}, Wander{5, 42}), IsAt(Point{8.732368, 3.603654}));
}

TEST_F(SpatialMeshTest, FleesStraightAcrossOpenGroundWhateverItsPolygons) {
  for (const int count : {1, 2, 25}) {
    plan = {};
    PutTiles(count, 100.0 / count);
    for (int turn = 0; turn < 24; ++turn) {
      const Point origin{48.5, 47};
      const Point threat{origin.x + 2 * std::cos(turn), origin.y + 2 * std::sin(turn)};
      const SpatialReply reply = From(origin, Flee{{threat}, 15});
      EXPECT_NEAR(Distance(reply.point.value().position, threat), 17, 1e-6) << count << " " << turn;
      EXPECT_LE(reply.cost, 15 + 1e-9);
    }
  }
}

TEST_F(SpatialMeshTest, HeedsDoorsAndZones) {
  for (const double x : {0, 2, 4}) plan.AddRectangle({x, 0}, {x + 2, 2}, 0);
  Put(plan.Build());
  Change(PutDoor{"gate", true, {{}, {}, {Box{{2.5, 0, -1}, {3.5, 2, 1}}}}});
  const auto expect_shut = [&](bool shut) {
    EXPECT_THAT(End(Point{1, 1}, Advance{{1, 0}, 9}), IsAt(Point{shut ? 2.0 : 6.0, 1}));
    EXPECT_EQ(End(Point{1, 1}, Flee{{{0, 1}}, 9}).x, shut ? 2 : 6);
    EXPECT_EQ(From(Point{1, 1}, Reach{Point{5, 1}}).outcome,
              shut ? Outcome::kUnreachable : Outcome::kFound);
    double furthest = 0;
    for (uint64_t seed = 0; seed < 50; ++seed) {
      furthest = std::max(furthest, End(Point{1, 1}, Wander{9, seed}).x);
    }
    EXPECT_EQ(furthest <= 2, shut);
  };
  expect_shut(true);
  query.open_doors = {"gate"};
  expect_shut(false);
  query.zones = {{Sphere{{3, 1}, 0.5}, {}}};
  expect_shut(true);
}

class RandomMeshTest : public SpatialMeshTest {
 protected:
  // Calls `check(asked, origin)` for several origins on each of many meshes.
  template <typename Check>
  void ForEachOrigin(Check check) {
    for (uint64_t seed = 0; seed < 150 && !HasFailure(); ++seed) {
      SCOPED_TRACE(seed);
      dice = Dice(seed);
      plan = FaceList::Random(dice);
      query.agent.abilities = plan.abilities;
      Put(plan.Build());
      for (int i = 0; i < 25 && !HasFailure(); ++i) {
        SCOPED_TRACE(i);
        const Point asked = AnyPoint();
        if (const std::optional<Snap> origin = From(asked, Nearest{}).origin) {
          check(asked, Placed(*origin));
        }
      }
    }
  }

  // Often a corner, or the middle of a side.
  Point AnyPoint() {
    const NodeId face = dice.Node(static_cast<NodeId>(plan.faces.size()));
    const std::vector<Spot>& corners = plan.faces[face].corners;
    const Spot spot = dice.Chance(0.5) ? plan.Inside(face, dice)
                                       : Between(corners[0], corners[1], dice.Between(0, 2) / 2.0);
    return ToPoint(spot, plan.up);
  }

  MeshPoint Placed(const Snap& snap) const {
    EXPECT_TRUE(plan.Holds(static_cast<NodeId>(snap.node), snap.position));
    return {static_cast<NodeId>(snap.node), ToSpot(snap.position, plan.up)};
  }

  // Gives the walk that the plan expects.
  FaceList::Walk ExpectWalk(const MeshPoint& origin, Flat to, const SpatialReply& reply) const {
    FaceList::Walk walk = plan.WalkStraight(origin, to);
    const Flat way = to - origin.spot.at;
    const MeshPoint end = Placed(reply.point.value());
    EXPECT_LT(Distance(end.spot.at, origin.spot.at + way * walk.share), 1e-5);
    EXPECT_EQ(reply.normal.has_value(), walk.share < 1);
    if (reply.normal) {
      const Spot normal = ToSpot(*reply.normal, plan.up);
      EXPECT_NEAR(Distance(normal.at, {}), 1, 1e-12);
      EXPECT_EQ(normal.height, 0);
      EXPECT_LT(Dot(normal.at, way), 0);
    }
    return walk;
  }

  // The cost of a segment of a flight; infinite if it cannot be taken.
  double SegmentCost(const PathPoint& from, const PathPoint& to) const {
    const MeshPoint start = Placed({from.node, from.position});
    const MeshPoint end = Placed({to.node, to.position});
    if (!to.link) {
      const auto arrives = [&](double height) { return std::abs(height - end.spot.height) < 1e-6; };
      if (std::ranges::none_of(plan.WalkStraight(start, end.spot.at).end_heights, arrives)) {
        return kInfinity;
      }
      return Distance(start.spot, end.spot) * (to.area == kWater ? 2 : 1);
    }
    for (const FaceList::Link& link : plan.links) {
      if (Distance(link.from.spot, start.spot) + Distance(link.to.spot, end.spot) < 1e-9 &&
          (link.needs & ~plan.abilities) == 0) {
        return link.cost;
      }
    }
    return kInfinity;
  }

  Dice dice{0};
};

TEST_F(RandomMeshTest, NearestIsTheNearestOfAllPolygons) {
  ForEachOrigin([&](Point asked, const MeshPoint& /*origin*/) {
    asked = {asked.x + dice.Real(-4, 4), asked.y + dice.Real(-4, 4), asked.z + dice.Real(-4, 4)};
    const Spot spot = ToSpot(asked, plan.up);
    double least = kInfinity;
    for (NodeId face = 0; face < plan.faces.size(); ++face) {
      if (plan.Usable(face)) least = std::min(least, Distance(plan.Closest(face, spot.at), spot));
    }
    EXPECT_NEAR(Distance(Placed(From(asked, Nearest{}).origin.value()).spot, spot), least, 1e-9);
  });
}

TEST_F(RandomMeshTest, RaysEndWhereClippingSays) {
  ForEachOrigin([&](const Point& asked, const MeshPoint& origin) {
    const Spot to = ToSpot(AnyPoint(), plan.up);
    const SpatialReply reply = From(asked, Raycast{ToPoint(to, plan.up), 0.7});
    const auto arrives = [&](double height) { return std::abs(height - to.height) <= 0.7; };
    EXPECT_EQ(reply.blocked,
              std::ranges::none_of(ExpectWalk(origin, to.at, reply).end_heights, arrives));

    const Flat way = to.at - origin.spot.at;
    if (Distance(way, {}) < 1e-6) return;
    const double distance = dice.Real(0, 15);
    const SpatialReply pushed = From(asked, Advance{ToPoint({way, 5}, plan.up), distance});
    const Flat end = origin.spot.at + way * (distance / Distance(way, {}));
    EXPECT_EQ(pushed.blocked, ExpectWalk(origin, end, pushed).share < 1);
  });
}

TEST_F(RandomMeshTest, WanderersStayNearAndCanGetThere) {
  ForEachOrigin([&](const Point& asked, const MeshPoint& origin) {
    const Wander wander{dice.Real(0.1, 9), dice.Node(1000)};
    const SpatialReply reply = From(asked, wander);
    const MeshPoint end = Placed(reply.point.value());
    EXPECT_THAT(reply.point.value().distance, AllOf(Gt(0), ::testing::Le(wander.radius)));
    EXPECT_NEAR(reply.point.value().distance, Distance(origin.spot, end.spot), 1e-12);
    EXPECT_TRUE(plan.Reachable(origin, 1.5 * wander.radius)[end.polygon]);
    EXPECT_EQ(End(asked, wander), reply.point.value().position);
  });
}

TEST_F(RandomMeshTest, FlightsCanBeWalkedAndKeepClear) {
  ForEachOrigin([&](const Point& asked, const MeshPoint& origin) {
    Flee flee{{}, dice.Real(0, 25)};
    for (int left = dice.Between(1, 4); left > 0; --left) flee.threats.push_back(AnyPoint());
    const SpatialReply reply = From(asked, flee);
    const Point start = ToPoint(origin.spot, plan.up);
    const Point end = reply.point.value().position;
    ASSERT_EQ(reply.points.at(0).position, start);
    ASSERT_EQ(reply.points.back().position, end);
    const double before = Berth(start, start, flee.threats);
    EXPECT_GE(Berth(end, end, flee.threats), before);
    double cost = 0;
    for (size_t i = 1; i < reply.points.size(); ++i) {
      cost += SegmentCost(reply.points[i - 1], reply.points[i]);
      EXPECT_GE(Berth(reply.points[i - 1].position, reply.points[i].position, flee.threats),
                0.75 * before - 1e-6);
    }
    EXPECT_NEAR(reply.cost, cost, 1e-9);
    EXPECT_LE(reply.cost, flee.max_cost + 1e-9);
  });
}

TEST_F(RandomMeshTest, ReachAgreesWithAFlood) {
  ForEachOrigin([&](const Point& asked, const MeshPoint& origin) {
    const Point goal = AnyPoint();
    const bool reachable = plan.Reachable(origin)[From(goal, Nearest{}).origin.value().node];
    const SpatialReply reply = From(asked, Reach{goal});
    EXPECT_EQ(reply.outcome, reachable ? Outcome::kFound : Outcome::kUnreachable);
    ASSERT_EQ(reply.point.has_value(), reachable);
    if (reachable) {
      EXPECT_THAT(reply.point.value().position, IsAt(End(goal, Nearest{})));
    }
  });
}

}  // namespace
}  // namespace waypost::testing
