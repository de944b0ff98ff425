#pragma once

// What a Timing means, worked out forward for given times. It shares no code with the planners.

#include "server/planners/path_query.h"

namespace waypost::testing {

// Whether an agent that goes evenly from one timed point to the next is ever inside an obstacle,
// whose radius is taken to be `slack` less.
bool Collides(const Timing& timing, const TimedPoint& from, const TimedPoint& to, double slack);

// The timetable of a move between two positions, or null.
const Openings* OpeningsOf(const Timing& timing, const Point& from, const Point& to);
bool IsOpenAt(const Openings* openings, double time);

}  // namespace waypost::testing
