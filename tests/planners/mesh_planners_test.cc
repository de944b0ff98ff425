// The same planners on navmeshes, held against the floor that each was cut from.

#include "tests/planners/random_world.h"
#include "tests/planners/timetable_model.h"
#include "tests/support/navmesh/drawn_floor.h"

namespace waypost::testing {
namespace {

class Storey {
 public:
  Storey(Engine& engine, uint64_t seed)
      : dice_(seed), plan_(RandomWalls(dice_, 18, 12), 0, UpAxis::kZ) {
    if (!plan_.AnyPlace(dice_)) return;
    for (int left = seed % 3 == 0 ? 2 : 0; left > 0; --left)
      links_.push_back({Inside(), Inside(), 3});
    engine.Put("world", plan_.Cut(dice_, links_)).value();
    usable_ = true;
  }

  bool usable() const { return usable_; }
  Dice& dice() { return dice_; }
  Point AnyPoint() { return plan_.InWorld(Inside()); }
  double Shortest(const Point& from, const Point& to) const {
    return plan_.ShortestLength(plan_.OnPlan(from), plan_.OnPlan(to));
  }

  void Block(Engine& engine) {
    const Flat at = Inside();
    EditRequest request{"world", {}, {}, "", 0};
    for (const Point& point : plan_.PointsInRectangleAt(at)) {
      request.edits.emplace_back(PaintPolygons{{point, point}, false, {}, {}, {}});
    }
    engine.Edit(request).value();
    plan_.SetOpen(at, false);
  }

  // Gives where the path ends.
  Point ExpectWalk(const PathReply& reply, Point at) const {
    EXPECT_LT(Distance(reply.points.at(0).position, at), 1e-7);
    double cost = 0;
    for (const PathPoint& point : std::span(reply.points).subspan(1)) {
      EXPECT_TRUE(point.link || plan_.IsClear(plan_.OnPlan(at), plan_.OnPlan(point.position)));
      cost += point.link ? 3 : Distance(at, point.position);
      at = point.position;
    }
    for (const Moment& moment : reply.moments) cost += moment.wait;
    EXPECT_NEAR(reply.cost, cost, 1e-6);
    return at;
  }

  const std::vector<DrawnFloor::Link>& links() const { return links_; }
  Point InWorld(Flat at) const { return plan_.InWorld(at); }

 private:
  Flat Inside() {
    const Flat at = plan_.AnyPlace(dice_).value();
    const Flat near{std::floor(at.x) + dice_.Real(0.1, 0.9),
                    std::floor(at.y) + dice_.Real(0.1, 0.9)};
    return plan_.IsClear(near, near) ? near : Inside();
  }

  Dice dice_;
  DrawnFloor plan_;
  std::vector<DrawnFloor::Link> links_;
  bool usable_ = false;
};

TEST(MeshPlannersTest, QueriesFindAPathWheneverThereIsOne) {
  Engine engine(Restless());
  for (uint64_t seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Storey storey(engine, seed);
    for (int i = 0; i < 3 && storey.usable(); ++i) {
      if (i > 0) storey.Block(engine);
      const Point from = storey.AnyPoint();
      const Point to = storey.AnyPoint();
      const double best = storey.Shortest(from, to);
      for (const PlannerKind planner : {PlannerKind::kBfs, PlannerKind::kDfs, PlannerKind::kIda,
                                        PlannerKind::kSma, PlannerKind::kHpa, PlannerKind::kSipp}) {
        PathQuery query = Between(from, to, planner);
        if (planner == PlannerKind::kHpa)
          query.clusters = {2, 2, static_cast<ClusterCost>(seed % 4)};
        const PathReply reply = Ask(engine, query).value();
        ASSERT_EQ(reply.outcome, best == kInfinity ? Outcome::kUnreachable : Outcome::kFound);
        if (best == kInfinity) continue;
        ASSERT_LT(Distance(storey.ExpectWalk(reply, from), to), 1e-7);
        ASSERT_FALSE(reply.optimal);
        ASSERT_FALSE(HasFailure()) << static_cast<int>(planner);
      }
    }
  }
}

TEST(MeshPlannersTest, CapIsOnThePathGivenAndTheNearerGoalWins) {
  Engine engine(EngineOptions{});
  for (uint64_t seed = 1; seed < 30; seed += 3) {
    SCOPED_TRACE(seed);
    Storey storey(engine, seed);
    if (!storey.usable()) continue;
    const Point from = storey.AnyPoint();
    PathQuery timed = Between(from, Point{from.x + 0.02, from.y}, PlannerKind::kSipp);
    timed.goals.emplace_back(Point{from.x + 0.01, from.y});
    EXPECT_EQ(Ask(engine, timed)->goal_index, 1);

    for (const PlannerKind planner : {PlannerKind::kIda, PlannerKind::kSma, PlannerKind::kHpa}) {
      PathQuery query = Between(from, storey.AnyPoint(), planner);
      const double cost = Ask(engine, query)->cost;
      if (cost < 5) continue;
      query.max_cost = cost;
      EXPECT_EQ(Ask(engine, query)->outcome, Outcome::kFound);
      query.max_cost = 0.9 * storey.Shortest(from, std::get<Point>(query.goals[0]));
      if (planner == PlannerKind::kHpa) query.clusters = {2, 1, ClusterCost::kExact, true};
      EXPECT_EQ(Ask(engine, query)->outcome, Outcome::kBudgetExhausted);
    }
  }
}

TEST(MeshPlannersTest, PlansLeadLegByLegToTheGoal) {
  Engine engine(EngineOptions{});
  int legs = 0;
  for (uint64_t seed = 0; seed < 160; ++seed) {
    SCOPED_TRACE(seed);
    Storey storey(engine, seed);
    if (!storey.usable()) continue;
    Point at = storey.AnyPoint();
    const Point goal = storey.AnyPoint();
    PlanSpec spec = PlanBetween(at, goal,
                                std::array{PlannerKind::kHpa, PlannerKind::kRta, PlannerKind::kLrta,
                                           PlannerKind::kMts}[seed % 4]);
    if (seed % 4 == 0) spec.clusters = {2, 2, ClusterCost::kExact, true};
    if (seed % 8 == 2) spec.real_time = {.escape_region = 5};
    BlockingPlans plans(engine);
    plans.Send(1, spec);
    PathReply reply = NextReply(plans);
    for (; reply.outcome == Outcome::kPartial && !HasFailure(); reply = NextReply(plans), ++legs) {
      at = storey.ExpectWalk(reply, at);
      plans.Send(1, PlanCommand::Move{at});
    }
    ASSERT_EQ(reply.outcome == Outcome::kFound, storey.Shortest(at, goal) != kInfinity);
    if (reply.outcome == Outcome::kFound) {
      ASSERT_LT(Distance(storey.ExpectWalk(reply, at), goal), 1e-7);
    }
  }
  EXPECT_GT(legs, 300);
}

TEST(MeshPlannersTest, TimedPathsKeepClearOfPatrolsAndWaitForLifts) {
  Engine engine(EngineOptions{});
  int waits = 0;
  for (uint64_t seed = 0; seed < 150; seed += 3) {
    SCOPED_TRACE(seed);
    Storey storey(engine, seed);
    if (!storey.usable()) continue;
    const Point post = storey.AnyPoint();
    Timing timing{.obstacles = {{1.5, {{0, post}, {9, storey.AnyPoint()}, {18, post}}, true}}};
    for (const DrawnFloor::Link& link : storey.links()) {
      timing.timetables.push_back(
          {storey.InWorld(link.from), storey.InWorld(link.to), false, {{{1, 1}}, 2}});
    }
    const Point from = storey.AnyPoint();
    PathQuery query = Between(from, storey.AnyPoint());
    query.timing = std::make_shared<Timing>(timing);
    query.max_cost = 100;
    const PathReply reply = Ask(engine, query).value();
    if (reply.outcome != Outcome::kFound) continue;
    storey.ExpectWalk(reply, from);
    for (size_t i = 1; i < reply.points.size(); ++i) {
      const Moment& there = reply.moments[i - 1];
      const TimedPoint leaves{there.arrival + there.wait, reply.points[i - 1].position};
      EXPECT_FALSE(Collides(timing, {there.arrival, leaves.position}, leaves, 1e-7));
      EXPECT_TRUE(reply.points[i].link
                      ? IsOpenAt(&timing.timetables[0].openings, leaves.time)
                      : !Collides(timing, leaves,
                                  {reply.moments[i].arrival, reply.points[i].position}, 1e-7));
      waits += there.wait > 0 ? 1 : 0;
    }
  }
  EXPECT_GT(waits, 5);
}

}  // namespace
}  // namespace waypost::testing
