// Times the library's small questions and near paths against Detour's, and compares their answers.

#include <array>
#include <iostream>

#include "tests/bench/bench_worlds.h"
#include "tests/bench/races.h"
#include "tests/bench/track.h"
#include "tests/support/movement/small_questions.h"

namespace waypost::bench {
namespace {

using testing::RequireZero;
using testing::SmallQuestion;

constexpr size_t kSmallQuestions = 10'000;
constexpr size_t kNearTrips = 2000;
// The box in which MMO servers look for the nearest polygon.
constexpr Point kLookUpReach{3, 5, 3};

struct NearTrip {
  testing::WorldTrip ours;
  testing::WorldTrip theirs;
  testing::DetourPeer* peer = nullptr;
};

template <typename Item, typename Ours, typename Theirs>
void RaceQuestion(const std::string& world, const char* question, const std::vector<Item>& items,
                  Ours ours, Theirs theirs, Verdicts& verdicts) {
  const auto lap = [&items](auto ask) {
    return Warmed(Timed(items.size(), [&items, ask] {
      for (const Item& item : items) ask(item);
    }));
  };
  const std::vector<Figure> micros = TakeTurns({lap(ours), lap(theirs)}, 7);
  absl::PrintF("%-24s %9.3f %9.3f\n", question, micros[0].middle(), micros[1].middle());
  verdicts.AtMost(absl::StrCat(world, ", ", question, ": in Detour's time"), micros[0] / micros[1],
                  1);
}

bool DetourWalks(const NearTrip& trip) {
  const auto from = trip.peer->Nearest(trip.theirs.start, kLookUpReach);
  const auto to = trip.peer->Nearest(trip.theirs.goal, kLookUpReach);
  return from && to && trip.peer->PathLength(*from, *to);
}

bool PlainWalks(waypost_query* query, const NearTrip& trip) {
  const waypost_point start = testing::ToPlain(trip.ours.start);
  const waypost_point goal = testing::ToPlain(trip.ours.goal);
  std::array<waypost_corner, 256> corners;
  waypost_path path;
  RequireZero(waypost_find_path(query, &start, &goal, corners.data(), corners.size(), &path));
  return path.header.outcome == WAYPOST_FOUND;
}

void RaceNearPaths(const std::string& name, const testing::TiledWorld& world,
                   const testing::MeshOracle& oracle, const testing::DetourWindows& detour,
                   waypost_query* query, Verdicts& verdicts) {
  testing::TripPicker picker(oracle, 1);
  std::vector<NearTrip> trips;
  while (trips.size() < kNearTrips) {
    const testing::WorldTrip trip = picker.Pick(testing::kNear).value();
    const testing::DetourWindows::Window* window = detour.For(trip);
    if (window == nullptr) continue;
    const NearTrip near{trip,
                        {detour.InDetourAxes(trip.start), detour.InDetourAxes(trip.goal)},
                        window->peer.get()};
    if (PlainWalks(query, near) && DetourWalks(near)) trips.push_back(near);
  }
  RaceQuestion(
      name, "near path", trips, [query](const NearTrip& trip) { PlainWalks(query, trip); },
      DetourWalks, verdicts);
  Mirror mirror;
  testing::LoadWorld(world, mirror);
  const auto with_messages = [&mirror](const NearTrip& trip) {
    const auto& [start, goal] = trip.ours;
    testing::Require(
        mirror
            .FindPath(MakeQuery("world", At(start.x, start.y, start.z), At(goal.x, goal.y, goal.z)))
            .status());
  };
  RaceQuestion(name, "near path, in messages", trips, with_messages, DetourWalks, verdicts);
}

void RaceSmallOnWorld(const std::string& name, const testing::TiledWorld& world,
                      Verdicts& verdicts) {
  const Navmesh navmesh = world.Load();
  const testing::MeshOracle oracle(navmesh, {});
  const testing::DetourWindows detour(world, navmesh.up_axis(), testing::DetourPeer::kDemoPool);
  const testing::PlainWorld plain(world);
  waypost_query* query = plain.query();
  const std::vector<SmallQuestion> questions =
      testing::PickSmallQuestions(oracle, detour, query, kSmallQuestions, 1);
  const testing::Agreement agreement = testing::CompareWithDetour(oracle, detour, query, questions);
  absl::PrintF("%s. Of %d, %d heights, %d slides and %d distances differ from Detour's.\n%s", name,
               questions.size(), agreement.heights, agreement.slides, agreement.wall_distances,
               agreement.examples);
  verdicts.AtMost(name + ": differences that the mesh does not bear out", agreement.unexplained, 0);

  absl::PrintF("%-24s %9s %9s\n", "microseconds", "ours", "Detour");
  waypost_answer answer;
  RaceQuestion(
      name, "height", questions,
      [&](const SmallQuestion& asked) {
        RequireZero(waypost_height(query, &asked.place, &answer));
      },
      [](const SmallQuestion& asked) { asked.peer->Height(asked.detour_place); }, verdicts);
  RaceQuestion(
      name, "height, no polygon known", questions,
      [&](const SmallQuestion& asked) {
        const waypost_place place{asked.place.position, UINT64_MAX};
        RequireZero(waypost_height(query, &place, &answer));
      },
      [](const SmallQuestion& asked) {
        asked.peer->Nearest(asked.detour_place.at, {0.01, kLookUpReach.y, 0.01});
      },
      verdicts);
  RaceQuestion(
      name, "slide", questions,
      [&](const SmallQuestion& asked) {
        RequireZero(waypost_slide(query, &asked.place, &asked.target, &answer));
      },
      [](const SmallQuestion& asked) {
        asked.peer->Slide(asked.detour_place, asked.detour_target);
      },
      verdicts);
  RaceQuestion(
      name, "wall distance", questions,
      [&](const SmallQuestion& asked) {
        RequireZero(waypost_wall_distance(query, &asked.place, testing::kWallRange, &answer));
      },
      [](const SmallQuestion& asked) {
        asked.peer->WallDistance(asked.detour_place, testing::kWallRange);
      },
      verdicts);
  RaceNearPaths(name, world, oracle, detour, query, verdicts);
  std::cout << '\n' << std::flush;
}

}  // namespace

void RaceSmallQuestions(const std::string& pick, Verdicts& verdicts) {
  for (const std::string& name : WorldNames(pick)) {
    if (const auto world = OpenWorld(name)) RaceSmallOnWorld(name, *world, verdicts);
  }
}

}  // namespace waypost::bench
