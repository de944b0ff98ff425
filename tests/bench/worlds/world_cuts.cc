// Obstacles, agents with a radius, and updates of tiles, on whole worlds.

#include <malloc.h>

#include <iostream>

#include "tests/bench/bench_worlds.h"
#include "tests/bench/process_usage.h"
#include "tests/bench/races.h"
#include "tests/bench/track.h"
#include "tests/bench/worlds/tile_cache_peer.h"

namespace waypost::bench {
namespace {

constexpr char kCachedLevel[] = "levels/nav_test.obj";
constexpr size_t kCrates = 1000;
constexpr double kAgentRadius = 0.5;

// A trip, and a crate 1 wide on the longest leg of its path.
struct CrateTrip {
  PathQuery query;
  Box crate;
};

void EditOnce(Track& track, const std::string& name, Edit edit) {
  track.engine().Edit({name, {std::move(edit)}, {}, "", 0}).value();
}

bool HasPath(Track& track, const PathQuery& query) {
  return track.Ask(query).outcome == Outcome::kFound;
}

// Only those on which the crate leaves a way.
std::vector<CrateTrip> PickCrateTrips(Track& track, const testing::TripRange& range, size_t count) {
  const testing::MeshOracle oracle(std::get<Navmesh>(track.graph()), {});
  testing::TripPicker picker(oracle, 6);
  std::vector<CrateTrip> trips;
  while (trips.size() < count) {
    const std::optional<testing::WorldTrip> trip = picker.Pick(range);
    if (!trip) break;
    CrateTrip picked{testing::Between(trip->start, trip->goal), {}};
    const PathReply open = track.Ask(picked.query);
    if (open.outcome != Outcome::kFound || open.cost > 4 * range.most) continue;
    double longest = 0;
    for (size_t i = 1; i < open.points.size(); ++i) {
      const Spot from = oracle.mesh().ToSpot(open.points[i - 1].position);
      const Spot to = oracle.mesh().ToSpot(open.points[i].position);
      if (Distance(from, to) <= longest) continue;
      longest = Distance(from, to);
      const auto [at, height] = Between(from, to, 0.5);
      picked.crate = {oracle.mesh().ToPoint({at - Flat{0.5, 0.5}, height - 1}),
                      oracle.mesh().ToPoint({at + Flat{0.5, 0.5}, height + 1})};
    }
    EditOnce(track, "world", PutObstacle{"crate", picked.crate});
    const PathReply round = track.Ask(picked.query);
    EditOnce(track, "world", RemoveObstacle{"crate"});
    if (round.outcome == Outcome::kFound && round.cost > open.cost) trips.push_back(picked);
  }
  track.engine().BuildHierarchy("world").value();
  return trips;
}

// Gives the mean microseconds of `timed`. Each trip is followed by `undo`.
Lap TimedApart(const std::vector<CrateTrip>& trips, std::function<bool(const CrateTrip&)> timed,
               std::function<void()> undo) {
  return [&trips, timed = std::move(timed), undo = std::move(undo)] {
    double seconds = 0;
    for (const CrateTrip& trip : trips) {
      seconds += SecondsFor([&] {
        if (!timed(trip)) throw std::runtime_error("there is no path round a crate");
      });
      undo();
    }
    return 1e6 * seconds / static_cast<double>(trips.size());
  };
}

Lap CrateLap(Track& track, const std::vector<CrateTrip>& trips) {
  const auto put_and_ask = [&track](const CrateTrip& trip) {
    EditOnce(track, "world", PutObstacle{"crate", trip.crate});
    return HasPath(track, trip.query);
  };
  return TimedApart(trips, put_and_ask,
                    [&track] { EditOnce(track, "world", RemoveObstacle{"crate"}); });
}

void RaceCrates(const std::string& name, Track& track, const std::vector<CrateTrip>& trips,
                Verdicts& verdicts) {
  Track level({kCachedLevel});
  TileCachePeer peer(ReadData(kCachedLevel));
  dtObstacleRef crate = 0;
  const auto peer_finds = [&](const CrateTrip& trip) {
    crate = peer.Put(trip.crate);
    return peer.FindsPath(std::get<Point>(trip.query.start), std::get<Point>(trip.query.goals[0]));
  };
  std::vector<CrateTrip> on_level = PickCrateTrips(level, testing::kNear, kCrates);
  std::erase_if(on_level, [&](const CrateTrip& trip) {
    const bool found = peer_finds(trip);
    peer.Remove(crate);
    return !found;
  });
  const std::vector<Figure> micros =
      TakeTurns({TimedApart(on_level, peer_finds, [&] { peer.Remove(crate); }),
                 CrateLap(level, on_level), CrateLap(track, trips)});
  absl::PrintF(
      "A crate and the first near path round it: %.1f us. On %s: %.1f, and %.1f for the "
      "tile cache.\n",
      micros[2].middle(), kCachedLevel, micros[1].middle(), micros[0].middle());
  verdicts.AtMost(name + ": a crate and a path, over the tile cache's", micros[2] / micros[0], 1);
}

Lap AskAll(Track& track, const std::vector<PathQuery>& queries) {
  return Timed(queries.size(), [&track, &queries] {
    for (const PathQuery& query : queries) HasPath(track, query);
  });
}

// Every trip has met a crate, or the place where one was.
void RaceClutter(const std::string& what, Track& track, const std::vector<CrateTrip>& trips,
                 Verdicts& verdicts) {
  std::vector<PathQuery> untouched;
  std::vector<PathQuery> cluttered;
  for (const CrateTrip& trip : trips) {
    untouched.push_back(trip.query);
    cluttered.emplace_back(trip.query).graph = "cluttered";
  }
  Figure kibibytes;
  Figure edit_micros;
  const Lap at_once = [&] {
    track.engine().Fork({"world", "cluttered", {}, 0}).value();
    const size_t before = mallinfo2().uordblks;
    edit_micros.rounds.push_back(Timed(trips.size(), [&] {
      for (size_t i = 0; i < trips.size(); ++i) {
        EditOnce(track, "cluttered", PutObstacle{absl::StrCat(i), trips[i].crate});
      }
    })());
    const double added = static_cast<double>(mallinfo2().uordblks) - static_cast<double>(before);
    kibibytes.rounds.push_back(added / 1024 / static_cast<double>(trips.size()));
    for (size_t i = 0; i < trips.size(); i += 2) {
      EditOnce(track, "cluttered", RemoveObstacle{absl::StrCat(i)});
    }
    const double micros = AskAll(track, cluttered)();
    track.engine().Delete("cluttered").IgnoreError();
    return micros;
  };
  const std::vector<Figure> micros = TakeTurns({AskAll(track, untouched), at_once}, 3);
  absl::PrintF("%s: %.1f us untouched, and %.1f at once among %d crates, half of them removed.\n",
               what, micros[0].middle(), micros[1].middle(), trips.size());
  absl::PrintF("Put without a pause, each took %.0f us with its share of the index.\n",
               edit_micros.middle());
  verdicts.AtMost(what + ": among crates, over untouched", micros[1] / micros[0], 2);
  verdicts.AtMost(what + ": KiB for each crate", std::ranges::max(kibibytes.rounds), 32);
}

void RaceRadius(const std::string& what, Track& track, const std::vector<CrateTrip>& trips,
                Verdicts& verdicts) {
  std::vector<PathQuery> points;
  std::vector<PathQuery> discs;
  for (const CrateTrip& trip : trips) {
    discs.emplace_back(trip.query).agent.radius = kAgentRadius;
    // A refusal is quick, which would flatter it.
    HasPath(track, discs.back()) ? points.push_back(trip.query) : discs.pop_back();
  }
  const std::vector<Figure> micros = TakeTurns({AskAll(track, points), AskAll(track, discs)});
  absl::PrintF("%s: %.1f us without a radius and %.1f with, on the %d trips that stay open.\n",
               what, micros[0].middle(), micros[1].middle(), discs.size());
  verdicts.AtMost(what + ": with a radius, over without", micros[1] / micros[0], 2);
}

// Some tiles, from all over the world, are each sent again.
void RaceUpdates(const std::string& name, const testing::TiledWorld& world, Track& track,
                 double upload_seconds, Verdicts& verdicts) {
  constexpr size_t kUpdates = 9;
  Figure seconds;
  for (size_t i = 0; i < kUpdates; ++i) {
    const size_t tile = (2 * i + 1) * world.set.tiles.size() / (2 * kUpdates);
    const GraphFile file =
        world.files.size() > 1
            ? world.files[tile + 1]
            : GraphFile{"tile",
                        testing::WriteDetourSet({world.set.params, {world.set.tiles[tile]}})};
    seconds.rounds.push_back(SecondsFor([&] {
      Engine& engine = track.engine();
      const GraphUpdate update =
          ReadUpdateFiles({file}, {}, {}, *engine.Describe("world")->graph, {}).value();
      engine.Update("world", update).value();
      if (engine.BuildHierarchy("world")->state != IndexState::kReady) {
        throw std::runtime_error("an update has lost the index");
      }
    }));
  }
  absl::PrintF(
      "An upload and its index take %.2f s, and an update of one tile of %d and its index %s s.\n",
      upload_seconds, world.set.tiles.size(), seconds.WithSpread());
  // The share of one tile is larger than that in a small world.
  if (world.set.tiles.size() < 200) return;
  verdicts.AtLeast(name + ": an upload's time over a tile update's",
                   Figure{std::vector(kUpdates, upload_seconds)} / seconds, 50);
}

void RaceCutsOn(const std::string& name, const testing::TiledWorld& world, Verdicts& verdicts) {
  std::optional<Track> track;
  const double upload_seconds = SecondsFor([&] { track.emplace(world.Load(), /*indexed=*/true); });
  absl::PrintF("%s\n", name);
  std::vector<std::pair<std::string, std::vector<CrateTrip>>> heats;
  for (const testing::TripRange& range : {testing::kNear, testing::kMidway, testing::kFar}) {
    std::vector<CrateTrip> trips = PickCrateTrips(*track, range, kCrates);
    if (trips.size() == kCrates) heats.emplace_back(name + ", " + range.name, std::move(trips));
  }
  RaceCrates(name, *track, heats.at(0).second, verdicts);
  for (const auto& [what, trips] : heats) RaceClutter(what, *track, trips, verdicts);
  RaceUpdates(name, world, *track, upload_seconds, verdicts);

  Agent agent;
  agent.radius = kAgentRadius;
  malloc_trim(0);
  const double before = ResidentBytes();
  const IndexInfo index = track->engine().BuildHierarchy("world", agent).value();
  if (index.state != IndexState::kReady) throw std::runtime_error("no index: " + index.detail);
  absl::PrintF("A radius of %g is indexed in %.1f s, and adds %.0f MiB.\n", kAgentRadius,
               index.build_seconds, (ResidentBytes() - before) / kMebibyte);
  for (const auto& [what, trips] : heats) RaceRadius(what, *track, trips, verdicts);
  std::cout << '\n' << std::flush;
}

}  // namespace

void RaceCuts(const std::string& pick, Verdicts& verdicts) {
  for (const std::string& name : WorldNames(pick)) {
    if (const auto world = OpenWorld(name)) RaceCutsOn(name, *world, verdicts);
  }
}

}  // namespace waypost::bench
