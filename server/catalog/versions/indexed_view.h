#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>

#include "common/mutex.h"
#include "server/catalog/versions/agent_index_cache.h"

namespace waypost {

// One version of a graph for one kind of agent: its view, made on first use, and what the latest
// indexes can do for it. Thread-safe.
class IndexedView {
 public:
  IndexedView(std::shared_ptr<const Graph> graph, uint64_t step,
              std::shared_ptr<AgentIndexCache> index_cache)
      : graph_(std::move(graph)), step_(step), index_cache_(std::move(index_cache)) {}

  // For a graph that one query has made from this one's. It leaves the index cache as it is.
  std::shared_ptr<IndexedView> ForOneQuery(Graph graph) const;
  bool for_one_query() const { return step_ == 0; }

  const Agent& agent() const { return index_cache_->agent(); }
  const std::shared_ptr<AgentIndexCache>& index_cache() const { return index_cache_; }

  // Until has_view(), the view and the indexes may take a pass over the graph.
  const std::shared_ptr<const VersionedView>& versioned_view() const;
  const View& view() const { return versioned_view()->view; }
  Indexes indexes() const;
  // Exact for this version. The first call takes a pass over the graph.
  const Components& components() const;

  bool has_view() const { return has_view_.load(std::memory_order_acquire); }

 private:
  const std::shared_ptr<const Graph> graph_;
  const uint64_t step_;
  const std::shared_ptr<AgentIndexCache> index_cache_;
  mutable Mutex mutex_;
  mutable std::atomic<bool> has_view_ = false;
  // Set once with the mutex held, and read without it after `has_view_` is.
  mutable std::shared_ptr<const VersionedView> versioned_;
  mutable std::once_flag labelled_;
  mutable std::unique_ptr<const Components> components_;
  // It does not hold the index set, or idle instances would keep old indexes alive.
  mutable std::shared_ptr<const Indexes::Fit> fit_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace waypost
