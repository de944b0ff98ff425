#pragma once

#include "absl/status/statusor.h"
#include "waypost/grid_reader.h"
#include "waypost/v1/path.pb.h"

namespace waypost::cli {

// Follows a path over a grid cell by cell, as an agent with no abilities, and returns what its
// moves cost. Fails, naming the place, if a move breaks a rule of the grid. The points must be
// joined by straight or diagonal runs or by links, so the path must not be smoothed.
absl::StatusOr<double> WalkPath(const GridReader& grid, const v1::PathReply& reply);

}  // namespace waypost::cli
