#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "server/graph/types.h"

namespace waypost {

// What an upload says of an edge or link, beside its ends.
struct EdgeTraits {
  bool two_way = false;
  std::optional<double> cost = {};          // Default: the length.
  std::optional<double> reverse_cost = {};  // Default: `cost`.
  uint32_t area = 0;
  Abilities needs = 0;

  bool operator==(const EdgeTraits&) const = default;
};

// A one-way edge of a waypoint graph, or link of a grid. Cost and needs leave out the area's.
struct Edge {
  NodeId from = 0;
  NodeId to = 0;
  double cost = 0;
  Abilities needs = 0;
  AreaId area = 0;
  // A shut door covers it.
  bool shut = false;
  // It stands for a polygon that is blocked.
  bool blocked = false;

  // A removed edge keeps its place, so that the others keep their ids.
  bool removed() const { return cost == kInfinity; }
  bool operator==(const Edge&) const = default;
};

// Checks `traits`, then appends one edge for each way that they allow.
absl::Status AppendEdges(NodeId from, NodeId to, double length, const EdgeTraits& traits,
                         uint64_t max_edges, std::vector<Edge>& edges);

}  // namespace waypost
