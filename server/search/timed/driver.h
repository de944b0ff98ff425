#pragma once

// A vehicle on a grid, whose pose also holds its heading, its speed and how long ago it turned.
//
// Its speeds at cells have evenly spaced squares, as an even acceleration over cells gives. There
// are enough of them for the cheapest move to lead from each to the next, and at least four.

#include <memory>

#include "absl/status/statusor.h"
#include "server/graph/grid/grid_view.h"
#include "server/search/timed/motion.h"
#include "server/search/timed/timing.h"

namespace waypost {

inline constexpr uint32_t kMaxTurnSpacing = 16;

// Fails if the vehicle needs too many cells to reach its speed.
absl::Status CheckDriver(const GridView& view, double top_speed, const Vehicle& vehicle);

// The vehicle has been checked. The view must outlive it.
std::unique_ptr<Motion> MakeDriver(const GridView& view, NodeId start, double top_speed,
                                   const Vehicle& vehicle);

}  // namespace waypost
