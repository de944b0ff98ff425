#pragma once

// Minimin look-ahead: the least that a walk of some moves can cost, with the estimate at its end.
// A consistent estimate makes that sum rise along a walk, so one that has reached the best sum so
// far, alpha, is dropped. Trying the most promising move first lowers alpha soonest.
//
// Korf, "Real-Time Heuristic Search", 1990.

#include <cstdint>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "server/search/search_graph.h"

namespace waypost {

class Minimin {
 public:
  struct Options {
    bool prunes = true;
    bool orders = true;
    // The moves that it may look at, in all calls of Value together.
    uint64_t max_moves = UINT64_MAX;
  };

  // The search graph must outlive it.
  Minimin(const SearchGraph& graph, Options options) : graph_(graph), options_(options) {}

  // Never more than the cost to an end. Past the budget it is the plain estimate.
  double Value(NodeId node, uint32_t depth);
  uint64_t expanded() const { return expanded_; }

 private:
  struct Reach {
    double total;
    double cost;
    NodeId node;
  };

  void Explore(const Reach& reach, uint32_t depth);

  const SearchGraph& graph_;
  const Options options_;
  uint64_t expanded_ = 0;
  uint64_t moves_ = 0;
  double alpha_ = kInfinity;
  std::vector<Reach> waiting_;
  // By node and the moves left, the cheapest walk that has been explored from there.
  absl::flat_hash_map<std::pair<NodeId, uint32_t>, double> explored_;
};

}  // namespace waypost
