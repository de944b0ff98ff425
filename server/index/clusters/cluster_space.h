#pragma once

// HPA*: a search that goes node by node only in the clusters of its ends. Elsewhere it crosses
// whole clusters from portal to portal, and the further from the ends, the larger.
//
// It finds a path whenever there is one. On a waypoint graph every edge between clusters is a gate,
// so with exact costs the path is a cheapest one. On a grid few moves are, so it is a little
// longer.
//
// An estimate takes a cluster as one node for each part of it that hangs together, and prices the
// step to a neighbour by the ways from its portals to that neighbour: the least, the greatest or
// their average. That only picks the clusters; exact costs then give the path through them.
//
// Botea, Müller and Schaeffer, "Near Optimal Hierarchical Path-Finding", 2004. The levels are
// searched as in Delling, Goldberg, Pajor and Werneck, "Customizable Route Planning", 2011, and the
// estimates are from Millington and Funge, "Artificial Intelligence for Games", 2009.

#include <cstdint>
#include <optional>

#include "absl/container/flat_hash_set.h"
#include "server/index/clusters/cluster_cost.h"
#include "server/index/clusters/cluster_map.h"
#include "server/search/search_graph.h"

namespace waypost {

// A SearchSpace over the search graph's nodes. What it refers to must outlive it.
class ClusterSpace {
 public:
  static constexpr uint64_t kClockInterval = 64;

  // The cluster that a node is searched in. At level 0 there is none.
  struct Setting {
    uint32_t level = 0;
    uint32_t id = Partition::kLoose;
    const Cluster* cluster = nullptr;

    bool missing() const { return level > 0 && cluster == nullptr; }
  };

  ClusterSpace(const SearchGraph& graph, const View& view, const ClusterMap& map, ClusterCost cost)
      : graph_(graph), view_(view), map_(map), partition_(map.partition()), cost_(cost) {}

  // Makes the search go node by node round this one. Call it for the start and each end.
  void Open(NodeId node);
  // From now on costs are exact, and only the clusters of these nodes are crossed.
  void Confine(std::span<const NodeId> nodes);
  bool estimates() const { return cost_ != ClusterCost::kExact; }

  Setting SettingOf(NodeId node) const;

  // The node's cluster is not missing.
  template <typename Visit>
  void Expand(NodeId node, NodeId parent, Visit visit) const {
    const Setting setting = SettingOf(node);
    if (setting.level == 0) return ExpandNode(node, visit);
    if (corridor_ && !corridor_->contains(setting.id)) return;
    const Cluster& cluster = *setting.cluster;
    const size_t portal = Cluster::PlaceIn(cluster.portals, node);
    if (estimates()) return ExpandByEstimate(setting, portal, visit);
    for (const Cluster::Gate& gate : cluster.GatesFrom(portal)) visit(gate.to, gate.cost);
    // A parent in this cluster has offered its other portals for no more.
    if (partition_.ClusterOf(parent, setting.level) == setting.id) return;
    const std::span<const double> costs = cluster.interior->CostsFrom(portal);
    for (size_t to = 0; to < costs.size(); ++to) {
      if (costs[to] != kInfinity) visit(cluster.portals[to], costs[to]);
    }
  }

 private:
  using Visitor = absl::FunctionRef<void(NodeId, double)>;

  void ExpandNode(NodeId node, Visitor visit) const;
  void ExpandByEstimate(const Setting& setting, size_t portal, Visitor visit) const;

  const SearchGraph& graph_;
  const View& view_;
  const ClusterMap& map_;
  const Partition& partition_;
  ClusterCost cost_;
  absl::flat_hash_set<uint32_t> opened_;
  std::optional<absl::flat_hash_set<uint32_t>> corridor_;
};

}  // namespace waypost
