#pragma once

#include <cstdint>

namespace waypost {

struct QueryLimits {
  uint32_t max_goals = 1024;
  uint32_t max_crowd_agents = 16384;
  uint64_t max_table_cells = 250'000;
  uint64_t max_tree_nodes = 4'000'000;
  // Nodes in the boxes round the zones of one query.
  uint64_t max_zone_nodes = 262'144;
  // For the planners that keep within a number of nodes, and could otherwise search for ever. Both
  // are also the defaults of a query.
  uint64_t max_held_nodes = 1'000'000;
  uint64_t runaway_expansions = 10'000'000;
};

}  // namespace waypost
