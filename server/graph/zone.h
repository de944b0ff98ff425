#pragma once

// Obstacles and danger zones for one query. The fields mean what those of the same name in
// proto/waypost/v1/path.proto mean.

#include <optional>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "absl/status/statusor.h"
#include "server/graph/graph.h"
#include "server/graph/shape.h"
#include "server/graph/types.h"

namespace waypost {

struct Zone {
  Shape region;
  // Absent for an obstacle.
  std::optional<double> factor;
  bool cut = false;
};

// Gives `graph` as one query finds it, sharing all that the query leaves alone. Fails, naming the
// field, if a value is bad or the work passes that of looking at `max_nodes` nodes.
absl::StatusOr<Graph> ApplyZones(const Graph& graph, std::span<const Zone> zones,
                                 std::span<const std::string> open_doors, uint64_t max_nodes);

}  // namespace waypost
