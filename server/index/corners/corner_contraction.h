#pragma once

#include <cstdint>

#include "absl/status/statusor.h"
#include "server/index/build_control.h"
#include "server/index/corners/corner_graph.h"
#include "server/index/corners/corner_map.h"

namespace waypost {

// Takes the corners out of their graph one by one, the least important first, and adds a shortcut
// wherever a cheapest path went through. Fails with RESOURCE_EXHAUSTED if that passes the budget,
// or takes more than `max_steps` looks at an edge.
//
// Geisberger, Sanders, Schultes and Delling, "Contraction Hierarchies", 2008.
absl::StatusOr<Contraction> ContractCorners(const CornerMap& corners, uint64_t max_steps,
                                            const BuildControl& control);

}  // namespace waypost
