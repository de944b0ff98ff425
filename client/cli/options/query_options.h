#pragma once

// Options that several commands share. Their parsers store into the message given.

#include <cstdint>
#include <string>
#include <vector>

#include "client/cli/options/usage.h"
#include "client/cli/options/values.h"
#include "waypost/v1/path.pb.h"

namespace waypost::cli {

inline constexpr uint64_t kLastArea = 255;

// Applies `parse` to each item of a list with commas.
Parser EachOf(Parser parse);

// Abilities with commas between them. `add` is given the mask of each.
Parser Abilities(const Setter<uint32_t>& add);
std::string ListAbilities();

// Who is moving.
std::vector<Option> AgentOptions(v1::Agent& agent);
// How to search: the planner, its settings and the cache.
std::vector<Option> SearchOptions(v1::PathQuery& query);
// What to search for: where a path may end, its budget and its shape.
std::vector<Option> PathOptions(v1::PathQuery& query);
// What only paths on navmeshes have.
std::vector<Option> MeshPathOptions(v1::PathQuery& query);
// How the world differs for one path, spatial or steering query: zones, and doors that count as
// open.
template <typename Query>
std::vector<Option> WorldOptions(Query& query);

// --from and --to.
Option StartOption(v1::PathQuery& query);
Option GoalOption(v1::PathQuery& query);
// All the other options of one path query, under their headings.
void AddPathQueryGroups(v1::PathQuery& query, Usage& usage);

template <typename Query>
Option SnapOption(Query& query) {
  return {"--snap", "DISTANCE", "How far a position may be moved to reach a usable node",
          Number(Into(query, &Query::set_snap_distance))};
}

template <typename Query>
Option MaxCostOption(Query& query) {
  return {"--max-cost", "COST", "Give up on paths that cost more",
          Number(Into(query, &Query::set_max_cost))};
}

template <typename Query>
Option MaxNodesOption(Query& query) {
  return {"--max-nodes", "N", "Keep only this many of the cheapest nodes",
          Count(Into(query, &Query::set_max_nodes))};
}

}  // namespace waypost::cli
