// Times paths on whole worlds against Detour's, with locating the ends included.

#include <iostream>
#include <numeric>

#include "tests/bench/bench_worlds.h"
#include "tests/bench/races.h"
#include "tests/bench/track.h"

namespace waypost::bench {
namespace {

struct Heat {
  testing::TripRange range;
  size_t trips = 0;
  // Detour runs out of nodes on most long trips, and takes tens of milliseconds to do so.
  int most_attempts = 0;
  double target = 0;
};
constexpr Heat kHeats[] = {{testing::kNear, 5000, 10'000, 2},
                           {testing::kMidway, 2000, 4000, 5},
                           {testing::kFar, 300, 800, 15},
                           {testing::kAcross, 50, 800, 25}};

// A trip that Detour finishes.
struct RacedTrip {
  testing::WorldTrip trip;
  testing::DetourPeer* peer = nullptr;
  Point start_for_detour;
  Point goal_for_detour;
};

// The box in which MMO servers look for the nearest polygon.
constexpr Point kDetourReach{3, 5, 3};

bool DetourFinishes(const RacedTrip& raced) {
  return raced.peer
      ->PathLength(raced.peer->Nearest(raced.start_for_detour, kDetourReach).value(),
                   raced.peer->Nearest(raced.goal_for_detour, kDetourReach).value())
      .has_value();
}

bool WaypostFinishes(Track& track, const RacedTrip& raced) {
  return track.Ask(testing::Between(raced.trip.start, raced.trip.goal)).outcome == Outcome::kFound;
}

struct HeatTrips {
  std::vector<RacedTrip> finished;
  int unfinished = 0;
  // Detour finishes these and Waypost does not, as when they put an end on different floors.
  int disputed = 0;
};

HeatTrips PickHeatTrips(const Heat& heat, const testing::MeshOracle& oracle,
                        const testing::DetourWindows& detour, Track& track) {
  testing::TripPicker picker(oracle, 1);
  HeatTrips trips;
  for (int picks = 0, attempts = 0;
       trips.finished.size() < heat.trips && attempts < heat.most_attempts &&
       picks < 50 * heat.most_attempts;
       ++picks) {
    const std::optional<testing::WorldTrip> trip = picker.Pick(heat.range);
    if (!trip) break;
    const testing::DetourWindows::Window* window = detour.For(*trip);
    if (window == nullptr) continue;
    const RacedTrip raced{*trip, window->peer.get(), detour.InDetourAxes(trip->start),
                          detour.InDetourAxes(trip->goal)};
    const auto from = raced.peer->Nearest(raced.start_for_detour, kDetourReach);
    const auto to = raced.peer->Nearest(raced.goal_for_detour, kDetourReach);
    if (!from || !to || !raced.peer->Joins(*from, *to)) continue;
    ++attempts;
    if (!DetourFinishes(raced)) {
      ++trips.unfinished;
    } else if (!WaypostFinishes(track, raced)) {
      ++trips.disputed;
    } else {
      trips.finished.push_back(raced);
    }
  }
  return trips;
}

// Gives the mean of each round, and adds its median to `medians`.
Lap TimedOneByOne(const std::vector<RacedTrip>& trips, Figure& medians,
                  std::function<bool(const RacedTrip&)> finishes) {
  return [&trips, &medians, finishes = std::move(finishes)] {
    Figure micros;
    micros.rounds.reserve(trips.size());
    for (const RacedTrip& raced : trips) {
      const Clock::time_point start = Clock::now();
      if (!finishes(raced)) throw std::runtime_error("no path " + raced.trip.Describe());
      micros.rounds.push_back(
          std::chrono::duration<double, std::micro>(Clock::now() - start).count());
    }
    medians.rounds.push_back(micros.middle());
    return std::reduce(micros.rounds.begin(), micros.rounds.end()) /
           static_cast<double>(trips.size());
  };
}

void RaceOnWorld(const std::string& name, const testing::TiledWorld& world, Verdicts& verdicts) {
  const Navmesh navmesh = world.Load();
  const testing::MeshOracle oracle(navmesh, {});
  WeighWorld(name, world, testing::TripPicker(oracle, 2).Pick(testing::kNear).value(), verdicts);
  const testing::DetourWindows detour(world, navmesh.up_axis());
  Track indexed(navmesh, /*indexed=*/true);
  Track plain(navmesh, /*indexed=*/false);
  absl::PrintF("%d polygons; windows of tiles for Detour: %d. Microseconds, mean and median:\n",
               navmesh.node_count(), detour.size());
  absl::PrintF("%-8s %6s %10s %8s %19s %19s %19s\n", "range", "trips", "unfinished", "disputed",
               "Detour", "auto", "auto, no index");
  for (const Heat& heat : kHeats) {
    const HeatTrips trips = PickHeatTrips(heat, oracle, detour, indexed);
    if (trips.finished.empty()) continue;
    std::array<Figure, 3> medians;
    const std::vector<Figure> means = TakeTurns(
        {TimedOneByOne(trips.finished, medians[0], DetourFinishes),
         TimedOneByOne(trips.finished, medians[1],
                       [&](const RacedTrip& raced) { return WaypostFinishes(indexed, raced); }),
         TimedOneByOne(trips.finished, medians[2],
                       [&](const RacedTrip& raced) { return WaypostFinishes(plain, raced); })},
        3);
    absl::PrintF("%-8s %6d %10d %8d", heat.range.name, trips.finished.size(), trips.unfinished,
                 trips.disputed);
    for (size_t who = 0; who < means.size(); ++who) {
      absl::PrintF(" %9.1f %9.1f", means[who].middle(), medians[who].middle());
    }
    std::cout << '\n' << std::flush;
    const std::string what = absl::StrCat(name, ", ", heat.range.name, ": ");
    verdicts.AtLeast(what + "times as fast as Detour", means[0] / means[1], heat.target);
    if (&heat == kHeats) {
      verdicts.AtLeast(what + "the same in the median", medians[0] / medians[1], 1);
    }
    verdicts.AtLeast(what + "the same with no index", means[0] / means[2], 1);
  }
  absl::PrintF("\n");
}

}  // namespace

void RaceOnWorlds(const std::string& pick, Verdicts& verdicts) {
  for (const std::string& name : WorldNames(pick)) {
    if (const auto world = OpenWorld(name)) RaceOnWorld(name, *world, verdicts);
  }
}

}  // namespace waypost::bench
