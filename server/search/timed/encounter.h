#pragma once

#include <optional>

#include "server/search/timed/hazards.h"
#include "server/search/timed/timing.h"

namespace waypost {

// A straight move of an agent, or with both ends the same a stay. One of no duration is
// everywhere on its way at once.
struct Passage {
  Point from;
  Point to;
  double duration = 0;
};

// The times at which to begin a passage brings the agent nearer than `distance` to something that
// goes straight from `first` to `last`. They are one span, since the pairs of moments at which the
// two are too near are a convex set.
std::optional<Hazards::Span> Encounter(const Passage& passage, const TimedPoint& first,
                                       const TimedPoint& last, double distance);

}  // namespace waypost
