#pragma once

#include <cstdint>
#include <string>

#include "client/cli/input/scenario.h"
#include "waypost/grid_reader.h"
#include "waypost/v1/path.pb.h"

namespace waypost::cli {

// How a reply compares with its scenario.
struct Verdict {
  enum Kind : uint8_t {
    kMatched,  // A legal path of the length given or within its bound, or rightly none.
    kBlocked,  // An end is on a blocked cell, and the reply says so; or it is off the mesh.
    kWrong,    // Another outcome or length.
    kIllegal,  // The path breaks a rule, misses an end, or does not cost what the reply says.
  };

  Kind kind = kMatched;
  std::string problem = {};  // For kWrong and kIllegal.
};

Verdict WrongOutcome(v1::Outcome outcome, v1::Outcome expected);
Verdict WrongLength(double length, double expected);
Verdict WrongCost(double walked, double claimed);
Verdict MissedEnd();

// On a grid. `tolerance` is in cells, like the scenario's length.
Verdict Judge(const GridReader& grid, const Scenario& scenario, double tolerance,
              const v1::PathReply& reply);

}  // namespace waypost::cli
