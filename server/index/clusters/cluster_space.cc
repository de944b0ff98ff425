#include "server/index/clusters/cluster_space.h"

#include <algorithm>
#include <numeric>
#include <vector>

namespace waypost {
namespace {

double Summarize(ClusterCost cost, const std::vector<double>& ways) {
  if (cost == ClusterCost::kMinimum) return std::ranges::min(ways);
  if (cost == ClusterCost::kMaximum) return std::ranges::max(ways);
  return std::accumulate(ways.begin(), ways.end(), 0.0) / static_cast<double>(ways.size());
}

}  // namespace

void ClusterSpace::Open(NodeId node) {
  for (uint32_t level = 1; level <= partition_.levels(); ++level) {
    opened_.insert(partition_.ClusterOf(node, level));
  }
}

void ClusterSpace::Confine(std::span<const NodeId> nodes) {
  cost_ = ClusterCost::kExact;
  corridor_.emplace();
  for (const NodeId node : nodes) corridor_->insert(SettingOf(node).id);
}

ClusterSpace::Setting ClusterSpace::SettingOf(NodeId node) const {
  for (uint32_t level = partition_.levels(); level > 0; --level) {
    const uint32_t id = partition_.ClusterOf(node, level);
    if (id == Partition::kLoose || opened_.contains(id)) continue;
    const Cluster* cluster = map_.Find(id);
    if (cluster == nullptr || cluster->interior != nullptr) return {level, id, cluster};
  }
  return {};
}

void ClusterSpace::ExpandNode(NodeId node, Visitor visit) const {
  if (partition_.every_move_is_a_gate()) return graph_.ForEachMove(node, visit);
  const uint32_t own = partition_.ClusterOf(node, 1);
  std::visit(
      [&](const auto& kind) {
        kind.ForEachMove(node, [&](NodeId next, double cost) {
          const uint32_t id = partition_.ClusterOf(next, 1);
          if (id == own || opened_.contains(id) || partition_.IsGate(kind, node, next))
            visit(next, cost);
        });
      },
      view_);
}

// Of the portals that can all reach each other, the first stands for the rest.
void ClusterSpace::ExpandByEstimate(const Setting& setting, size_t portal, Visitor visit) const {
  const Cluster& cluster = *setting.cluster;
  const Interior& interior = *cluster.interior;
  std::vector<size_t> part;
  for (size_t other = 0; other < cluster.portals.size(); ++other) {
    if (interior.CostsFrom(portal)[other] + interior.CostsFrom(other)[portal] == kInfinity)
      continue;
    if (other < portal) return visit(cluster.portals[other], 0);
    part.push_back(other);
  }
  // By neighbour, the cheapest way there from each portal of the part.
  absl::flat_hash_map<uint32_t, std::vector<double>> ways;
  const auto for_each_gate = [&](auto use) {
    for (size_t exit = 0; exit < cluster.portals.size(); ++exit) {
      if (interior.CostsFrom(portal)[exit] == kInfinity) continue;
      for (const Cluster::Gate& gate : cluster.GatesFrom(exit)) {
        use(exit, gate, ways[partition_.ClusterOf(gate.to, setting.level)]);
      }
    }
  };
  for_each_gate([&](size_t exit, const Cluster::Gate& gate, std::vector<double>& costs) {
    costs.resize(part.size(), kInfinity);
    for (size_t i = 0; i < part.size(); ++i) {
      costs[i] = std::min(costs[i], interior.CostsFrom(part[i])[exit] + gate.cost);
    }
  });
  for (auto& [neighbour, costs] : ways) costs = {Summarize(cost_, costs)};
  for_each_gate([&](size_t /*exit*/, const Cluster::Gate& gate, std::vector<double>& costs) {
    visit(gate.to, costs.front());
  });
}

}  // namespace waypost
