#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "common/mutex.h"
#include "server/catalog/reports.h"
#include "server/catalog/versions/graph_history.h"
#include "server/catalog/versions/indexed_view.h"
#include "server/graph/graph.h"

namespace waypost {

// One version of a graph, with the indexed views of the agents that have asked about it.
// Thread-safe.
class Snapshot {
 public:
  Snapshot(std::shared_ptr<GraphHistory> history, uint64_t step,
           std::shared_ptr<const Graph> graph);

  const std::string& name() const { return history_->name(); }
  uint64_t version() const { return history_->version(step_); }
  uint64_t step() const { return step_; }
  GraphHistory& history() const { return *history_; }
  const std::shared_ptr<GraphHistory>& shared_history() const { return history_; }
  const Graph& graph() const { return *graph_; }
  const std::shared_ptr<const Graph>& shared_graph() const { return graph_; }
  NodeId node_count() const;
  bool has_positions() const;
  GraphInfo Describe() const;

  // For a query, whose agent has been checked. It counts as a use of the graph.
  std::shared_ptr<IndexedView> ViewFor(const Agent& agent);
  // The index cache is one of the history's.
  std::shared_ptr<IndexedView> ViewIn(const std::shared_ptr<AgentIndexCache>& index_cache);

 private:
  const std::shared_ptr<GraphHistory> history_;
  const uint64_t step_;
  const std::shared_ptr<const Graph> graph_;
  const std::shared_ptr<IndexedView> default_view_;
  Mutex mutex_;
  std::vector<std::shared_ptr<IndexedView>> views_ ABSL_GUARDED_BY(mutex_);
};

// The memory of the views and indexes that a history does not borrow.
uint64_t IndexBytes(GraphHistory& history);

// What a request holds from start to end.
struct Pinned {
  std::shared_ptr<Snapshot> snapshot;
  std::shared_ptr<IndexedView> indexed;
};

// Whether the indexed view has its view, or can make it in a slice or two.
inline bool HasQuickView(const Pinned& pinned) {
  constexpr NodeId kSmallGraph = 16384;
  return pinned.indexed->has_view() || TraitsOf(pinned.snapshot->graph()).quick_view ||
         pinned.snapshot->node_count() <= kSmallGraph;
}

}  // namespace waypost
