#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "common/mutex.h"
#include "server/search/best_first/local_graph.h"
#include "server/search/scratch.h"

namespace waypost {

// The cheapest ways within a cluster from each of its portals. It knows nodes only by their place
// in the cluster, so clusters that are alike can share one. Immutable.
class Interior {
 public:
  Interior(std::string key, const LocalGraph& graph, std::span<const uint16_t> portals,
           Scratch& scratch);

  // To each portal; infinite where there is no way.
  std::span<const double> CostsFrom(size_t portal) const {
    return std::span(costs_).subspan(portal * portal_count_, portal_count_);
  }
  // The node before `node` on the way from a portal.
  uint16_t Previous(size_t portal, uint16_t node) const {
    return previous_[portal * node_count_ + node];
  }
  const std::string& key() const { return key_; }
  size_t bytes() const { return sizeof(*this) + key_.capacity() + HeapBytes(costs_, previous_); }

 private:
  // All that it was made from.
  std::string key_;
  size_t portal_count_;
  size_t node_count_;
  std::vector<double> costs_;
  std::vector<uint16_t> previous_;
};

// Finds the interior that some cluster has already, or else makes it. It keeps none alive.
// Thread-safe.
class Interiors {
 public:
  std::shared_ptr<const Interior> Share(const LocalGraph& graph, std::span<const uint16_t> portals,
                                        Scratch& scratch);
  // Of those that live.
  uint64_t bytes() const { return *bytes_; }

 private:
  Mutex mutex_;
  absl::flat_hash_map<size_t, std::weak_ptr<const Interior>> by_hash_ ABSL_GUARDED_BY(mutex_);
  size_t tidy_at_ ABSL_GUARDED_BY(mutex_) = 0;
  std::shared_ptr<std::atomic<uint64_t>> bytes_ = std::make_shared<std::atomic<uint64_t>>(0);
};

}  // namespace waypost
