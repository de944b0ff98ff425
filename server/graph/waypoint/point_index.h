#pragma once

#include <memory>
#include <vector>

#include "absl/functional/function_ref.h"
#include "server/graph/types.h"

namespace waypost {

// The positions of a graph's nodes, with a k-d tree over them. Immutable.
class PointIndex {
 public:
  explicit PointIndex(std::vector<Point> points);
  ~PointIndex();

  const Point& point(NodeId node) const { return points_[node]; }
  size_t bytes() const;

  // The nearest node within `range` that `accept` takes, or kNoNode. The lowest wins a tie.
  NodeId Nearest(const Point& centre, double range, absl::FunctionRef<bool(NodeId)> accept) const;

  void ForEachWithin(const Point& centre, double range,
                     absl::FunctionRef<void(NodeId)> visit) const;

 private:
  class Tree;

  std::vector<Point> points_;
  std::unique_ptr<Tree> tree_;
};

}  // namespace waypost
