#pragma once

#include <memory>

#include "server/graph/view.h"

namespace waypost::bench {

// Boost.Graph's searches, set up to be as fast as it allows: a compressed graph of the open nodes,
// arrays that are kept between searches and reset only where touched, and a stop at the goal. Each
// search lists its path, and gives its cost. The view must outlive it.
class Baseline {
 public:
  explicit Baseline(const View& view);
  ~Baseline();

  // With the octile heuristic.
  double AStar(NodeId start, NodeId goal);
  double Dijkstra(NodeId start, NodeId goal);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace waypost::bench
