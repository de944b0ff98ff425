#pragma once

#include <cstdint>
#include <vector>

#include "server/index/corners/corner_graph.h"
#include "server/search/best_first/node_table.h"
#include "server/search/best_first/open_list.h"

namespace waypost {

// Looks for a way between two higher neighbours of a corner that is as short as the way through it.
// It climbs from both, so it needs no arcs that lead down. It may miss one, which costs a needless
// shortcut. Its arguments must outlive it, and it takes its steps from `work`.
class WitnessSearch {
 public:
  WitnessSearch(const CornerGraph& graph, int64_t& work) : graph_(graph), work_(work) {}

  void Begin(uint32_t corner);
  // Takes the places of two of the corner's arcs. It is quickest if `one` stays the same.
  bool Find(size_t one, size_t other);

 private:
  struct Reached {
    uint32_t corner;
    double length;
  };

  const std::vector<Reached>& Climb(size_t arc);

  const CornerGraph& graph_;
  int64_t& work_;
  std::span<const CornerGraph::Arc> arcs_;
  double longest_ = 0;
  // By arc, the nearest first; empty until it is needed.
  std::vector<std::vector<Reached>> climbs_;
  // The arc whose climb is in `spread_`.
  size_t spread_arc_ = SIZE_MAX;
  NodeTable spread_;
  NodeTable lengths_;
  OpenList open_;
};

}  // namespace waypost
