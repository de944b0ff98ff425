#pragma once

#include <atomic>
#include <memory>
#include <utility>

#include "absl/functional/function_ref.h"
#include "common/mutex.h"
#include "server/base/lru_cache.h"
#include "server/catalog/versions/snapshot.h"
#include "server/plans/shared/plan_memory.h"
#include "server/search/real_time/learned_costs.h"

namespace waypost {

// Keeps the learned costs of real-time agents of one kind true as their graph changes. Thread-safe.
class SharedLearnedCosts {
 public:
  // They start as a copy of `origin`'s, if that is of a graph from the same upload.
  explicit SharedLearnedCosts(PlanMemory& memory, std::weak_ptr<SharedLearnedCosts> origin = {})
      : learned_(memory), origin_(std::move(origin)) {}

  // Lends them, fit for this version. Gives false if there is no room to keep them.
  bool Lend(const Pinned& pinned, absl::FunctionRef<void(LearnedCosts&)> use);

 private:
  // Empty if they cannot be made fit for that view.
  LearnedCosts CopyFor(const VersionedView& other);

  Mutex mutex_;
  PlanMemory::Slot<LearnedCosts> learned_ ABSL_GUARDED_BY(mutex_);
  const std::weak_ptr<SharedLearnedCosts> origin_;
  std::atomic<bool> used_ = false;
  // What they are fit for.
  std::weak_ptr<const VersionedView> view_ ABSL_GUARDED_BY(mutex_);
  uint64_t cache_id_ ABSL_GUARDED_BY(mutex_) = 0;
  uint64_t step_ ABSL_GUARDED_BY(mutex_) = 0;
  uint64_t view_id_ ABSL_GUARDED_BY(mutex_) = 0;
};

// The learned costs that all streams share, for the goals that were sought last. They outlast their
// agents, so that a later trip gains from an earlier. Thread-safe.
class LearnedCostsCache {
 public:
  explicit LearnedCostsCache(PlanMemory& memory) : memory_(memory) {}

  std::shared_ptr<SharedLearnedCosts> Find(const AgentIndexCache& index_cache, NodeId goal);

 private:
  using Key = std::pair<uint64_t, NodeId>;
  static constexpr uint64_t kMostGoals = 65536;

  PlanMemory& memory_;
  Mutex mutex_;
  LruCache<Key, std::shared_ptr<SharedLearnedCosts>> entries_ ABSL_GUARDED_BY(mutex_){kMostGoals};
};

}  // namespace waypost
