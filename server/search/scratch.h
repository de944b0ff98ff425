#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "server/graph/types.h"
#include "server/search/best_first/node_table.h"
#include "server/search/best_first/open_list.h"
#include "server/search/hub_table.h"
#include "server/search/navmesh/route_puller.h"
#include "server/search/navmesh/taut_frontier.h"

namespace waypost {

// The working memory of one search at a time, on any graph. It grows to the largest search that it
// has served, so a warm search allocates nothing.
struct Scratch {
  // A best-first search keeps all its state in these, so that it can pause.
  NodeTable nodes;
  OpenList open;
  uint64_t expanded = 0;
  bool pruned_by_cost = false;

  // Hierarchies also search backward, from the goals.
  NodeTable backward_nodes;
  std::array<std::vector<uint32_t>, 2> lists;
  std::array<std::vector<CornerLink>, 2> links;
  HubTable hubs;

  // A navmesh is searched by its sides, in memory that follows the search and not the mesh.
  struct {
    TautFrontier frontier;
    RoutePuller puller;
    // For its index, from the start and from the goals.
    std::array<TautFrontier, 2> leaf_frontiers;
    std::array<std::vector<float>, 2> gate_costs;
    // For the any-angle index: from the start to each hub. All are infinite between queries.
    std::vector<double> hub_lengths;
    std::array<std::vector<std::pair<uint32_t, double>>, 2> corners_in_sight;
  } mesh;
};

}  // namespace waypost
