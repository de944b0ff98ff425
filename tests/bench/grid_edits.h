#pragma once

// What the races on changing grids share. `graph` is the track's "world" or an instance of it.

#include <string>
#include <thread>
#include <vector>

#include "tests/bench/track.h"
#include "tests/support/worlds.h"

namespace waypost::bench {

Cell AnyOpenCell(const Grid& grid, int margin, testing::Dice& dice);
CellRange RangeAt(Cell cell, uint32_t width, uint32_t height);
PathQuery QueryOn(const Track& track, const std::string& graph, const Trip& trip,
                  PlannerKind planner);

// Blocks 3 x 3 cells of open ground, or opens 3 x 3 at the side of a wall. On a grid of varied
// cost, to open is to pave them, wherever they are.
void EditSomewhere(Track& track, const std::string& graph, bool opens, testing::Dice& dice);
// Ten times a second.
std::jthread KeepEditing(Track& track, const std::string& graph, double opening_chance);

// Mean microseconds a path, over whole passes that last two seconds or more.
double TimePasses(Track& track, const std::string& graph, const std::vector<Trip>& trips,
                  PlannerKind planner);

void RequireSameCost(const PathReply& a, const PathReply& b);
// Throws unless auto's costs are those of another planner, wherever both answer for one version.
void CompareWith(PlannerKind planner, Track& track, const std::string& graph,
                 const std::vector<Trip>& trips);

}  // namespace waypost::bench
