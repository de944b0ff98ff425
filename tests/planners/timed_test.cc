#include <set>

#include "tests/planners/random_world.h"
#include "tests/planners/timetable_model.h"

namespace waypost::testing {
namespace {

constexpr double kTouch = 1e-7;
constexpr double kLongestTrip = 60;

PathQuery Timed(const Location& from, const Location& to, Timing timing) {
  PathQuery query = Between(from, to);
  query.timing = std::make_shared<Timing>(std::move(timing));
  return query;
}

// A small four-way grid, where each move takes a second.
class Crossroads {
 public:
  Crossroads(Engine& engine, uint64_t seed) : engine_(engine), dice_(seed), rows_(4, "......") {
    for (std::string& row : rows_) {
      for (char& cell : row) cell = dice_.Chance(0.2) ? '#' : '.';
    }
    rows_[0][0] = rows_[3][5] = '.';
    engine.Put("world", DrawGrid(rows_, {.connectivity = Connectivity::kFourWay, .origin = {}}))
        .value();
    timing_.departure = dice_.Between(-5, 5);
  }

  // All of these change on a whole second, so the best waits are whole half seconds.
  void AddGatesAndSentries() {
    for (int i = 0; i < 5; ++i) {
      const Point from{1.0 * i, 1.0 * dice_.Between(0, 3)};
      const double open = dice_.Between(-3, 12);
      Openings openings{{{open, open + dice_.Between(0, 2)}}};
      if (dice_.Chance(0.5)) openings.windows.push_back({open + 4, open + 5});
      if (dice_.Chance(0.6)) openings.period = dice_.Between(5, 9);
      if (dice_.Chance(0.3)) openings.duration = dice_.Between(1, 6) / 2.0;
      timing_.timetables.push_back({from, Point{from.x + 1, from.y}, dice_.Chance(0.5), openings});
    }
    for (int i = 0; i < 8; ++i) {
      const Point post{1.0 * dice_.Between(0, 5), 1.0 * dice_.Between(0, 3)};
      // At the whole seconds themselves it is not there, or the best time would be just past one.
      const double from = dice_.Between(-3, 12) + 2e-6;
      const double to = from + dice_.Between(1, 7) - 4e-6;
      timing_.obstacles.push_back({0.5, {{from, post}, {to, post}}, false});
    }
  }

  // They go no faster than a cell a second.
  void AddPatrols() {
    for (int i = 0; i < 3; ++i) {
      MovingObstacle patrol{dice_.Real(0.3, 0.9), {{dice_.Real(-9, 9), AnyPoint()}}, true};
      for (const Point& next : {AnyPoint(), AnyPoint(), patrol.course[0].position}) {
        const TimedPoint last = patrol.course.back();
        patrol.course.push_back(
            {last.time + Distance(last.position, next) * dice_.Real(1, 2) + 0.01, next});
      }
      timing_.obstacles.push_back(patrol);
    }
  }

  // Walks the planner's path through the model, and gives how long it takes.
  double Planned() {
    PathQuery query = Timed(kStart, kGoal, timing_);
    query.max_cost = kLongestTrip;
    const PathReply reply = Ask(engine_, query).value();
    if (reply.outcome != Outcome::kFound) return kInfinity;
    EXPECT_EQ(reply.points.front().position, kStart);
    EXPECT_EQ(reply.points.back().position, kGoal);
    EXPECT_EQ(reply.moments.front().arrival, timing_.departure);
    for (size_t i = 1; i < reply.points.size(); ++i) {
      const Point& from = reply.points[i - 1].position;
      const Moment& there = reply.moments[i - 1];
      const double leaves = there.arrival + there.wait;
      EXPECT_FALSE(Collides(timing_, {there.arrival, from}, {leaves, from}, kTouch));
      EXPECT_NEAR(Arrival(from, reply.points[i].position, leaves, kTouch), reply.moments[i].arrival,
                  kTouch);
    }
    EXPECT_NEAR(reply.cost, *reply.arrival - timing_.departure, kTouch);
    return reply.cost;
  }

  // Tries every wait and move at each multiple of `step`.
  double BruteForce(double step, double slack) const {
    const double start = timing_.departure;
    if (Collides(timing_, {start, kStart}, {start, kStart}, slack)) return kInfinity;
    std::set<std::tuple<double, double, double>> waiting{{start, 0, 0}};
    for (auto next = waiting.begin(); next != waiting.end(); ++next) {
      const auto [time, x, y] = *next;
      const Point at{x, y};
      if (time > start + kLongestTrip) break;
      if (at == kGoal) return time - start;
      if (!Collides(timing_, {time, at}, {time + step, at}, slack))
        waiting.emplace(time + step, x, y);
      for (const Point& to : {Point{x + 1, y}, Point{x - 1, y}, Point{x, y + 1}, Point{x, y - 1}}) {
        const double arrives = Arrival(at, to, time, slack);
        if (arrives != kInfinity) waiting.emplace(arrives, to.x, to.y);
      }
    }
    return kInfinity;
  }

 private:
  static constexpr Point kStart{0, 0};
  static constexpr Point kGoal{5, 3};

  Point AnyPoint() { return {dice_.Real(0, 5), dice_.Real(0, 3)}; }

  // Infinite if the move cannot be begun then.
  double Arrival(const Point& from, const Point& to, double time, double slack) const {
    if (Distance(from, to) != 1 || to.x < 0 || to.x > 5 || to.y < 0 || to.y > 3 ||
        rows_[static_cast<size_t>(to.y)][static_cast<size_t>(to.x)] == '#') {
      return kInfinity;
    }
    const Openings* openings = OpeningsOf(timing_, from, to);
    const bool rides = openings != nullptr && openings->duration;
    const TimedPoint end{time + (rides ? *openings->duration : 1), to};
    const bool hit = Collides(timing_, rides ? end : TimedPoint{time, from}, end, slack);
    return IsOpenAt(openings, time) && !hit ? end.time : kInfinity;
  }

  Engine& engine_;
  Dice dice_;
  std::vector<std::string> rows_;
  Timing timing_;
};

TEST(TimedTest, EqualsBruteForceWithGatesRidesAndSentries) {
  Engine engine(Restless());
  int delayed = 0;
  for (uint64_t seed = 0; seed < 600; ++seed) {
    SCOPED_TRACE(seed);
    Crossroads place(engine, seed);
    place.AddGatesAndSentries();
    const double right = place.BruteForce(0.5, kTouch);
    const double planned = place.Planned();
    ASSERT_TRUE(planned == right || std::abs(planned - right) < 1e-5) << planned << " " << right;
    ASSERT_FALSE(HasFailure());
    delayed += right > 8 && right != kInfinity ? 1 : 0;
  }
  EXPECT_GT(delayed, 100);
}

// Time steps can only come near a continuous answer. Putting off each move to the next step brings
// an agent at most a step's length nearer to a patrol, so the answer lies between two brute forces.
TEST(TimedTest, LiesBetweenBruteForcesWithPatrols) {
  constexpr double kStep = 1.0 / 16;
  Engine engine(Restless());
  int delayed = 0;
  for (uint64_t seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    Crossroads place(engine, seed);
    place.AddPatrols();
    const double planned = place.Planned();
    ASSERT_FALSE(HasFailure());
    ASSERT_LE(planned, place.BruteForce(kStep, 0) + 1e-5);
    if (planned > kLongestTrip - 1) continue;
    ASSERT_GE(planned + kStep, place.BruteForce(kStep, kStep));
    delayed += planned > 8.01 ? 1 : 0;
  }
  EXPECT_GT(delayed, 40);
}

TEST(TimedTest, WithNothingInTheWayEqualsDijkstra) {
  Engine engine(Restless());
  for (uint64_t seed = 0; seed < 200; ++seed) {
    RandomWorld world(engine, seed);
    world.Edit();
    std::optional<PathQuery> query = world.AnyQuery(PlannerKind::kSipp);
    if (!query) continue;
    query->timing = std::make_shared<Timing>(Timing{1000, world.dice().Real(0.1, 9)});
    query->shape = PathShape::kEveryNode;
    const PathReply reply = Ask(engine, *query).value();
    ASSERT_NO_FATAL_FAILURE(world.ExpectAnswer(*query, reply)) << seed;
    ASSERT_EQ(reply.optimal, reply.outcome == Outcome::kFound);
  }
}

TEST(TimedTest, WaitsForABoatOnAClockOfEpochSeconds) {
  Engine engine(EngineOptions{});
  engine.Put("world", DrawGrid({"..###.."}, {}, {{{1, 0}, {5, 0}, {false, 4, {}}}})).value();
  Timing timing{1'800'000'005, 2};
  timing.timetables.push_back({Point{1, 0}, Point{5, 0}, false, {{{0, 0}}, 60, 25}});
  const PathReply reply = Ask(engine, Timed(Point{0, 0}, Point{6, 0}, timing)).value();
  EXPECT_EQ(reply.moments.at(1).wait, 54.5);
  EXPECT_TRUE(reply.points.at(2).link);
  EXPECT_EQ(reply.arrival, 1'800'000'085.5);
}

TEST(TimedTest, AgentsRadiusWidensObstacles) {
  Engine engine(EngineOptions{});
  engine.Put("world", DrawGrid({"....."})).value();
  Timing timing;
  timing.obstacles.push_back({0.75, {{0, {2, 1}}, {10, {2, 1}}}, false});
  PathQuery query = Timed(Point{0, 0}, Point{4, 0}, timing);
  EXPECT_EQ(Ask(engine, query)->cost, 4);
  query.agent.radius = 0.5;
  EXPECT_NEAR(Ask(engine, query)->cost, 10 + 2.75, 1e-5);
}

TEST(TimedTest, WayThatNeverClearsIsUnreachableOrExhaustsTheBudget) {
  Engine engine(EngineOptions{});
  engine.Put("world", DrawGrid({"......."})).value();
  Timing timing;
  timing.obstacles.push_back({0.5, {{0, {5, 0}}, {1, {5, 0}}}, true});
  EXPECT_EQ(Ask(engine, Timed(Point{0, 0}, Point{6, 0}, timing))->outcome, Outcome::kUnreachable);

  timing.obstacles.push_back({0.5, {{0, {2, 3}}, {3, {2, 0}}, {6, {2, 3}}}, true});
  PathQuery query = Timed(Point{0, 0}, Point{6, 0}, timing);
  query.max_held_nodes = 500;
  const PathReply reply = Ask(engine, query).value();
  EXPECT_EQ(reply.outcome, Outcome::kBudgetExhausted);
  EXPECT_EQ(reply.stats.held_nodes, 500);
}

TEST(TimedTest, BadCoursesAndTimetablesAreNamed) {
  Engine engine(EngineOptions{});
  engine.Put("world", DrawGrid({"..."})).value();
  const auto refuses = [&](auto change, const char* text) {
    Timing timing{.obstacles = {{1, {{0, {}}, {1, {}}}, false}},
                  .timetables = {{Point{0, 0}, Point{1, 0}, false, {{{0, 1}, {3, 4}}}}}};
    change(timing, timing.obstacles[0], timing.timetables[0].openings);
    EXPECT_THAT(Ask(engine, Timed(Point{0, 0}, Point{2, 0}, timing)).status(),
                IsRefusal(absl::StatusCode::kInvalidArgument, text));
  };
  refuses([](auto& t, auto&, auto&) { t.speed = -1; }, "timing.speed");
  refuses([](auto& t, auto&, auto&) { t.departure = std::nan(""); }, "timing.departure");
  refuses([](auto& t, auto&, auto&) { t.timetables[0].to = Point{2, 0}; }, "[0] is for no move");
  refuses([](auto&, auto& o, auto&) { o.radius = 0; }, "timing.obstacles[0].radius");
  refuses([](auto&, auto& o, auto&) { o.course.pop_back(); }, "two or more");
  refuses([](auto&, auto& o, auto&) { o.course[1].time = 0; }, "course[1].time");
  refuses([](auto&, auto&, auto& w) { w.windows.clear(); }, "windows is empty");
  refuses([](auto&, auto&, auto& w) { w.windows[0].close = -1; }, "windows[0].close");
  refuses([](auto&, auto&, auto& w) { w.windows[1].open = 1; }, "windows[1].open");
  refuses([](auto&, auto&, auto& w) { w.period = 2; }, "timetables[0].period");
  refuses([](auto& t, auto&, auto&) { t.vehicle.emplace(); }, "vehicle.acceleration");
  refuses([](auto& t, auto&, auto&) { t.vehicle = {.acceleration = 1e-4}; }, "5000 cells");
}

}  // namespace
}  // namespace waypost::testing
