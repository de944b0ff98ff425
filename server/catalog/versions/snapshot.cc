#include "server/catalog/versions/snapshot.h"

#include <algorithm>
#include <utility>

namespace waypost {
namespace {

uint64_t OwnBytes(const AgentIndexCache& index_cache) {
  if (!index_cache.has_own_indexes()) return 0;
  const std::shared_ptr<const IndexSet> index_set = index_cache.index_set();
  if (index_set->components.index == nullptr) return 0;
  return std::visit([](const auto& view) { return view.bytes(); },
                    index_set->components.versioned->view) +
         index_set->components.index->bytes() + index_set->hierarchy.info.bytes +
         index_set->landmarks.info.bytes;
}

}  // namespace

Snapshot::Snapshot(std::shared_ptr<GraphHistory> history, uint64_t step,
                   std::shared_ptr<const Graph> graph)
    : history_(std::move(history)),
      step_(step),
      graph_(std::move(graph)),
      default_view_(std::make_shared<IndexedView>(graph_, step_, history_->default_cache())) {}

NodeId Snapshot::node_count() const {
  return std::visit([](const auto& kind) { return kind.node_count(); }, *graph_);
}

bool Snapshot::has_positions() const {
  return std::visit([](const auto& kind) { return kind.has_positions(); }, *graph_);
}

uint64_t IndexBytes(GraphHistory& history) {
  uint64_t bytes = history.has_landmark_cache() ? OwnBytes(*history.LandmarkCache()) : 0;
  for (const auto& index_cache : history.index_caches()) bytes += OwnBytes(*index_cache);
  return bytes;
}

GraphInfo Snapshot::Describe() const {
  const GraphHistory::Parentage& parent = history_->parentage();
  return {name(),
          version(),
          graph_,
          IndexBytes(*history_),
          default_view_->indexes().hierarchy_info(),
          parent.name,
          parent.version,
          parent.expire_after_idle_seconds};
}

std::shared_ptr<IndexedView> Snapshot::ViewFor(const Agent& agent) {
  history_->Touch();
  std::shared_ptr<IndexedView> indexed =
      agent == Agent() ? default_view_ : ViewIn(history_->IndexCacheOf(Simplify(agent, *graph_)));
  std::atomic<uint32_t>& idle = indexed->index_cache()->demand().edits_since_query;
  if (idle.load(std::memory_order_relaxed) != 0) idle.store(0, std::memory_order_relaxed);
  return indexed;
}

std::shared_ptr<IndexedView> Snapshot::ViewIn(const std::shared_ptr<AgentIndexCache>& index_cache) {
  if (index_cache == history_->default_cache()) return default_view_;
  std::shared_ptr<IndexedView> evicted;  // Freed after the lock is let go.
  const MutexLock lock(mutex_);
  if (const auto found = std::ranges::find(views_, index_cache, &IndexedView::index_cache);
      found != views_.end()) {
    return *found;
  }
  auto indexed = std::make_shared<IndexedView>(graph_, step_, index_cache);
  const auto unused = std::ranges::find_if(
      views_, [](const auto& other) { return other->index_cache()->retired().load(); });
  evicted = std::exchange(unused == views_.end() ? views_.emplace_back() : *unused, indexed);
  return indexed;
}

}  // namespace waypost
