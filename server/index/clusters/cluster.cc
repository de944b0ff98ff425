#include "server/index/clusters/cluster.h"

#include <tuple>
#include <utility>

namespace waypost {
namespace {

// Portals times arcs. One cluster is built without a pause, and this takes some tens of
// milliseconds.
constexpr size_t kMostClusterWork = 8'000'000;

// Takes a cluster's nodes in order, each with its moves.
class ClusterDraft {
 public:
  ClusterDraft(std::vector<NodeId> nodes, uint32_t level) : level_(level) {
    cluster_.nodes = std::move(nodes);
  }

  const std::vector<NodeId>& nodes() const { return cluster_.nodes; }

  // `crosses` is the highest level whose border the move crosses.
  void AddMove(NodeId to, double cost, uint32_t crosses) {
    if (crosses >= level_) return cluster_.gates.push_back({to, crosses, cost});
    graph_.AddArc(static_cast<NodeId>(Cluster::PlaceIn(cluster_.nodes, to)), cost);
  }

  void EndNode(uint32_t portal_level) {
    if (portal_level >= level_) {
      portals_.push_back(static_cast<uint16_t>(graph_.node_count()));
      cluster_.portals.push_back(cluster_.nodes[graph_.node_count()]);
      cluster_.portal_levels.push_back(portal_level);
      cluster_.first_gate.push_back(static_cast<uint32_t>(cluster_.gates.size()));
    }
    graph_.EndNode();
  }

  bool too_large() const {
    return nodes().size() > UINT16_MAX ||
           (portals_.size() + 1) * (graph_.arc_count() + nodes().size()) > kMostClusterWork;
  }

  Cluster Finish(Interiors& interiors, Scratch& scratch) && {
    if (too_large()) return {};
    cluster_.interior = interiors.Share(graph_, portals_, scratch);
    cluster_.nodes.shrink_to_fit();
    return std::move(cluster_);
  }

 private:
  const uint32_t level_;
  Cluster cluster_;
  LocalGraph graph_;
  std::vector<uint16_t> portals_;
};

template <typename AnyView>
void AddMember(const AnyView& view, const Partition& partition, NodeId node, ClusterDraft& draft) {
  uint32_t portal_level = 0;

  view.ForEachMove(node, [&](NodeId next, double cost) {
    const uint32_t crosses = partition.LevelBetween(node, next);
    if (crosses > 0 && !partition.IsGate(view, node, next)) return;
    draft.AddMove(next, cost, crosses);
    portal_level = std::max(portal_level, crosses);
  });
  view.ForEachMoveInto(node, [&](NodeId previous, double /*cost*/) {
    const uint32_t crosses = partition.LevelBetween(previous, node);
    if (crosses > portal_level && partition.IsGate(view, previous, node)) {
      portal_level = crosses;
    }
  });
  draft.EndNode(portal_level);
}

}  // namespace

Cluster BuildCluster(const View& view, const Partition& partition, uint32_t id,
                     Interiors& interiors, Scratch& scratch) {
  return std::visit(
      [&](const auto& kind) {
        std::vector<NodeId> nodes = partition.MembersOf(id);
        std::erase_if(nodes, [&](NodeId node) {
          return node >= kind.node_count() || !kind.CanStandOn(node);
        });
        ClusterDraft draft(std::move(nodes), 1);
        for (const NodeId node : draft.nodes()) {
          if (!draft.too_large()) AddMember(kind, partition, node, draft);
        }
        return std::move(draft).Finish(interiors, scratch);
      },
      view);
}

Cluster BuildCluster(std::span<const Cluster* const> children, uint32_t level, Interiors& interiors,
                     Scratch& scratch) {
  std::vector<std::tuple<NodeId, const Cluster*, size_t>> members;
  for (const Cluster* child : children) {
    if (child->interior == nullptr) return {};
    for (size_t i = 0; i < child->portals.size(); ++i)
      members.emplace_back(child->portals[i], child, i);
  }
  std::ranges::sort(members);
  std::vector<NodeId> nodes;
  for (const auto& member : members) nodes.push_back(std::get<0>(member));
  ClusterDraft draft(std::move(nodes), level);
  for (const auto& [node, child, portal] : members) {
    if (draft.too_large()) break;
    const std::span<const double> costs = child->interior->CostsFrom(portal);
    for (size_t to = 0; to < costs.size(); ++to) {
      if (to != portal && costs[to] != kInfinity) draft.AddMove(child->portals[to], costs[to], 0);
    }
    for (const Cluster::Gate& gate : child->GatesFrom(portal)) {
      draft.AddMove(gate.to, gate.cost, gate.level);
    }
    draft.EndNode(child->portal_levels[portal]);
  }
  return std::move(draft).Finish(interiors, scratch);
}

}  // namespace waypost
