#pragma once

// Each of these prints its figures, and adds its targets to `verdicts`.

#include <map>
#include <string>
#include <vector>

#include "tests/bench/verdicts.h"

namespace waypost::bench {

// The program that each of "auto", "jps" and "astar" is held against, if any; see GppcPeer.
using Peers = std::map<std::string, std::string>;

// With `only_auto`, it leaves out the slow planners.
void RaceOnGrids(const std::vector<std::string>& maps, const Peers& peers, bool only_auto,
                 Verdicts& verdicts);
void RaceOnNoise(Verdicts& verdicts);
void RaceOnTerrain(Verdicts& verdicts);
void RaceHeuristics(Verdicts& verdicts);
void RaceBuilds(Verdicts& verdicts);
void RaceGrowth(Verdicts& verdicts);
void RaceOnRoads(Verdicts& verdicts);
void RaceOnNavmesh(Verdicts& verdicts);
void RaceCache(Verdicts& verdicts);
void RaceOnTheWire(Verdicts& verdicts);

// `pick` names one world, as OpenWorld takes it, or is empty.
void RaceOnWorlds(const std::string& pick, Verdicts& verdicts);
void JudgeWorldPaths(const std::string& pick, Verdicts& verdicts);
void RaceCuts(const std::string& pick, Verdicts& verdicts);
void WeighWorldInstances(const std::string& pick, Verdicts& verdicts);
void RaceSmallQuestions(const std::string& pick, Verdicts& verdicts);
void RaceCrowds(Verdicts& verdicts);

void RaceUnderEdits(Verdicts& verdicts);
void RaceOnOpenedWalls(Verdicts& verdicts);
void TimeDoorsOnRoads(Verdicts& verdicts);
void WeighInstances(Verdicts& verdicts);
void RacePlans(Verdicts& verdicts);

void RaceClusters(Verdicts& verdicts);
void RaceRealTime(Verdicts& verdicts);

}  // namespace waypost::bench
