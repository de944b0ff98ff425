#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "common/mutex.h"
#include "server/base/lru_cache.h"
#include "server/catalog/versions/agent_index_cache.h"
#include "server/index/hierarchy_factory.h"

namespace waypost {

// What all versions of a graph have in common, from its upload or fork until it is replaced or
// deleted. Its first version is step 1, and each edit is one more. Thread-safe.
class GraphHistory {
 public:
  struct Parentage {
    std::string name;
    uint64_t version = 0;
    double expire_after_idle_seconds = 0;
  };

  // For an upload. It keeps an index cache for the default agent, and for up to `max_agents`
  // others.
  GraphHistory(std::string name, uint32_t max_agents);
  // For an instance.
  GraphHistory(std::string name, const std::shared_ptr<GraphHistory>& parent, Parentage parentage);

  const std::string& name() const { return name_; }
  bool is_instance() const { return root_ != nullptr; }
  const Parentage& parentage() const { return parentage_; }
  // The history of the upload that an instance comes from.
  const std::shared_ptr<GraphHistory>& root() const { return root_; }

  uint64_t version(uint64_t step) const { return first_version_ + step - 1; }
  // Call this before the first snapshot is published.
  void set_first_version(uint64_t version) { first_version_ = version; }

  const std::shared_ptr<AgentIndexCache>& default_cache() const { return default_cache_; }
  // `agent` is simplified. The cache used least recently makes way for a new one.
  std::shared_ptr<AgentIndexCache> IndexCacheOf(const Agent& agent);
  // All but the landmarks'.
  std::vector<std::shared_ptr<AgentIndexCache>> index_caches() const;

  // Landmarks serve every agent, so they have a cache of their own, made on first use.
  std::shared_ptr<AgentIndexCache> LandmarkCache();
  bool has_landmark_cache() const {
    return has_landmark_cache_ || (is_instance() && root_->has_landmark_cache());
  }

  HierarchyFactory& hierarchy_factory() { return *hierarchy_factory_; }

  // Counts as a use of the graph, which puts off its expiry and its eviction from memory.
  void Touch() {
    if (!touched_.load(std::memory_order_relaxed)) touched_.store(true, std::memory_order_relaxed);
  }
  // Counts as a use for as long as the result lives. Null while the graph is evicted.
  std::shared_ptr<void> Hold();
  bool held() const;
  // Whether it has been touched or held since the last call.
  bool TakeUse() { return touched_.exchange(held(), std::memory_order_relaxed); }

  // Fails if it is held. Otherwise nobody can hold it until MarkLoaded.
  bool MarkEvicted();
  void MarkLoaded();

  // Keeps a version that a mirror has pulled, until a few later ones have been. Gives a random id
  // for it, so that no other server takes it for one of its own.
  uint64_t NotePulled(uint64_t step, std::shared_ptr<const Graph> graph);
  // Null unless that version is kept, and no later than `step`.
  std::shared_ptr<const Graph> FindPulled(uint64_t id, uint64_t step) const;

  // Stops the building of its indexes. Queries under way go on.
  void Retire();

 private:
  struct Pulled {
    uint64_t id = 0;
    uint64_t step = 0;
    std::shared_ptr<const Graph> graph;
  };

  // `origin` is an instance's.
  std::shared_ptr<AgentIndexCache> NewIndexCache(const Agent& agent,
                                                 std::shared_ptr<AgentIndexCache> origin) const
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  const std::string name_;
  const std::shared_ptr<GraphHistory> root_;
  const Parentage parentage_;
  const uint64_t upload_id_;
  const uint32_t max_agents_;
  const std::shared_ptr<HierarchyFactory> hierarchy_factory_;
  const std::shared_ptr<AgentIndexCache> default_cache_;
  std::atomic<uint64_t> first_version_ = 0;
  std::atomic<bool> has_landmark_cache_ = false;
  std::atomic<bool> touched_ = true;

  // An instance's is taken before its root's.
  mutable Mutex mutex_;
  bool retired_ ABSL_GUARDED_BY(mutex_) = false;
  LruCache<Agent, std::shared_ptr<AgentIndexCache>> index_caches_ ABSL_GUARDED_BY(mutex_){
      max_agents_};
  std::shared_ptr<AgentIndexCache> landmark_cache_ ABSL_GUARDED_BY(mutex_);
  std::vector<Pulled> pulled_ ABSL_GUARDED_BY(mutex_);
  std::weak_ptr<void> hold_ ABSL_GUARDED_BY(mutex_);
  bool evicted_ ABSL_GUARDED_BY(mutex_) = false;
};

}  // namespace waypost
