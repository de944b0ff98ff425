#pragma once

#include <string>
#include <vector>

#include "client/cli/trip.h"

namespace waypost::cli {

// How one planner did on each query of a comparison.
struct Entrant {
  v1::Planner planner = v1::PLANNER_AUTO;
  std::vector<Trip> trips = {};
  // Why it has none.
  std::string refusal = {};
};

// Cost and excess are means over the trips that a planner finished. Excess is over the cheapest
// that any found.
void PrintComparison(const std::vector<Entrant>& entrants, bool json);

}  // namespace waypost::cli
