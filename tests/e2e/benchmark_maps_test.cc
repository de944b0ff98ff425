// Checks the server against the published lengths of the Moving AI benchmarks. The files are read
// and the paths walked by this file alone, so that a fault in the product cannot excuse itself.

#include <algorithm>
#include <cmath>
#include <fstream>
#include <functional>
#include <map>
#include <numbers>
#include <queue>

#include "tests/support/public_data.h"
#include "tests/support/server/served_test.h"

namespace waypost::testing {
namespace {

using ::testing::AssertionFailure;
using ::testing::AssertionResult;
using ::testing::AssertionSuccess;

struct Cell {
  int x = 0;
  int y = 0;
  auto operator<=>(const Cell&) const = default;
};

struct Trip {
  Cell start;
  Cell goal;
  double length = 0;
  double tolerance = 0;
};

class Map {
 public:
  explicit Map(const std::string& file) {
    std::ifstream in(file);
    std::string word;
    while (in >> word && word != "map") {
    }
    while (in >> word) rows_.push_back(word);
  }

  bool IsOpen(Cell cell) const {
    const char mark = rows_.at(static_cast<size_t>(cell.y)).at(static_cast<size_t>(cell.x));
    return mark == '.' || mark == 'G' || mark == 'S';
  }

  bool AllowsStep(Cell from, Cell to) const {
    return IsOpen(to) && IsOpen({from.x, to.y}) && IsOpen({to.x, from.y});
  }

  // By A*. The map must have a blocked border.
  double ShortestLength(Cell start, Cell goal) const {
    std::vector<std::vector<double>> best(rows_.size(),
                                          std::vector<double>(rows_[0].size(), INFINITY));
    const auto length_to = [&](Cell cell) -> double& {
      return best[static_cast<size_t>(cell.y)][static_cast<size_t>(cell.x)];
    };
    const auto bound = [&](Cell cell) {
      const int across = std::abs(cell.x - goal.x);
      const int down = std::abs(cell.y - goal.y);
      return length_to(cell) + std::max(across, down) +
             (std::numbers::sqrt2 - 1) * std::min(across, down);
    };
    using Entry = std::pair<double, Cell>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
    length_to(start) = 0;
    for (open.emplace(0, start); !open.empty() && open.top().second != goal;) {
      const auto [key, at] = open.top();
      open.pop();
      if (key > bound(at)) continue;
      const double length = length_to(at);
      for (int move = 0; move < 9; ++move) {
        const Cell next = {at.x + move % 3 - 1, at.y + move / 3 - 1};
        const double total = length + (move % 2 == 0 ? std::numbers::sqrt2 : 1);
        if (!AllowsStep(at, next) || total >= length_to(next) - 1e-9) continue;
        length_to(next) = total;
        open.emplace(bound(next), next);
      }
    }
    return length_to(goal);
  }

 private:
  std::vector<std::string> rows_;
};

std::vector<Trip> ReadTrips(const std::string& file) {
  std::ifstream in(file);
  std::string version;
  std::getline(in, version);
  std::vector<Trip> trips;
  Trip trip;
  for (std::string skipped; in >> skipped >> skipped >> skipped >> skipped >> trip.start.x >>
                            trip.start.y >> trip.goal.x >> trip.goal.y >> trip.length;) {
    // The older form has two decimals, and the newer at least six significant digits.
    trip.tolerance = version.starts_with("version 1.0") ? 0.0051 : trip.length * 5.1e-6;
    trips.push_back(trip);
  }
  return trips;
}

AssertionResult IsLegalWalk(const Map& map, const Trip& trip, const v1::PathReply& reply) {
  Cell at = trip.start;
  double length = 0;
  if (reply.points().empty() || reply.points(0).x() != at.x || reply.points(0).y() != at.y) {
    return AssertionFailure() << "the path does not begin at the start";
  }
  for (const v1::PathPoint& point : reply.points()) {
    const Cell to = {static_cast<int>(point.x()), static_cast<int>(point.y())};
    const Cell step = {std::clamp(to.x - at.x, -1, 1), std::clamp(to.y - at.y, -1, 1)};
    if (to.x != point.x() || to.y != point.y() ||
        (to.x - at.x) * step.y != (to.y - at.y) * step.x) {
      return AssertionFailure() << "no run leads to " << point.ShortDebugString();
    }
    while (at != to) {
      const Cell next = {at.x + step.x, at.y + step.y};
      if (!map.AllowsStep(at, next)) {
        return AssertionFailure() << "a wall is in the way at " << next.x << "," << next.y;
      }
      length += std::hypot(step.x, step.y);
      at = next;
    }
  }
  if (at != trip.goal) return AssertionFailure() << "the path does not end at the goal";
  if (std::abs(length - reply.cost()) > 1e-9 * length) {
    return AssertionFailure() << "the walk takes " << length << ", not " << reply.cost();
  }
  return AssertionSuccess();
}

AssertionResult IsRight(const Map& map, const Trip& trip, const v1::PathReply& reply) {
  v1::Outcome outcome = v1::OUTCOME_FOUND;
  if (!map.IsOpen(trip.goal)) outcome = v1::OUTCOME_GOAL_OFF_GRAPH;
  if (!map.IsOpen(trip.start)) outcome = v1::OUTCOME_START_OFF_GRAPH;
  if (reply.outcome() != outcome) return AssertionFailure() << v1::Outcome_Name(reply.outcome());
  if (outcome != v1::OUTCOME_FOUND) return AssertionSuccess();
  if (!reply.optimal() || std::abs(reply.cost() - trip.length) > trip.tolerance) {
    return AssertionFailure() << "the cost is " << reply.cost() << " with bound " << reply.bound()
                              << ", not " << trip.length;
  }
  return IsLegalWalk(map, trip, reply);
}

// battleground's scenarios disagree with its map: some start or end in a wall, and others give a
// length below that of any legal path. Puts the true length in those, and returns their number.
int CorrectImpossibleLengths(const Map& map, std::vector<Trip>& trips) {
  int corrected = 0;
  for (Trip& trip : trips) {
    if (!map.IsOpen(trip.start) || !map.IsOpen(trip.goal)) continue;
    const double shortest = map.ShortestLength(trip.start, trip.goal);
    if (trip.length + trip.tolerance >= shortest) continue;
    trip.length = shortest;
    ++corrected;
  }
  return corrected;
}

// Evenly spread, and so of every length.
std::vector<Trip> Sample(const std::vector<Trip>& trips, size_t count) {
  std::vector<Trip> sample(count);
  for (size_t i = 0; i < count; ++i) sample[i] = trips[i * (trips.size() - 1) / (count - 1)];
  return sample;
}

class BenchmarkMapTest : public ServedTest, public ::testing::WithParamInterface<std::string> {
 protected:
  void Check(const Map& map, const std::vector<Trip>& trips, v1::Planner planner) {
    SCOPED_TRACE(v1::Planner_Name(planner));
    constexpr size_t kWindow = 512;
    std::map<Ticket, Trip> asked;
    for (size_t next = 0; next < trips.size() || !asked.empty();) {
      for (; next < trips.size() && asked.size() < kWindow; ++next) {
        asked[Must(client_.Submit(QueryFor(trips[next], planner)))] = trips[next];
      }
      for (Answer& answer : client_.WaitAndCollect()) {
        const Trip trip = asked.extract(answer.ticket).mapped();
        const v1::PathReply reply = Must(std::move(answer.reply));
        ASSERT_TRUE(IsRight(map, trip, reply)) << QueryFor(trip, planner).ShortDebugString();
        if (planner != v1::PLANNER_AUTO && reply.outcome() == v1::OUTCOME_FOUND) {
          ASSERT_EQ(reply.planner(), planner);
        }
      }
    }
  }

  static v1::PathQuery QueryFor(const Trip& trip, v1::Planner planner) {
    v1::PathQuery query =
        MakeQuery("map", At(trip.start.x, trip.start.y), At(trip.goal.x, trip.goal.y));
    query.set_planner(planner);
    // A named planner must do its own work; auto runs as callers get it.
    query.set_no_cache(planner != v1::PLANNER_AUTO);
    return query;
  }
};

TEST_P(BenchmarkMapTest, PlannersMatchThePublishedLengthsWithLegalPaths) {
  SKIP_WITHOUT_PUBLIC_DATA();
  const std::string file = PublicData() / "grids" / (GetParam() + ".map");
  const Map map(file);
  std::vector<Trip> trips = ReadTrips(file + ".scen");
  ASSERT_EQ(trips.size() + 1, Lines(ReadFile(file + ".scen")).size());
  const auto blocked = std::ranges::count_if(
      trips, [&](const Trip& trip) { return !map.IsOpen(trip.start) || !map.IsOpen(trip.goal); });
  EXPECT_EQ(blocked, GetParam() == "battleground" ? 15 : 0);
  if (GetParam() == "battleground") {
    EXPECT_EQ(CorrectImpossibleLengths(map, trips), 55);
  }

  Must(client_.UploadFiles("map", {file}));
  Check(map, trips, v1::PLANNER_JPS);
  Check(map, Sample(trips, 40), v1::PLANNER_ASTAR);
  Check(map, Sample(trips, 15), v1::PLANNER_DIJKSTRA);
  v1::BuildIndexRequest request;
  request.set_name("map");
  ASSERT_EQ(Must(client_.BuildIndex(request)).state(), v1::INDEX_STATE_READY);
  Check(map, trips, v1::PLANNER_HIERARCHICAL);
  Check(map, trips, v1::PLANNER_AUTO);
}

INSTANTIATE_TEST_SUITE_P(Grids, BenchmarkMapTest,
                         ::testing::Values("8room_000", "AcrosstheCape", "Berlin_0_1024",
                                           "TheFrozenSea", "arena", "battleground", "brc202d",
                                           "den312d", "den520d", "maze512-8-0", "orz900d",
                                           "random512-25-0", "scene_mp_2p_01"),
                         [](const auto& map) {
                           std::string name = map.param;
                           std::ranges::replace(name, '-', '_');
                           return name;
                         });

}  // namespace
}  // namespace waypost::testing
