// Races the planners against each other, Boost.Graph and Detour on public maps, and holds the
// ratios against their targets. docs/performance.md has the method and the figures.
//
//   WAYPOST_DATA=FOLDER waypost-bench [MAP | roads | navmesh | edits | doors | instances |
//   plans | clusters | real-time]...

#include <iostream>
#include <string>
#include <utility>
#include <vector>

#include "tests/bench/races.h"

namespace waypost::bench {
namespace {

// Instances come first, because memory that other races have freed would hide theirs.
constexpr std::pair<const char*, void (*)(Verdicts&)> kRaces[] = {
    {"instances", WeighInstances}, {"roads", RaceOnRoads},      {"edits", RaceUnderEdits},
    {"doors", TimeDoorsOnRoads},   {"plans", RacePlans},        {"navmesh", RaceOnNavmesh},
    {"clusters", RaceClusters},    {"real-time", RaceRealTime},
};

bool MeetsTargets(std::vector<std::string> names) {
  const bool all = names.empty();
  if (all) {
    names = {"den520d",       "brc202d",     "orz900d",   "AcrosstheCape", "TheFrozenSea",
             "Berlin_0_1024", "maze512-8-0", "8room_000", "scene_mp_2p_01"};
  }
  Verdicts verdicts;
  for (const auto& [name, race] : kRaces) {
    if (std::erase(names, name) != 0 || all) race(verdicts);
  }
  if (!names.empty()) RaceOnGrids(names, verdicts);
  absl::PrintF("%s", verdicts.text());
  return verdicts.all_met();
}

}  // namespace
}  // namespace waypost::bench

int main(int argc, char** argv) {
  try {
    return waypost::bench::MeetsTargets({argv + 1, argv + argc}) ? 0 : 1;
  } catch (const std::exception& error) {
    std::cerr << "waypost-bench: " << error.what() << '\n';
    return 1;
  }
}
