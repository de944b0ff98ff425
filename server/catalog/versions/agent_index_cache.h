#pragma once

#include <atomic>
#include <cstdint>
#include <memory>

#include "absl/functional/function_ref.h"
#include "common/mutex.h"
#include "server/catalog/versions/cluster_cache.h"
#include "server/catalog/versions/index_set.h"
#include "server/catalog/versions/versioned_view.h"
#include "server/search/search_limits.h"

namespace waypost {

// What outlasts an edit for one kind of agent on one graph: the latest view, from which the next is
// derived, and the latest indexes. An instance's cache has an origin, the upload's cache for the
// same agent, whose indexes it uses until it has its own. Thread-safe.
class AgentIndexCache {
 public:
  struct Latest {
    std::shared_ptr<const VersionedView> versioned;
    uint64_t step = 0;
  };

  // What tells when work on its indexes pays.
  struct Demand {
    std::atomic<uint32_t> edits_since_query = 0;
    std::atomic<uint32_t> queries_without_index = 0;
    std::atomic<uint64_t> nanos_lost_to_staleness = 0;
    // Rises when a stale hierarchy answers, and falls when it cannot.
    std::atomic<int32_t> stale_credit = 64;
    // Set by each request for the any-angle index, and cleared when a build takes it up.
    std::atomic<bool> any_angle_asked = false;
    // Set from the first such request on.
    std::atomic<bool> keeps_any_angle = false;
    // The hierarchy was inherited, so its file is of the graph that it came from.
    std::atomic<bool> unsaved = false;
    // A hierarchy that an edit could not repair. Later ones would only have more to do.
    std::atomic<const Hierarchy*> given_up_on = nullptr;
    // No build starts before this.
    std::atomic<Clock::time_point> rest_until = Clock::time_point();
  };

  // `agent` is simplified. `default_cache` is the same graph's, and null for that one itself.
  AgentIndexCache(Agent agent, uint64_t upload_id, std::shared_ptr<AgentIndexCache> origin,
                  std::shared_ptr<const AgentIndexCache> default_cache)
      : agent_(std::move(agent)),
        upload_id_(upload_id),
        origin_(std::move(origin)),
        default_cache_(std::move(default_cache)) {}

  uint64_t id() const { return id_; }
  const Agent& agent() const { return agent_; }
  const std::shared_ptr<AgentIndexCache>& origin() const { return origin_; }

  // The view of `graph`, which is the history's at `step`. A step of 0 leaves the cache as it is.
  // The first view in a cache and its origin takes a pass over the graph.
  std::shared_ptr<const VersionedView> ViewOf(const std::shared_ptr<const Graph>& graph,
                                              uint64_t step);
  // The view from which an instance derives its first. It is of this cache's own graph, since
  // indexes are built from it for all instances, and none may have another's edits.
  std::shared_ptr<const VersionedView> SharedView();
  // Keeps a view of this agent, unless it has one of a later step.
  void Offer(const std::shared_ptr<const VersionedView>& versioned, uint64_t step);
  Latest latest() const;

  std::shared_ptr<const IndexSet> index_set() const;
  bool has_own_indexes() const;
  // Replaces the index set by a copy that `change` has worked on.
  void UpdateIndexes(absl::FunctionRef<void(IndexSet&)> change);

  ClusterCache& clusters() { return clusters_; }

  Demand& demand() { return demand_; }
  // Set once no new query will use it.
  std::atomic<bool>& retired() { return retired_; }

 private:
  std::shared_ptr<const VersionedView> FirstView(const std::shared_ptr<const Graph>& graph,
                                                 uint64_t step);

  const uint64_t id_ = NextId();
  const Agent agent_;
  const uint64_t upload_id_;
  const std::shared_ptr<AgentIndexCache> origin_;
  const std::shared_ptr<const AgentIndexCache> default_cache_;
  // Held while the first view is made, so that it is made once.
  Mutex first_view_mutex_ ABSL_ACQUIRED_BEFORE(mutex_);
  mutable Mutex mutex_;
  Latest latest_ ABSL_GUARDED_BY(mutex_);
  std::shared_ptr<const IndexSet> index_set_ ABSL_GUARDED_BY(mutex_);
  ClusterCache clusters_;

  Demand demand_;
  std::atomic<bool> retired_ = false;
};

}  // namespace waypost
