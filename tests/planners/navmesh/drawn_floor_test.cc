#include "tests/support/navmesh/drawn_floor.h"

#include <gmock/gmock.h>

#include <cmath>
#include <set>

#include "tests/support/blocking_engine.h"
#include "tests/support/blocking_plans.h"

namespace waypost::testing {
namespace {

constexpr std::array kMeshPlanners{PlannerKind::kAuto, PlannerKind::kHierarchical,
                                   PlannerKind::kAStar, PlannerKind::kDijkstra,
                                   PlannerKind::kAnyAngle};

// One random floor, its links and its doors.
class FloorTrial {
 public:
  explicit FloorTrial(uint64_t seed)
      : dice_(seed),
        plan_(RandomWalls(dice_, dice_.Between(3, 26), dice_.Between(3, 18)),
              dice_.Chance(0.5) ? 0 : dice_.Real(0, 7),
              dice_.Chance(0.5) ? UpAxis::kY : UpAxis::kZ) {}

  bool Upload() {
    if (!plan_.AnyPlace(dice_)) return false;
    for (int left = dice_.Chance(0.3) ? 3 : 0; left > 0; --left) {
      const std::optional<Flat> from = InsideASquare();
      const std::optional<Flat> to = InsideASquare();
      if (from && to) links_.push_back({*from, *to, dice_.Real(0, 20)});
    }
    engine_.Put("world", plan_.Cut(dice_, links_)).value();
    engine_.BuildHierarchy("world").value();
    if (dice_.Chance(0.5)) name_ = engine_.Fork({"world", "instance", {}, 0})->name;
    return true;
  }

  void IndexAnyAngle() {
    const IndexInfo index = engine_.BuildAnyAngle(name_).value();
    if (links_.empty()) {
      ASSERT_EQ(index.state, IndexState::kReady) << index.detail;
    }
  }

  // Blocks one more rectangle, by a door or by paint, or opens the last one again.
  void Change() {
    const bool open = !blocked_.empty() && dice_.Chance(0.4);
    if (!open) {
      const std::optional<Flat> at = plan_.AnyPlace(dice_);
      if (!at) return;
      blocked_.push_back(*at);
    }
    EditRequest request{name_, {}, {}, "", 0};
    PutDoor door{std::to_string(blocked_.size()), !open, {}};
    for (const Point& point : plan_.PointsInRectangleAt(blocked_.back())) {
      door.places.volumes.push_back({point, point});
      request.edits.emplace_back(PaintPolygons{{point, point}, open, {}, {}, {}});
    }
    if (blocked_.size() % 2 == 0) request.edits = {door};
    engine_.Edit(request).value();
    plan_.SetOpen(blocked_.back(), open);
    if (open) blocked_.pop_back();
  }

  // Adds to `found` if there was a path.
  void CheckMeshPlanners(int& found) {
    if (const auto from = plan_.AnyPlace(dice_), to = plan_.AnyPlace(dice_);
        from && to &&
        (dice_.Chance(0.7) || !plan_.IsClear(from_, from_) || !plan_.IsClear(to_, to_))) {
      from_ = *from;
      to_ = *to;
    }
    if (!plan_.IsClear(from_, from_) || !plan_.IsClear(to_, to_)) return;
    const double best = plan_.ShortestLength(from_, to_);
    found += best != kInfinity ? 1 : 0;
    for (const PlannerKind planner : kMeshPlanners) {
      SCOPED_TRACE(::testing::Message()
                   << "planner " << static_cast<int>(planner) << " from " << from_.x << ","
                   << from_.y << " to " << to_.x << "," << to_.y);
      PathQuery query = Between(plan_.InWorld(from_), plan_.InWorld(to_), planner);
      query.graph = name_;
      if (dice_.Chance(0.2)) query.shape = PathShape::kEveryNode;
      if (dice_.Chance(0.2)) query.surface_step = dice_.Real(0.2, 3);
      if (dice_.Chance(0.15)) query.corner_distance = dice_.Real(0, 1.5);
      const PathReply reply = Ask(engine_, query).value();
      ASSERT_EQ(reply.outcome, best == kInfinity ? Outcome::kUnreachable : Outcome::kFound);
      if (best == kInfinity) continue;
      ASSERT_NO_FATAL_FAILURE(Walk(reply));
      ASSERT_GE(reply.cost, best - 1e-7);
      ASSERT_EQ(reply.optimal, planner == PlannerKind::kAnyAngle && query.corner_distance == 0);
      if (reply.optimal) {
        ASSERT_NEAR(reply.cost, best, 1e-7);
      }
    }
  }

 private:
  std::optional<Flat> InsideASquare() {
    const std::optional<Flat> at = plan_.AnyPlace(dice_);
    if (!at) return at;
    return Flat{std::floor(at->x) + dice_.Real(0.1, 0.9), std::floor(at->y) + dice_.Real(0.1, 0.9)};
  }

  void Walk(const PathReply& reply) {
    ASSERT_LT(Distance(plan_.OnPlan(reply.points.front().position), from_), 1e-7);
    ASSERT_LT(Distance(plan_.OnPlan(reply.points.back().position), to_), 1e-7);
    double cost = 0;
    for (size_t i = 1; i < reply.points.size(); ++i) {
      const Flat from = plan_.OnPlan(reply.points[i - 1].position);
      const Flat to = plan_.OnPlan(reply.points[i].position);
      if (reply.points[i].link) {
        const auto link = std::ranges::find_if(links_, [&](const DrawnFloor::Link& known) {
          return Distance(known.from, from) + Distance(known.to, to) < 1e-7;
        });
        ASSERT_NE(link, links_.end());
        cost += link->cost;
      } else {
        ASSERT_TRUE(plan_.IsClear(from, to))
            << from.x << "," << from.y << " to " << to.x << "," << to.y;
        cost += Distance(from, to);
      }
    }
    ASSERT_NEAR(cost, reply.cost, 1e-7);
  }

  Dice dice_;
  DrawnFloor plan_;
  std::vector<DrawnFloor::Link> links_;
  std::vector<Flat> blocked_;
  Engine engine_;
  std::string name_ = "world";
  Flat from_{-1, -1};
  Flat to_{-1, -1};
};

class NavmeshOracleTest : public ::testing::TestWithParam<uint64_t> {};

TEST_P(NavmeshOracleTest, PathsStayOnTheFloorAndAnyAngleIsShortest) {
  int found = 0;
  for (uint64_t seed = 100 * GetParam(); seed < 100 * (GetParam() + 1); ++seed) {
    SCOPED_TRACE(seed);
    FloorTrial trial(seed);
    if (!trial.Upload()) continue;
    for (int turn = 0; turn < 30; ++turn) {
      if (turn >= 10 && turn % 3 == 0) trial.Change();
      if (turn % 12 == 4) {
        ASSERT_NO_FATAL_FAILURE(trial.IndexAnyAngle());
      }
      ASSERT_NO_FATAL_FAILURE(trial.CheckMeshPlanners(found));
    }
  }
  EXPECT_GT(found, 1500);
}

// Each of the last four holds a goal in line with a side and the corner that it is seen from.
INSTANTIATE_TEST_SUITE_P(Seeds, NavmeshOracleTest, ::testing::Values(0, 1, 2, 3, 11, 76, 88, 307));

class NavmeshTest : public ::testing::TestWithParam<PlannerKind> {
 protected:
  // A rectangle whose height goes from `left` to `right` along x.
  void Floor(Flat min, Flat max, const PolygonTraits& traits = {}, double left = 0,
             double right = 0) {
    const std::vector<Point> corners{
        {min.x, min.y, left}, {max.x, min.y, right}, {max.x, max.y, right}, {min.x, max.y, left}};
    Require(builder.AddPolygon(corners, traits));
  }
  void Upload(const Point& start, const Point& goal) {
    builder.JoinEqualSides();
    engine.Put("world", std::move(builder).Build().value()).value();
    engine.BuildHierarchy("world").value();
    query = Between(start, goal, GetParam());
  }
  // Nine squares of side 10, with the given traits in the middle.
  void Nine(const PolygonTraits& middle) {
    for (const double y : {0, 10, 20}) {
      for (const double x : {0, 10, 20}) {
        Floor({x, y}, {x + 10, y + 10}, x == 10 && y == 10 ? middle : PolygonTraits());
      }
    }
    Upload({5, 15}, {25, 15});
  }
  // Its taut path crosses squares that the route over their sides does not.
  void SixBySix() {
    for (const double y : {0, 10, 20, 30, 40, 50}) {
      for (const double x : {0, 10, 20, 30, 40, 50}) Floor({x, y}, {x + 10, y + 10});
    }
    Upload({56, 55}, {4, 6});
  }
  void SetOpen(const Point& point, bool open) {
    engine.Edit({"world", {PaintPolygons{{point, point}, open, {}, {}, {}}}, {}, "", 0}).value();
  }
  PathReply Reply() { return Ask(engine, query).value(); }

  const double round_the_middle = 10 + 2 * std::hypot(5, 5);
  MeshBuilder builder{UpAxis::kZ};
  Engine engine;
  PathQuery query;
};

TEST_P(NavmeshTest, PicksTheRightFloor) {
  Floor({0, 0}, {9, 9});
  Floor({0, 0}, {9, 9}, {}, 3, 3);
  Upload({1, 1, 2.9}, {8, 1, 2.9});
  const PathReply reply = Reply();
  EXPECT_EQ(reply.start->node, 1);
  EXPECT_EQ(reply.points.back().position, (Point{8, 1, 3}));
  query.goals = {Point{8, 1, 0.2}};
  EXPECT_EQ(Reply().outcome, Outcome::kUnreachable);
}

TEST_P(NavmeshTest, FollowsTheSurfaceOverARidge) {
  Floor({0, 0}, {5, 4}, {}, 0, 5);
  Floor({5, 0}, {10, 4}, {}, 5, 0);
  Upload({0, 2}, {10, 2});
  query.surface_step = 1;
  const PathReply reply = Reply();
  ASSERT_EQ(reply.points.size(), 11);
  for (const PathPoint& point : reply.points) {
    EXPECT_NEAR(point.position.z, 5 - std::abs(point.position.x - 5), 1e-12);
  }
  EXPECT_FALSE(reply.optimal);
}

TEST_P(NavmeshTest, CrossesAnOpenFloorInOneSegment) {
  std::vector<std::string> rows(20, std::string(30, '.'));
  DrawnFloor plan(rows, 0, UpAxis::kZ);
  Dice dice(5);
  engine.Put("world", plan.Cut(dice, {})).value();
  engine.BuildHierarchy("world").value();
  for (int trip = 0; trip < 100; ++trip) {
    query =
        Between(plan.InWorld(*plan.AnyPlace(dice)), plan.InWorld(*plan.AnyPlace(dice)), GetParam());
    ASSERT_LE(Reply().points.size(), 2);
  }
}

TEST_P(NavmeshTest, TakesALinkOfAnyLengthOnlyTheWayThatItLeads) {
  for (const double x : {0, 100, 200, 300, 400}) Floor({x, 0}, {x + 100, 9});
  Require(builder.AddLink({{2, 1}, {498, 1}, {false, 1, {}, 0, kTeleport}, {}}));
  Upload({1, 1}, {499, 1});
  EXPECT_NEAR(Reply().cost, 498, 1e-9);
  query.agent.abilities = kTeleport;
  const PathReply reply = Reply();
  EXPECT_NEAR(reply.cost, 3, 1e-9);
  EXPECT_TRUE(reply.points.at(2).link);
  EXPECT_EQ(reply.points.at(2).needs, kTeleport);
  std::swap(query.start, query.goals[0]);
  EXPECT_NEAR(Reply().cost, 498, 1e-9);
}

TEST_P(NavmeshTest, ReportsASnapToAnIslandAndCanPreferTheMainland) {
  Floor({0, 0}, {1, 1});
  Floor({3, 0}, {6, 1});
  Floor({6, 0}, {9, 1});
  Upload({1.5, 0.5}, {8, 0.5});
  EXPECT_EQ(Reply().outcome, Outcome::kUnreachable);
  EXPECT_EQ(Reply().start->position, (Point{1, 0.5}));
  query.prefer_connected = true;
  EXPECT_EQ(Reply().cost, 5);
  EXPECT_EQ(Reply().start->distance, 1.5);
  query.snap_distance = 1;
  EXPECT_EQ(Reply().outcome, Outcome::kUnreachable);
}

TEST_P(NavmeshTest, PrefersConnectedEndsAfterADoorShuts) {
  for (const double x : {0, 3, 4}) Floor({x, 0}, {x == 4 ? 9 : x == 3 ? 4.0 : 3.0, 1});
  Upload({2.5, 0.5}, {8, 0.5});
  engine.Fork({"world", query.graph = "ours", {}, 0}).value();
  engine.Edit({"ours", {PutDoor{"gate", true, {{}, {}, {{{3, 0, -1}, {4, 1, 1}}}}}}, {}, "", 0})
      .value();
  EXPECT_EQ(Reply().outcome, Outcome::kUnreachable);
  query.prefer_connected = true;
  EXPECT_EQ(Reply().cost, 4);
}

TEST_P(NavmeshTest, LabelsWaterAndGoesRoundItWithoutTheAbility) {
  Nine({.area = kWater, .needs = kSwim});
  EXPECT_NEAR(Reply().cost, round_the_middle, 1e-9);
  query.agent.abilities = kSwim;
  const PathReply reply = Reply();
  EXPECT_NEAR(reply.cost, 20, 1e-9);
  ASSERT_EQ(reply.points.size(), 4);
  EXPECT_EQ(reply.points[2].needs, kSwim);
  EXPECT_EQ(reply.points[2].area, kWater);
  query.agent.area_costs = {{kWater, 9, false}};
  if (GetParam() == PlannerKind::kAnyAngle) {
    EXPECT_TRUE(absl::IsFailedPrecondition(Ask(engine, query).status()));
  } else {
    EXPECT_NEAR(Reply().cost, round_the_middle, 1e-9);
  }
}

TEST_P(NavmeshTest, AnObstacleTakesWholePolygonsButNotThoseThatItTouches) {
  Nine({});
  for (const Zone& zone : {Zone{Box{{10, 10, -1}, {20, 20, 1}}, {}}, Zone{Sphere{{15, 15}, 1}, {}},
                           Zone{Polygon{{{10, 10}, {20, 10}, {15, 12}}}, {}}}) {
    query.zones = {zone};
    EXPECT_NEAR(Reply().cost, round_the_middle, 1e-9);
  }
  query.zones = {{Box{{10, 10, 1}, {20, 20, 2}}, {}}};
  EXPECT_NEAR(Reply().cost, 20, 1e-9);
}

TEST_P(NavmeshTest, KeepsItsDistanceFromCorners) {
  Nine({.blocked = true});
  query.corner_distance = 1;
  const PathReply reply = Reply();
  ASSERT_GT(reply.points.size(), 2);
  for (const PathPoint& point : reply.points) {
    EXPECT_GE(Distance(Metric::kEuclidean, point.position, {{10, 10}, {20, 20}}), 1 - 1e-9);
  }
}

TEST_P(NavmeshTest, ObeysRangesCapsAndSeveralGoals) {
  Nine({});
  query.goal_range = 7;
  EXPECT_NEAR(Reply().cost, 13, 0.5);
  EXPECT_NEAR(Reply().goal->distance, 7, 1e-9);
  query.goal_range = 0;
  query.max_cost = 20;
  EXPECT_EQ(Reply().outcome, Outcome::kFound);
  query.max_cost = 19;
  EXPECT_EQ(Reply().outcome, Outcome::kBudgetExhausted);
  query.partial = true;
  EXPECT_EQ(Reply().outcome, Outcome::kPartial);
  EXPECT_LE(Reply().cost, 19);
  EXPECT_GT(Reply().points.back().position.x, 20);

  query = Between(Point{9, 15}, Point{1, 15}, GetParam());
  query.goals.emplace_back(Point{11, 15});
  EXPECT_EQ(Reply().goal_index, 1);
  EXPECT_NEAR(Reply().cost, 2, 1e-9);
}

TEST_P(NavmeshTest, APartialPathEndsAtTheNearestPoint) {
  Floor({0, 0}, {5, 5});
  Floor({5, 0}, {9, 5});
  Floor({20, 0}, {25, 5});
  Upload({1, 1}, {22, 4});
  query.partial = true;
  const PathReply reply = Reply();
  EXPECT_EQ(reply.partial_reason, Outcome::kUnreachable);
  EXPECT_EQ(reply.points.back().position, (Point{9, 4}));
}

TEST_P(NavmeshTest, AShortStepBetweenLargePolygonsIsJudgedByItsLength) {
  Floor({0, 0}, {100, 100});
  Floor({100, 0}, {200, 100});
  Require(builder.AddLink({{70, 1}, {130, 1}, {false, 20, {}, 0, kTeleport}, {}}));
  Upload({99, 1}, {101, 1});
  for (const bool partial : {false, true}) {
    query.max_cost = 2;
    query.partial = partial;
    EXPECT_EQ(Reply().outcome, Outcome::kFound);
    EXPECT_NEAR(Reply().cost, 2, 1e-9);
  }
  query = Between(Point{99, 1}, Point{101, 1}, GetParam());
  query.agent.abilities = kTeleport;
  EXPECT_NEAR(Reply().cost, 2, 1e-9);
  query.goals.emplace_back(Point{20, 1});
  EXPECT_NEAR(Reply().cost, 2, 1e-9);
}

TEST_P(NavmeshTest, LeavesAPolygonAndComesBackWhereThatIsCheaper) {
  const bool uniform = GetParam() == PlannerKind::kAnyAngle;
  Floor({0, 0}, {100, 1}, {.cost = uniform ? 1.0 : 100.0});
  Require(builder.AddLink({{2, 0.5}, {98, 0.5}, {false, 1, {}, 0, kTeleport}, {}}));
  Upload({1, 0.5}, {99, 0.5});
  query.agent.abilities = kTeleport;
  EXPECT_NEAR(Reply().cost, uniform ? 3 : 201, 1e-9);
}

TEST_P(NavmeshTest, TheCacheKeepsToACapWhicheverSquareIsBlocked) {
  SixBySix();
  query.max_cost = 71.45;
  int refused = 0;
  for (const Point& square : {Point{55, 45}, {45, 55}, {45, 45}, {45, 35}, {35, 45}, {15, 5}}) {
    ASSERT_EQ(Reply().outcome, Outcome::kFound);
    SetOpen(square, false);
    const PathReply reply = Reply();
    refused += reply.outcome == Outcome::kBudgetExhausted ? 1 : 0;
    EXPECT_LE(reply.cost, 71.45);
    SetOpen(square, true);
  }
  EXPECT_GT(refused, 1);
}

TEST_P(NavmeshTest, RefusesAnOutlineThatStandsUpright) {
  Nine({});
  query.zones = {{Polygon{{{10, 0, 10}, {20, 0, 10}, {15, 0, 20}}}, {}}};
  EXPECT_THAT(Ask(engine, query).status().message(), ::testing::HasSubstr("which axis is up"));
}

INSTANTIATE_TEST_SUITE_P(Planners, NavmeshTest, ::testing::ValuesIn(kMeshPlanners));

class NavmeshPlanTest : public NavmeshTest {
 protected:
  PlanSpec Spec() const { return PlanBetween(query.start, query.goals.front(), GetParam()); }
  // -1 if the command needs no update.
  template <typename Command>
  double CostAfter(Command command) {
    plans.Send(1, std::move(command));
    const std::vector<PlanUpdate> updates = plans.Settle();
    return updates.empty() ? -1 : updates.back().result.value().cost;
  }

  BlockingPlans plans{engine};
};

TEST_P(NavmeshPlanTest, FollowsDoorsAndMoves) {
  Nine({});
  query.start = Point{4, 15};
  EXPECT_NEAR(CostAfter(Spec()), 21, 1e-9);
  EXPECT_EQ(CostAfter(PlanCommand::Move{Point{12, 15}}), -1);
  EXPECT_NEAR(CostAfter(PlanCommand::MoveGoal{Point{29, 15}}), 17, 1e-9);
  EXPECT_NEAR(CostAfter(PlanCommand::Move{Point{5, 15}}), 24, 1e-9);
  SetOpen({15, 15}, false);
  std::vector<PlanUpdate> updates = plans.Settle();
  ASSERT_EQ(updates.size(), 1);
  EXPECT_EQ(updates[0].reason, PlanReason::kBroken);
  EXPECT_NEAR(updates[0].result->cost, std::hypot(5, 5) + 10 + std::hypot(9, 5), 1e-9);
  SetOpen({15, 15}, true);
  updates = plans.Settle();
  ASSERT_EQ(updates.size(), 1);
  EXPECT_EQ(updates[0].reason, PlanReason::kBettered);
  EXPECT_NEAR(updates[0].result->cost, 24, 1e-9);
}

TEST_P(NavmeshPlanTest, WatchesEverySquareThatItsPathCrosses) {
  SixBySix();
  PlanSpec spec = Spec();
  spec.surface_step = 0.25;
  plans.Send(1, spec);
  const std::vector<PathPoint> points = plans.Settle().at(0).result.value().points;
  ASSERT_GT(points.size(), 280);
  std::set<uint64_t> crossed{points.front().node, points.back().node};
  for (const PathPoint& point : points) {
    if (!crossed.insert(point.node).second) continue;
    CostAfter(spec);
    SetOpen(point.position, false);
    const std::vector<PlanUpdate> updates = plans.Settle();
    ASSERT_EQ(updates.size(), 1) << point.node;
    EXPECT_EQ(updates[0].reason, PlanReason::kBroken);
    SetOpen(point.position, true);
    plans.Settle();
  }
  EXPECT_GT(crossed.size(), 8);
  CostAfter(spec);
  for (const PathPoint& point : points) EXPECT_EQ(CostAfter(PlanCommand::Move{point.position}), -1);
}

TEST_P(NavmeshPlanTest, CanPreferTheMainland) {
  Floor({0, 0}, {1, 1});
  Floor({3, 0}, {6, 1});
  Floor({6, 0}, {9, 1});
  Upload({1.5, 0.5}, {8, 0.5});
  PlanSpec spec = Spec();
  spec.prefer_connected = true;
  EXPECT_EQ(CostAfter(spec), 5);
}

INSTANTIATE_TEST_SUITE_P(Planners, NavmeshPlanTest,
                         ::testing::Values(PlannerKind::kAuto, PlannerKind::kAnyAngle,
                                           PlannerKind::kLpa, PlannerKind::kDStarLite,
                                           PlannerKind::kChase, PlannerKind::kFlowField));

}  // namespace
}  // namespace waypost::testing
