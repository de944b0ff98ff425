// Races the planners against each other, Boost.Graph, Detour and any peers that it is given, and
// holds the ratios against their targets. docs/performance.md has the method and the figures.

#include <algorithm>
#include <iostream>
#include <string>
#include <utility>
#include <vector>

#include "absl/synchronization/mutex.h"
#include "tests/bench/races.h"

namespace waypost::bench {
namespace {

// Instances come first, because memory that other races have freed would hide theirs.
constexpr std::pair<const char*, void (*)(Verdicts&)> kRaces[] = {
    {"instances", WeighInstances}, {"roads", RaceOnRoads},         {"edits", RaceUnderEdits},
    {"doors", TimeDoorsOnRoads},   {"plans", RacePlans},           {"navmesh", RaceOnNavmesh},
    {"clusters", RaceClusters},    {"real-time", RaceRealTime},    {"noise", RaceOnNoise},
    {"terrain", RaceOnTerrain},    {"heuristics", RaceHeuristics}, {"growth", RaceGrowth},
    {"cache", RaceCache},          {"wire", RaceOnTheWire},        {"walls", RaceOnOpenedWalls},
    {"builds", RaceBuilds},        {"crowds", RaceCrowds},
};

constexpr std::pair<const char*, void (*)(const std::string&, Verdicts&)> kWorldRaces[] = {
    {"world-instances", WeighWorldInstances},
    {"worlds", RaceOnWorlds},
    {"world-cuts", RaceCuts},
    {"small", RaceSmallQuestions},
    {"world-paths", JudgeWorldPaths}};

constexpr auto kMaps =
    std::to_array<const char*>({"den520d", "brc202d", "orz900d", "AcrosstheCape", "TheFrozenSea",
                                "Berlin_0_1024", "maze512-8-0", "8room_000", "scene_mp_2p_01"});

std::string Usage() {
  std::string text =
      "usage: WAYPOST_DATA=FOLDER waypost-bench [--peer auto|jps|astar=PROGRAM]... [RACE]...\n"
      "A race is the name of a map in FOLDER/grids, or: grids[:auto]";
  for (const auto& [name, race] : kRaces) text += std::string(" ") + name;
  for (const auto& [name, race] : kWorldRaces) text += std::string(" ") + name + "[:WORLD]";
  return text +
         "\nA world is generated, a zone in FOLDER/zones, or the number of a map in the folder "
         "that WAYPOST_MMAPS names";
}

Peers TakePeers(std::vector<std::string>& words) {
  Peers peers;
  for (auto flag = words.begin(); (flag = std::ranges::find(words, "--peer")) != words.end();) {
    const std::string value = flag + 1 == words.end() ? "" : flag[1];
    const std::string rival = value.substr(0, value.find('='));
    if (rival == value || (rival != "auto" && rival != "jps" && rival != "astar")) {
      throw std::runtime_error(Usage());
    }
    peers[rival] = value.substr(rival.size() + 1);
    words.erase(flag, flag + 2);
  }
  if (std::ranges::any_of(words, [](const std::string& word) { return word.starts_with('-'); })) {
    throw std::runtime_error(Usage());
  }
  return peers;
}

// Removes NAME and each NAME:WORLD from `names`, and gives the worlds; NAME alone gives "".
std::vector<std::string> TakePicks(std::vector<std::string>& names, const std::string& race) {
  const auto names_race = [&](const std::string& name) {
    return name == race || name.starts_with(race + ":");
  };
  std::vector<std::string> picks;
  for (const std::string& name : names) {
    if (names_race(name)) picks.push_back(name == race ? "" : name.substr(race.size() + 1));
  }
  std::erase_if(names, names_race);
  return picks;
}

bool MeetsTargets(std::vector<std::string> names) {
  const Peers peers = TakePeers(names);
  const bool all = names.empty();
  const bool only_auto = std::erase(names, "grids:auto") != 0;
  if (std::erase(names, "grids") != 0 || all || only_auto)
    names.insert(names.end(), kMaps.begin(), kMaps.end());
  Verdicts verdicts;
  for (const auto& [name, race] : kRaces) {
    if (std::erase(names, name) != 0 || all) race(verdicts);
    std::cout.flush();
  }
  for (const auto& [name, race] : kWorldRaces) {
    if (all) names.emplace_back(name);
    for (const std::string& pick : TakePicks(names, name)) race(pick, verdicts);
    std::cout.flush();
  }
  if (!names.empty()) RaceOnGrids(names, peers, only_auto, verdicts);
  absl::PrintF("%s", verdicts.text());
  return verdicts.all_met();
}

}  // namespace
}  // namespace waypost::bench

int main(int argc, char** argv) {
  // As in the server: Debian's Abseil otherwise tracks the order of all locks.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  try {
    return waypost::bench::MeetsTargets({argv + 1, argv + argc}) ? 0 : 1;
  } catch (const std::exception& error) {
    std::cerr << "waypost-bench: " << error.what() << '\n';
    return 1;
  }
}
