#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "server/graph/metric.h"
#include "server/graph/types.h"

namespace waypost {

// A bounding volume hierarchy over numbered boxes. Immutable.
class BoxTree {
 public:
  BoxTree() = default;
  explicit BoxTree(const std::vector<Box>& boxes);

  size_t bytes() const { return HeapBytes(nodes_); }
  // Round all the boxes, of which there is at least one.
  const Box& bounds() const { return nodes_[0].box; }

  // Calls `visit(item)` for each box within `range` of `probe`, roughly the nearest first. It may
  // lower the range.
  template <typename Visit>
  void Search(const Box& probe, const double& range, Visit visit) const {
    if (!nodes_.empty() && Within(Gap(probe, 0), range)) Descend(0, probe, range, visit);
  }

 private:
  // The first child of an inner node comes right after it.
  struct Node {
    Box box;
    uint32_t second_child = 0;
    uint32_t item = 0;
  };

  // Squared, since a root at each step of a descent would take most of its time.
  double Gap(const Box& probe, uint32_t node) const {
    const Box& box = nodes_[node].box;
    double sum = 0;
    for (const double Point::*axis : {&Point::x, &Point::y, &Point::z}) {
      const double gap = std::max(box.min.*axis - probe.max.*axis, probe.min.*axis - box.max.*axis);
      // Twice the gap if there is one, and otherwise 0, with no branch.
      const double twice = gap + std::abs(gap);
      sum += twice * twice;
    }
    return sum / 4;
  }
  static bool Within(double gap, double range) {
    return gap <= range * range * (1 + kCostTolerance);
  }

  template <typename Visit>
  void Descend(uint32_t node, const Box& probe, const double& range, Visit& visit) const {
    while (nodes_[node].second_child != 0) {
      const uint32_t second = nodes_[node].second_child;
      const double first_gap = Gap(probe, node + 1);
      const double second_gap = Gap(probe, second);
      const bool swaps = second_gap < first_gap;
      const uint32_t near = swaps ? second : node + 1;
      const uint32_t far = swaps ? node + 1 : second;
      if (!Within(std::min(first_gap, second_gap), range)) return;
      Descend(near, probe, range, visit);
      if (!Within(std::max(first_gap, second_gap), range)) return;
      node = far;
    }
    visit(nodes_[node].item);
  }

  void Build(const std::vector<Box>& boxes, uint32_t* first, uint32_t* last);

  std::vector<Node> nodes_;
};

}  // namespace waypost
