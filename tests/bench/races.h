#pragma once

// Each of these prints its figures, and adds its targets to `verdicts`.

#include <string>
#include <vector>

#include "tests/bench/verdicts.h"

namespace waypost::bench {

void RaceOnGrids(const std::vector<std::string>& maps, Verdicts& verdicts);
void RaceOnRoads(Verdicts& verdicts);
void RaceOnNavmesh(Verdicts& verdicts);

void RaceUnderEdits(Verdicts& verdicts);
void TimeDoorsOnRoads(Verdicts& verdicts);
void WeighInstances(Verdicts& verdicts);
void RacePlans(Verdicts& verdicts);

void RaceClusters(Verdicts& verdicts);
void RaceRealTime(Verdicts& verdicts);

}  // namespace waypost::bench
