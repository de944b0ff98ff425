#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "server/nav/metric.h"
#include "server/nav/types.h"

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
    if (!nodes_.empty() && Gap(probe, 0) <= range) Descend(0, probe, range, visit);
  }

 private:
  // The first child of an inner node comes right after it.
  struct Node {
    Box box;
    uint32_t second_child = 0;
    uint32_t item = 0;
  };

  double Gap(const Box& probe, uint32_t node) const {
    return Distance(Metric::kEuclidean, probe, nodes_[node].box);
  }

  template <typename Visit>
  void Descend(uint32_t node, const Box& probe, const double& range, Visit& visit) const {
    if (nodes_[node].second_child == 0) return visit(nodes_[node].item);
    std::pair near{Gap(probe, node + 1), node + 1};
    std::pair far{Gap(probe, nodes_[node].second_child), nodes_[node].second_child};
    if (far < near) std::swap(near, far);
    if (near.first <= range) Descend(near.second, probe, range, visit);
    if (far.first <= range) Descend(far.second, probe, range, visit);
  }

  void Build(const std::vector<Box>& boxes, uint32_t* first, uint32_t* last);

  std::vector<Node> nodes_;
};

}  // namespace waypost
