#include <algorithm>
#include <array>
#include <thread>

#include "tests/bench/grid_edits.h"
#include "tests/bench/process_usage.h"
#include "tests/bench/races.h"
#include "tests/bench/track.h"
#include "tests/support/worlds.h"

namespace waypost::bench {
namespace {

using Seconds = std::chrono::duration<double>;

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
    const std::jthread editor = KeepEditing(track, "world", opening_chance);
    constexpr std::array kPlanners{PlannerKind::kAStar, PlannerKind::kJps, PlannerKind::kAuto};
    std::array<std::vector<double>, kPlanners.size()> rounds;
    for (size_t turn = 0; turn < 3 * kPlanners.size(); ++turn) {
      rounds[turn % 3].push_back(TimePasses(track, "world", trips, kPlanners[turn % 3]));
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

void RaceOnOpenedWalls(Verdicts& verdicts) {
  for (const std::string map : {"TheFrozenSea", "AcrosstheCape"}) {
    Track track({"grids/" + map + ".map"});
    const std::vector<Trip> trips =
        ReadTrips("grids/" + map + ".map.scen", std::get<Grid>(track.graph()), 2000);
    testing::Dice dice(5);
    track.engine().Fork({"world", "diggers", {}, 0}).value();
    // An instance that nobody has asked takes no time for its index.
    track.Ask(QueryOn(track, "diggers", trips[0], PlannerKind::kAuto));
    std::vector<double> edit_seconds;
    double auto_seconds = 0;
    double jps_seconds = 0;
    for (int edit = 0; edit < 200; ++edit) {
      edit_seconds.push_back(
          SecondsFor([&] { EditSomewhere(track, "diggers", /*opens=*/true, dice); }));
      std::array<Trip, 10> some;
      std::array<PathReply, 10> fast;
      std::array<PathReply, 10> plain;
      for (Trip& trip : some) trip = trips[dice.Node(static_cast<NodeId>(trips.size()))];
      const auto ask = [&](PlannerKind planner, auto& replies) {
        return SecondsFor([&] {
          for (size_t i = 0; i < some.size(); ++i)
            replies[i] = track.Ask(QueryOn(track, "diggers", some[i], planner));
        });
      };
      auto_seconds += ask(PlannerKind::kAuto, fast);
      jps_seconds += ask(PlannerKind::kJps, plain);
      for (size_t i = 0; i < some.size(); ++i) RequireSameCost(fast[i], plain[i]);
    }
    absl::PrintF(
        "%s, an instance: opening a wall takes %.2f ms, and at most %.1f; then auto takes %.1f us "
        "and jps %.0f; its index has %.1f MB\n",
        map, 1e3 * Quantile(edit_seconds, 0.5), 1e3 * Quantile(edit_seconds, 1),
        1e6 * auto_seconds / 2000, 1e6 * jps_seconds / 2000,
        static_cast<double>(track.engine().Describe("diggers").value().index_bytes) / 1e6);
    verdicts.AtLeast(map + ", walls opened: auto, times as fast as jps", jps_seconds / auto_seconds,
                     5);

    track.engine().Fork({"world", "builders", {}, 0}).value();
    const std::jthread editor = KeepEditing(track, "builders", 0.5);
    const std::vector<Figure> micros =
        TakeTurns({[&] { return TimePasses(track, "builders", trips, PlannerKind::kAuto); },
                   [&] { return TimePasses(track, "world", trips, PlannerKind::kAuto); }},
                  3);
    CompareWith(PlannerKind::kJps, track, "builders", trips);
    absl::PrintF("  under ten mixed edits a second: %.1f us; untouched: %.1f\n\n",
                 micros[0].middle(), micros[1].middle());
    verdicts.AtMost(map + ", mixed edits: times the untouched map's time", micros[0] / micros[1],
                    3);
  }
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
