#include <algorithm>
#include <array>
#include <thread>

#include "tests/bench/process_usage.h"
#include "tests/bench/races.h"
#include "tests/bench/track.h"
#include "tests/support/worlds.h"

namespace waypost::bench {
namespace {

using Seconds = std::chrono::duration<double>;

void RequireSameCost(const PathReply& a, const PathReply& b) {
  if (a.outcome == b.outcome && std::abs(a.cost - b.cost) <= 1e-9 * b.cost) return;
  throw std::runtime_error(absl::StrCat("two planners gave ", a.cost, " and ", b.cost));
}

Cell AnyOpenCell(const Grid& grid, int margin, testing::Dice& dice) {
  while (true) {
    const Cell cell{dice.Between(0, grid.width() - margin),
                    dice.Between(0, grid.height() - margin)};
    if (grid.open().Get(cell.x, cell.y)) return cell;
  }
}

CellRange RangeAt(Cell cell, uint32_t width, uint32_t height) {
  return {static_cast<uint32_t>(cell.x), static_cast<uint32_t>(cell.y), width, height};
}

// Ten times a second, blocks 3 x 3 cells of open ground or, by the given chance, opens 3 x 3 at the
// side of a wall.
std::jthread KeepEditing(Track& track, double opening_chance) {
  return std::jthread([&track, opening_chance](const std::stop_token& stop) {
    const Grid& grid = std::get<Grid>(track.graph());
    testing::Dice dice(2);
    for (auto due = Clock::now(); !stop.stop_requested(); due += std::chrono::milliseconds(100)) {
      std::this_thread::sleep_until(due);
      const bool opens = dice.Chance(opening_chance);
      Cell cell = AnyOpenCell(grid, 3, dice);
      while (opens && grid.open().Get(cell.x + 1, cell.y)) cell = AnyOpenCell(grid, 3, dice);
      const PaintCells paint{RangeAt(cell, 3, 3), opens, {}, {}};
      track.engine().Edit({"world", {paint}, {}, "", 0}).value();
    }
  });
}

// Mean microseconds a path, over whole passes that last two seconds or more.
double TimePasses(Track& track, const std::vector<Trip>& trips, PlannerKind planner) {
  const Clock::time_point start = Clock::now();
  size_t paths = 0;
  for (; Clock::now() - start < Seconds(2); paths += trips.size()) {
    for (const Trip& trip : trips) track.Ask(track.Query(trip, planner));
  }
  return 1e6 * Seconds(Clock::now() - start).count() / static_cast<double>(paths);
}

double Quantile(std::vector<double> values, double share) {
  std::ranges::sort(values);
  return values[static_cast<size_t>(share * static_cast<double>(values.size() - 1))];
}

}  // namespace

void RaceUnderEdits(Verdicts& verdicts) {
  absl::PrintF("%-36s %10s %10s %10s\n", "us per long path, TheFrozenSea", "astar", "jps", "auto");
  for (const auto& [name, opening_chance] :
       {std::pair{"edits that block", 0.0}, {"mixed edits", 0.5}, {"edits that open", 1.0}}) {
    Track track({"grids/TheFrozenSea.map"});
    std::vector<Trip> trips =
        ReadTrips("grids/TheFrozenSea.map.scen", std::get<Grid>(track.graph()), 400);
    trips.erase(trips.begin(), trips.begin() + 300);
    const std::jthread editor = KeepEditing(track, opening_chance);
    constexpr std::array kPlanners{PlannerKind::kAStar, PlannerKind::kJps, PlannerKind::kAuto};
    std::array<std::vector<double>, kPlanners.size()> rounds;
    for (size_t turn = 0; turn < 3 * kPlanners.size(); ++turn) {
      rounds[turn % 3].push_back(TimePasses(track, trips, kPlanners[turn % 3]));
    }
    for (const Trip& trip : trips) {
      const PathReply fast = track.Ask(track.Query(trip, PlannerKind::kAuto));
      const PathReply plain = track.Ask(track.Query(trip, PlannerKind::kAStar));
      if (fast.graph_version == plain.graph_version) RequireSameCost(fast, plain);
    }
    const auto micros = [&](size_t planner) { return Quantile(rounds[planner], 0.5); };
    absl::PrintF("%-36s %10.0f %10.1f %10.1f\n", name, micros(0), micros(1), micros(2));
    verdicts.AtLeast(absl::StrCat(name, ": auto, times as fast as astar"), micros(0) / micros(2),
                     30);
    verdicts.AtMost(absl::StrCat(name, ": auto, times as slow as jps"), micros(2) / micros(1), 1.1);
  }
  absl::PrintF("\n");
}

// Each door lies in the middle of a cheapest path, where it changes the most.
void TimeDoorsOnRoads(Verdicts& verdicts) {
  Track track({"graphs/USA-road-d.NY.gr.gz", "graphs/USA-road-d.NY.co.gz"});
  const NodeId nodes = std::get<WaypointGraph>(track.graph()).node_count();
  testing::Dice dice(3);
  std::vector<double> seconds;
  while (seconds.size() < 200) {
    const Trip trip{dice.Node(nodes), dice.Node(nodes)};
    const PathQuery query = track.Query(trip, PlannerKind::kHierarchical);
    const std::vector<PathPoint> points = track.Ask(query).points;
    if (points.size() < 2) continue;
    const size_t middle = points.size() / 2;
    for (const bool shut : {true, false}) {
      const PutDoor door{"gate", shut, {{}, {{points[middle - 1].node, points[middle].node}}}};
      const Clock::time_point start = Clock::now();
      track.engine().Edit({"world", {door}, {}, "", 0}).value();
      PathReply reply = track.Ask(query);
      while (reply.index_missing) reply = track.Ask(query);
      seconds.push_back(Seconds(Clock::now() - start).count());
      RequireSameCost(reply, track.Ask(track.Query(trip, PlannerKind::kDijkstra)));
    }
  }
  absl::PrintF("%-36s %10s %10s %10s %10s\n", "ms from edit to hierarchical's path", "median",
               "p99", "worst", "build");
  absl::PrintF("%-36s %10.2f %10.2f %10.2f %10.0f\n\n", "New York roads",
               1e3 * Quantile(seconds, 0.5), 1e3 * Quantile(seconds, 0.99),
               1e3 * Quantile(seconds, 1), 1e3 * track.build_seconds());
  verdicts.AtLeast("roads: index build, times as long as the slowest door",
                   track.build_seconds() / Quantile(seconds, 1), 100);
}

// Each instance shuts ten doors of its own, three cells wide, and then answers a query.
void WeighInstances(Verdicts& verdicts) {
  constexpr int kInstances = 10'000;
  Track track({"grids/8room_000.map"});
  const Grid& grid = std::get<Grid>(track.graph());
  const std::vector<Trip> trips = ReadTrips("grids/8room_000.map.scen", grid, 200);
  testing::Dice dice(4);
  const double before = ResidentBytes();
  Seconds forking{};
  Seconds editing{};
  for (int i = 0; i < kInstances; ++i) {
    EditRequest request{absl::StrCat("party-", i), {}, {}, "", 0};
    for (int door = 0; door < 10; ++door) {
      const Cell cell = AnyOpenCell(grid, 3, dice);
      const CellRange cells = door % 2 == 0 ? RangeAt(cell, 3, 1) : RangeAt(cell, 1, 3);
      request.edits.emplace_back(PutDoor{absl::StrCat("door-", door), true, {{cells}, {}}});
    }
    const Clock::time_point start = Clock::now();
    track.engine().Fork({"world", request.name, {}, 0}).value();
    const Clock::time_point forked = Clock::now();
    track.engine().Edit(request).value();
    forking += forked - start;
    editing += Clock::now() - forked;
    PathQuery query = track.Query(trips[dice.Node(200)], PlannerKind::kAuto);
    query.graph = request.name;
    testing::Ask(track.engine(), query).value();
  }
  const double megabytes = (ResidentBytes() - before) / 1e6;
  absl::PrintF("%-36s %10s %10s %10s\n", "10,000 instances", "fork, us", "edit, us", "added MB");
  absl::PrintF("%-36s %10.1f %10.1f %10.1f\n\n", "8room_000", 1e6 * forking.count() / kInstances,
               1e6 * editing.count() / kInstances, megabytes);
  verdicts.AtMost("MB that 10,000 instances with 10 doors add", megabytes, 200);
}

}  // namespace waypost::bench
