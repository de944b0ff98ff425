#include <numbers>
#include <set>

#include "tests/planners/random_world.h"
#include "tests/planners/timetable_model.h"

namespace waypost::testing {
namespace {

constexpr double kRounding = 1e-7;

// A drive across a small eight-way grid of cost 1.
class TestDrive {
 public:
  TestDrive(Engine& engine, uint64_t seed, int width, int height)
      : engine_(engine),
        dice_(seed),
        rows_(static_cast<size_t>(height), std::string(static_cast<size_t>(width), '.')),
        goal_{width - 1, height - 1} {
    for (std::string& row : rows_) {
      for (char& cell : row) cell = dice_.Chance(0.1) ? '#' : '.';
    }
    rows_.front().front() = rows_.back().back() = '.';
    engine.Put("world", DrawGrid(rows_)).value();
    timing_.speed = dice_.Real(1, 3);
    timing_.vehicle = {.acceleration = dice_.Real(0.7, 2),
                       .turn_speed = dice_.Real(0, 3),
                       .turn_spacing = static_cast<uint32_t>(dice_.Between(1, 3)),
                       .heading = Point{1, 0},
                       .initial_speed = dice_.Chance(0.5) ? 0 : dice_.Real(0, timing_.speed),
                       .stop_at_goal = dice_.Chance(0.5)};
  }

  void AddGates() {
    for (int x = 1; x < goal_.x; x += 2) {
      const double open = dice_.Real(0, 4);
      const Openings openings{{{open, open + dice_.Real(0.1, 1)}}, dice_.Real(2, 5)};
      for (int y = 0; y <= goal_.y; ++y) {
        for (int to = std::max(y - 1, 0); to <= std::min(y + 1, goal_.y); ++to) {
          timing_.timetables.push_back({At({x, y}), At({x + 1, to}), false, openings});
        }
      }
    }
  }

  void AddTraffic() {
    for (int x = 3; x < goal_.x; x += 2) {
      const double time = dice_.Real(0, 5);
      const double half = dice_.Real(2, 6);
      timing_.obstacles.push_back({dice_.Real(0.3, 1),
                                   {{time, At({x, -1})},
                                    {time + half, At({x + 1, goal_.y + 1})},
                                    {time + 2 * half, At({x, -1})}},
                                   true});
    }
  }

  // Checks the planner's path against every limit, and gives its arrival.
  double Planned() {
    PathQuery query = Between(Point{0, 0}, At(goal_));
    query.timing = std::make_shared<Timing>(timing_);
    query.max_cost = 40 * timing_.speed;
    const PathReply reply = Ask(engine_, query).value();
    if (reply.outcome != Outcome::kFound) return kInfinity;
    Car car = Start();
    EXPECT_EQ(reply.moments[0].speed, car.speed);
    for (size_t i = 1; i < reply.points.size(); ++i) {
      const double wait = reply.moments[i - 1].wait;
      EXPECT_TRUE(wait == 0 || car.speed == 0);
      const Point here = At({car.x, car.y});
      EXPECT_FALSE(Collides(timing_, {car.time, here}, {car.time + wait, here}, kRounding));
      car.time += wait;
      const Point& to = reply.points[i].position;
      const std::optional<Car> next =
          Drive(car, {static_cast<int>(to.x) - car.x, static_cast<int>(to.y) - car.y},
                reply.moments[i].speed);
      if (!next) throw std::runtime_error("move " + std::to_string(i) + " breaks a limit");
      EXPECT_NEAR(next->time, reply.moments[i].arrival, kRounding);
      ExpectClear(car, *next);
      car = *next;
    }
    EXPECT_TRUE(HasArrived(car));
    return car.time;
  }

  // The earliest arrival before `limit`, trying every move at the documented speeds. With a `step`,
  // it also tries waits of that length.
  double BruteForce(double limit, double step) const {
    const double square = timing_.speed * timing_.speed;
    const double levels = std::max(4.0, std::ceil(square / (2 * vehicle().acceleration)));
    std::set<Car> waiting{Start()};
    std::set<Car> seen;
    for (auto next = waiting.begin(); next != waiting.end() && next->time < limit; ++next) {
      if (HasArrived(*next)) return next->time;
      Car car = *next;
      car.time = step > 0 ? std::floor(car.time * 20) : 0;
      if (!seen.insert(car).second) continue;
      car.time = next->time + step;
      if (car.speed == 0) waiting.insert(car);
      for (const Cell heading : kDirections) {
        for (int level = 0; level <= levels; ++level) {
          const auto moved = Drive(*next, heading, std::sqrt(square * level / levels));
          if (moved) waiting.insert(*moved);
        }
      }
    }
    return kInfinity;
  }

 private:
  struct Car {
    double time;
    int x, y, dx, dy;
    uint32_t moves_since_turn;
    double speed;
    auto operator<=>(const Car&) const = default;
  };

  static Point At(Cell cell) { return {1.0 * cell.x, 1.0 * cell.y}; }
  const Vehicle& vehicle() const { return *timing_.vehicle; }
  Car Start() const { return {0, 0, 0, 1, 0, vehicle().turn_spacing, vehicle().initial_speed}; }
  bool HasArrived(const Car& car) const {
    return Cell{car.x, car.y} == goal_ && (!vehicle().stop_at_goal || car.speed == 0);
  }
  bool IsFree(int x, int y) const {
    return x >= 0 && y >= 0 && x <= goal_.x && y <= goal_.y &&
           rows_[static_cast<size_t>(y)][static_cast<size_t>(x)] == '.';
  }

  std::optional<Car> Drive(const Car& car, Cell by, double speed) const {
    const Cell to{car.x + by.x, car.y + by.y};
    const double length = std::hypot(by.x, by.y);
    const double most = vehicle().acceleration;
    const double turn =
        std::abs(std::atan2(car.dx * by.y - car.dy * by.x, car.dx * by.x + car.dy * by.y));
    const bool may_turn = turn < std::numbers::pi / 4 + kRounding &&
                          car.speed <= *vehicle().turn_speed &&
                          car.moves_since_turn >= vehicle().turn_spacing;
    if (MoveCount(by) != 1 || !IsFree(to.x, to.y) || !IsFree(car.x, to.y) || !IsFree(to.x, car.y) ||
        (turn > 0 && !may_turn) || speed > timing_.speed + kRounding ||
        std::abs(speed * speed - car.speed * car.speed) > 2 * most * length + kRounding ||
        !IsOpenAt(OpeningsOf(timing_, At({car.x, car.y}), At(to)), car.time)) {
      return std::nullopt;
    }
    double time = 2 * length / (car.speed + speed);
    if (car.speed + speed == 0) {
      const double ramps = std::min(length, timing_.speed * timing_.speed / most);
      time = 2 * std::sqrt(ramps / most) + (length - ramps) / timing_.speed;
    }
    const uint32_t since =
        turn > 0 ? 1 : std::min(car.moves_since_turn + 1, vehicle().turn_spacing);
    return Car{car.time + time, to.x, to.y, by.x, by.y, since, speed};
  }

  void ExpectClear(const Car& from, const Car& to) const {
    for (int sample = 0; sample <= 50; ++sample) {
      const double t = sample / 50.0;
      const double sum = from.speed + to.speed;
      const double share = sum > 0   ? t * (2 * from.speed + (to.speed - from.speed) * t) / sum
                           : t < 0.5 ? 2 * t * t
                                     : 1 - 2 * (1 - t) * (1 - t);
      const TimedPoint at{std::lerp(from.time, to.time, t),
                          {from.x + share * to.dx, from.y + share * to.dy}};
      EXPECT_FALSE(Collides(timing_, at, at, kRounding));
    }
  }

  Engine& engine_;
  Dice dice_;
  std::vector<std::string> rows_;
  Cell goal_;
  Timing timing_;
};

TEST(VehicleTest, EqualsBruteForceOnOpenRoads) {
  Engine engine(Restless());
  int found = 0;
  for (uint64_t seed = 0; seed < 100; ++seed) {
    TestDrive drive(engine, seed, 9, 6);
    const double planned = drive.Planned();
    const double right = drive.BruteForce(40, 0);
    ASSERT_TRUE(planned == right || std::abs(planned - right) < kRounding) << seed;
    found += planned != kInfinity ? 1 : 0;
  }
  EXPECT_GT(found, 40);
}

TEST(VehicleTest, NoBruteForceGetsThroughGatesSooner) {
  Engine engine(Restless());
  int near = 0;
  for (uint64_t seed = 0; seed < 60; ++seed) {
    TestDrive drive(engine, seed, 6, 2);
    drive.AddGates();
    const double planned = drive.Planned();
    const double rival = drive.BruteForce(std::min(planned + 0.2, 20.0), 0.1);
    ASSERT_GE(rival, planned - 1e-6) << seed;
    near += rival != kInfinity ? 1 : 0;
  }
  EXPECT_GT(near, 20);
}

TEST(VehicleTest, KeepsItsLimitsAndMeetsNoTraffic) {
  Engine engine(Restless());
  int delayed = 0;
  for (uint64_t seed = 0; seed < 100; ++seed) {
    SCOPED_TRACE(seed);
    TestDrive drive(engine, seed, 10, 4);
    const double alone = drive.Planned();
    drive.AddTraffic();
    const double planned = drive.Planned();
    ASSERT_GE(planned, alone - kRounding);
    delayed += planned > alone + 0.01 && planned != kInfinity ? 1 : 0;
  }
  EXPECT_GT(delayed, 20);
}

}  // namespace
}  // namespace waypost::testing
