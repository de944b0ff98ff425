#pragma once

// Questions about many costs at once. The fields mean what those of the same name in
// proto/waypost/v1 mean.

#include <cstdint>
#include <string>
#include <vector>

#include "server/planners/path_query.h"

namespace waypost {

struct CostTreeQuery : PathOptions {
  std::string graph;
  Location root;
  uint64_t max_nodes = 0;
  // A flow field: the root is the goal, and each node's parent is its next move.
  bool toward_root = false;
};

struct CostTreeNode {
  uint64_t node = 0;
  uint64_t parent = 0;
  double cost = 0;
  Point position;
};

struct CostTreeReply {
  Outcome outcome = Outcome::kFound;
  uint64_t graph_version = 0;
  bool has_positions = false;
  std::vector<CostTreeNode> nodes;
  // Of all the graph's nodes, or null.
  std::shared_ptr<const NodeNames> names;
  SearchStats stats;
};

struct CostTableQuery : PathOptions {
  std::string graph;
  std::vector<Location> sources;
  std::vector<Location> targets;
};

struct CostTableReply {
  uint64_t graph_version = 0;
  std::vector<std::vector<double>> rows;
  std::vector<uint32_t> sources_off_graph;
  std::vector<uint32_t> targets_off_graph;
  SearchStats stats;
};

}  // namespace waypost
