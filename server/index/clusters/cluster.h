#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "server/index/clusters/interior.h"
#include "server/index/clusters/partition.h"

namespace waypost {

// One cluster in one version of a graph. A portal is a node of it where a gate starts or ends.
// Immutable.
struct Cluster {
  struct Gate {
    NodeId to = 0;
    // The highest level whose border it crosses.
    uint32_t level = 0;
    double cost = 0;
  };

  static size_t PlaceIn(const std::vector<NodeId>& ordered, NodeId node) {
    return static_cast<size_t>(std::ranges::lower_bound(ordered, node) - ordered.begin());
  }
  std::span<const Gate> GatesFrom(size_t portal) const {
    return std::span(gates).subspan(first_gate[portal],
                                    first_gate[portal + 1] - first_gate[portal]);
  }

  // In order: at level 1 its nodes, and above that its children's portals.
  std::vector<NodeId> nodes;
  std::vector<NodeId> portals;
  // For each portal, the highest level of which it is one.
  std::vector<uint32_t> portal_levels;
  std::vector<uint32_t> first_gate{0};
  std::vector<Gate> gates;
  // Null if that would take too much time or memory. Searches then go through the level below, and
  // the rest is empty.
  std::shared_ptr<const Interior> interior;
};

Cluster BuildCluster(const View& view, const Partition& partition, uint32_t id,
                     Interiors& interiors, Scratch& scratch);
// `level` is its own, and above 1.
Cluster BuildCluster(std::span<const Cluster* const> children, uint32_t level, Interiors& interiors,
                     Scratch& scratch);

}  // namespace waypost
