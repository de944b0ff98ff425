#include "server/catalog/history_factory.h"

#include <utility>

namespace waypost {

std::shared_ptr<Family> HistoryFactory::FamilyOf(const GraphEntry& entry) {
  const store::Head& head = entry.head;
  const store::LayerPtr& base = store::BaseOf(entry.layer);
  const MutexLock lock(mutex_);
  std::shared_ptr<Family> family = families_[base->id].lock();
  // A history cannot go back, as it would have to if the database were rolled back.
  const auto serves_root = [&](const GraphHistory& root) {
    return root.name() == head.name && root.default_cache()->latest().step <= head.step;
  };
  if (family != nullptr && (head.is_instance() || serves_root(*family->root))) return family;
  absl::erase_if(families_, [](const auto& entry) { return entry.second.expired(); });
  family = std::make_shared<Family>(Family{
      base,
      std::make_shared<GraphHistory>(head.is_instance() ? head.root : head.name, max_agents_)});
  family->root->set_first_version(1);
  families_[base->id] = family;
  return family;
}

void HistoryFactory::Forget(const Family& family) {
  const MutexLock lock(mutex_);
  families_.erase(family.base->id);
}

void HistoryFactory::Place(std::shared_ptr<const Graph> graph, GraphEntry& entry) {
  const store::Head& head = entry.head;
  entry.family = FamilyOf(entry);
  std::shared_ptr<GraphHistory> history = entry.family->root;
  if (head.is_instance()) {
    // The shared index is to be of the upload, not of whichever instance came first.
    if (AgentIndexCache& index_cache = *history->default_cache();
        index_cache.latest().versioned == nullptr) {
      index_cache.ViewOf(entry.family->base->graph, 1);
    }
    history = std::make_shared<GraphHistory>(
        head.name, history,
        GraphHistory::Parentage{head.parent, head.parent_version, head.expire_after_idle_seconds});
  }
  entry.snapshot = std::make_shared<Snapshot>(history, head.step, std::move(graph));
  entry.snapshot->ViewIn(history->default_cache())->versioned_view();
}

}  // namespace waypost
