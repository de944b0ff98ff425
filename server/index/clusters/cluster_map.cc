#include "server/index/clusters/cluster_map.h"

#include <algorithm>
#include <utility>

namespace waypost {

ClusterMap::ClusterMap(Partition partition, uint64_t budget_bytes)
    : shared_(new Shared{std::move(partition), budget_bytes}),
      common_(std::make_shared<std::vector<Slot>>(shared_->partition.count())) {}

ClusterMap::ClusterMap(const ClusterMap& relative, const Delta& delta, const View& view)
    : shared_(relative.shared_), common_(relative.common_) {
  ForEachChangedNode(delta, view, [this](NodeId node) {
    for (uint32_t level = 1; level <= partition().levels(); ++level) {
      const uint32_t id = partition().ClusterOf(node, level);
      if (id == Partition::kLoose || !touched_.try_emplace(id).second) break;
    }
  });
  const MutexLock lock(shared_->mutex);
  for (const auto& [id, slot] : relative.touched_) {
    if (const auto [own, fresh] = touched_.try_emplace(id); fresh) own->second.Fill(slot.owner);
  }
  // Each version copies that list, so a long one is better merged into a table of its own.
  if (touched_.size() <= 64 + common_->size() / 16) return;
  auto merged = std::make_shared<std::vector<Slot>>(common_->size());
  for (uint32_t id = 0; id < merged->size(); ++id) (*merged)[id].Fill(SlotOf(id).owner);
  common_ = std::move(merged);
  touched_.clear();
}

void ClusterMap::BuildToward(uint32_t id, uint32_t level, const View& view,
                             Scratch& scratch) const {
  std::vector<const Cluster*> children;
  if (level > 1) {
    for (const uint32_t child : partition().ChildrenOf(id, level)) {
      if (children.emplace_back(Find(child)) == nullptr) {
        return BuildToward(child, level - 1, view, scratch);
      }
    }
  }
  auto cluster = std::make_shared<Cluster>();
  if (Interiors& interiors = shared_->interiors; interiors.bytes() < shared_->budget_bytes) {
    *cluster = level > 1 ? BuildCluster(children, level, interiors, scratch)
                         : BuildCluster(view, partition(), id, interiors, scratch);
  }
  const MutexLock lock(shared_->mutex);
  if (Slot& slot = SlotOf(id); slot.owner == nullptr) slot.Fill(std::move(cluster));
}

void ClusterMap::Unpack(NodeId from, NodeId to, uint32_t level, std::vector<NodeId>& path) const {
  const Cluster& cluster = *Find(partition().ClusterOf(from, level));
  const size_t portal = Cluster::PlaceIn(cluster.portals, from);
  std::vector<NodeId> above;
  std::vector<NodeId>& way = level == 1 ? path : above;
  const auto first = static_cast<std::ptrdiff_t>(way.size());
  for (auto place = static_cast<uint16_t>(Cluster::PlaceIn(cluster.nodes, to));
       cluster.nodes[place] != from; place = cluster.interior->Previous(portal, place)) {
    way.push_back(cluster.nodes[place]);
  }
  std::reverse(way.begin() + first, way.end());
  for (const NodeId next : above) {
    if (partition().ClusterOf(from, level - 1) == partition().ClusterOf(next, level - 1)) {
      Unpack(from, next, level - 1, path);
    } else {
      path.push_back(next);
    }
    from = next;
  }
}

}  // namespace waypost
