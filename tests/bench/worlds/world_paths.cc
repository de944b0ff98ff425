// Judges the paths of whole worlds with the tests' oracles.

#include <iostream>

#include "tests/bench/bench_worlds.h"
#include "tests/bench/races.h"
#include "tests/bench/track.h"
#include "tests/support/navmesh/path_survey.h"

namespace waypost::bench {
namespace {

// Mostly near and midway, because any-angle can take seconds on a far trip, and the reference
// longer.
struct TripShare {
  testing::TripRange range;
  int even_trips = 0;
  int varied_trips = 0;
};
constexpr TripShare kTripShares[] = {
    {testing::kFar, 30, 0}, {testing::kMidway, 1970, 30}, {testing::kNear, 8000, 470}};

// Where a world is too small for a range, the next one makes up the number.
std::vector<testing::WorldTrip> MixedTrips(const testing::MeshOracle& oracle,
                                           int TripShare::*count) {
  testing::TripPicker picker(oracle, 3);
  std::vector<testing::WorldTrip> trips;
  size_t wanted = 0;
  for (const TripShare& share : kTripShares) {
    const size_t before = trips.size();
    wanted += static_cast<size_t>(share.*count);
    while (trips.size() < wanted) {
      const std::optional<testing::WorldTrip> trip = picker.Pick(share.range);
      if (!trip) break;
      trips.push_back(*trip);
    }
    if (trips.size() > before) absl::PrintF(" %d %s", trips.size() - before, share.range.name);
  }
  return trips;
}

void ReportFaults(const std::string& what, const testing::PathSurvey& survey, Verdicts& verdicts) {
  int faults = 0;
  for (const auto& [kind, tally] : survey.Faults()) {
    faults += tally->count;
    if (tally->count > 0) absl::PrintF("%d %s, such as:\n%s", tally->count, kind, tally->examples);
  }
  verdicts.AtMost(what + ": faults of any kind", faults, 0);
  std::cout << '\n' << std::flush;
}

void ReportExcess(const char* yardstick, const testing::ExcessTally& excess) {
  absl::PrintF("Over %s: %.3f%% in the mean of %d, and %.2f%% at worst, for %s\n", yardstick,
               excess.mean(), excess.count, excess.worst, excess.worst_trip.Describe());
}

void JudgeEvenCosts(const std::string& name, const testing::TiledWorld& world, Verdicts& verdicts) {
  const Navmesh navmesh = world.Load();
  Track track(navmesh, /*indexed=*/true);
  const testing::MeshOracle oracle(navmesh, {});
  const testing::DetourWindows detour(world, navmesh.up_axis());
  testing::PathSurvey survey(track.engine(), oracle);
  absl::PrintF("%s, even costs. Trips:", name);
  for (const testing::WorldTrip& trip : MixedTrips(oracle, &TripShare::even_trips)) {
    const testing::PathSurvey::Path path = survey.Ask(trip);
    survey.CompareWithDetour(trip, path, detour);
    // On a continent, any-angle can take minutes over a long way.
    if (navmesh.node_count() < 500'000 || path.audit.flat_cost < 1500)
      survey.CompareWithAnyAngle(trip, path);
  }
  absl::PrintF("; %d have a path; %d could be put to Detour.\n", survey.found,
               survey.compared_with_detour);
  ReportExcess("any-angle", survey.over_any_angle);
  ReportFaults(name + ", even costs", survey, verdicts);
  verdicts.AtMost(name + ": % over any-angle in the mean", survey.over_any_angle.mean(), 0.5);
  verdicts.AtMost(name + ": % over any-angle at worst", survey.over_any_angle.worst, 10);
}

void JudgeVariedCosts(const std::string& name, const Navmesh& navmesh, Verdicts& verdicts) {
  Engine engine;
  engine.Put("world", navmesh).value();
  const testing::MeshOracle oracle(navmesh, testing::ChoosyAgent());
  if (engine.BuildHierarchy("world", oracle.agent()).value().state != IndexState::kReady) {
    throw std::runtime_error("no index was built for varied costs");
  }
  testing::PathSurvey survey(engine, oracle);
  absl::PrintF("%s, varied costs. Trips:", name);
  for (const testing::WorldTrip& trip : MixedTrips(oracle, &TripShare::varied_trips)) {
    const testing::PathSurvey::Path path = survey.Ask(trip);
    // Close ends can be a continent apart on foot, all of which the reference would search.
    if (path.audit.flat_cost < 2000) survey.CompareWithReference(trip, path);
  }
  absl::PrintF("; %d have a path; those that cost under 2,000 are compared.\n", survey.found);
  ReportExcess("the sampled reference", survey.over_reference);
  ReportFaults(name + ", varied costs", survey, verdicts);
  verdicts.AtMost(name + ": % over the reference with varied costs", survey.over_reference.mean(),
                  3);
}

}  // namespace

void JudgeWorldPaths(const std::string& pick, Verdicts& verdicts) {
  for (const std::string& name : WorldNames(pick)) {
    const std::optional<testing::TiledWorld> world = OpenWorld(name);
    if (!world) continue;
    JudgeEvenCosts(name, *world, verdicts);
    // A real world is nearly all of one area.
    JudgeVariedCosts(name, name == "generated" ? world->Load() : world->Patched().Load(), verdicts);
  }
}

}  // namespace waypost::bench
