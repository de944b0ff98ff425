#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <vector>

#include "absl/container/node_hash_map.h"
#include "common/mutex.h"
#include "server/graph/delta.h"
#include "server/index/clusters/cluster.h"

namespace waypost {

// The clusters of one version of a graph for one kind of agent. Each is built when a search first
// needs it, and serves every version in which no edit has touched it. Thread-safe.
class ClusterMap {
 public:
  // Once the interiors of all versions pass `budget_bytes`, new clusters get none.
  ClusterMap(Partition partition, uint64_t budget_bytes);
  // For the view that `delta` leads to from that of `relative`.
  ClusterMap(const ClusterMap& relative, const Delta& delta, const View& view);

  const Partition& partition() const { return shared_->partition; }
  // Null until it is built.
  const Cluster* Find(uint32_t id) const { return SlotOf(id).seen.load(std::memory_order_acquire); }
  // Builds it, or else one cluster below it that is missing. `view` is this map's.
  void BuildToward(uint32_t id, uint32_t level, const View& view, Scratch& scratch) const;

  // Appends the nodes after `from` on the cheapest way to `to`, which are portals of one cluster.
  void Unpack(NodeId from, NodeId to, uint32_t level, std::vector<NodeId>& path) const;

 private:
  struct Shared {
    Partition partition;
    uint64_t budget_bytes;
    Interiors interiors = {};
    // Guards the `owner` of every slot, which is in other objects and so cannot be marked.
    Mutex mutex = {};
  };
  struct Slot {
    std::atomic<const Cluster*> seen = nullptr;
    std::shared_ptr<const Cluster> owner;

    void Fill(std::shared_ptr<const Cluster> cluster) {
      owner = std::move(cluster);
      seen.store(owner.get(), std::memory_order_release);
    }
  };

  Slot& SlotOf(uint32_t id) const {
    const auto own = touched_.empty() ? touched_.end() : touched_.find(id);
    return own != touched_.end() ? own->second : (*common_)[id];
  }

  std::shared_ptr<Shared> shared_;
  // What related versions share, but for the clusters that this one has to itself.
  std::shared_ptr<std::vector<Slot>> common_;
  mutable absl::node_hash_map<uint32_t, Slot> touched_;
};

}  // namespace waypost
