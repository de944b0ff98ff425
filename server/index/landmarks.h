#pragma once

// Lower bounds on cost from the triangle inequality: going from a landmark to a node and on to the
// goal costs no less than going from the landmark to the goal, and likewise toward the landmark.
// They need no positions and see walls, so they suit mazes, roads and abstract graphs.
//
// Goldberg and Harrelson, "Computing the Shortest Path: A* Search Meets Graph Theory", 2005.

#include <algorithm>
#include <array>
#include <limits>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/graph/agent.h"
#include "server/graph/graph.h"
#include "server/index/build_control.h"
#include "server/search/targets.h"

namespace waypost {

// The costs to and from a few far nodes, for an agent that can do everything. No other agent has a
// cheaper path but by its area factors, so one table serves them all. Immutable.
class Landmarks {
 public:
  static constexpr size_t kCount = 8;
  // Minus the cost from each landmark, then the cost to each; not a number where there is no path.
  // Either way, a node's value less the goal's is a lower bound.
  using Row = std::array<float, 2 * kCount>;

  static absl::StatusOr<std::unique_ptr<const Landmarks>> Build(const Graph& graph,
                                                                const BuildControl& control);

  const Row& row(NodeId node) const { return rows_[node]; }
  size_t bytes() const { return HeapBytes(rows_); }
  static std::string method() { return "landmarks"; }

 private:
  std::vector<Row> rows_;
};

// Estimates the cost to the nearest target, and never overestimates.
class LandmarkHeuristic {
 public:
  LandmarkHeuristic(const Landmarks& landmarks, const Agent& agent, const Targets& targets);

  double operator()(NodeId node) const {
    const Landmarks::Row& row = landmarks_.row(node);
    float bound = 0;
    for (size_t i = 0; i < row.size(); ++i) {
      // Where a value is not a number, std::max keeps `bound`.
      bound = std::max(bound, row[i] - Rounding(row[i]) - goal_[i]);
    }
    return scale_ * bound;
  }

 private:
  // More than storing a cost as a float, and the subtractions above, can add to a bound.
  static float Rounding(float value) {
    using Float = std::numeric_limits<float>;
    return 4 * Float::epsilon() * std::abs(value) + Float::min();
  }

  const Landmarks& landmarks_;
  Landmarks::Row goal_{};
  double scale_ = 1;
};

}  // namespace waypost
