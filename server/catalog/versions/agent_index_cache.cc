#include "server/catalog/versions/agent_index_cache.h"

#include <utility>

namespace waypost {

std::shared_ptr<const VersionedView> AgentIndexCache::ViewOf(
    const std::shared_ptr<const Graph>& graph, uint64_t step) {
  Latest earlier = latest();
  if (earlier.versioned == nullptr) return FirstView(graph, step);
  if (earlier.versioned->graph != graph) {
    auto versioned = std::make_shared<VersionedView>(graph, *earlier.versioned);
    if (step > earlier.step) versioned->Remember(*earlier.versioned);
    earlier.versioned = std::move(versioned);
  }
  Offer(earlier.versioned, step);
  return earlier.versioned;
}

std::shared_ptr<const VersionedView> AgentIndexCache::FirstView(
    const std::shared_ptr<const Graph>& graph, uint64_t step) {
  MutexLock lock(first_view_mutex_);
  if (latest().versioned != nullptr) {
    lock.Unlock();
    return ViewOf(graph, step);
  }
  std::shared_ptr<const VersionedView> versioned;
  if (origin_ != nullptr) {
    versioned = origin_->SharedView();
    if (versioned->graph != graph)
      versioned = std::make_shared<const VersionedView>(graph, *versioned);
  } else {
    versioned = std::make_shared<const VersionedView>(graph, agent_, upload_id_);
    const auto components = Components::Quick(versioned->view);
    UpdateIndexes([&](IndexSet& index_set) {
      index_set.components = {versioned, components, {}, step};
    });
  }
  Offer(versioned, step);
  return versioned;
}

std::shared_ptr<const VersionedView> AgentIndexCache::SharedView() {
  if (Latest own = latest(); own.versioned != nullptr) return std::move(own.versioned);
  // An upload's default cache has a view before the upload has an instance.
  const Latest current = default_cache_->latest();
  return ViewOf(current.versioned->graph, current.step);
}

void AgentIndexCache::Offer(const std::shared_ptr<const VersionedView>& versioned, uint64_t step) {
  Latest replaced;  // Freed after the lock is let go.
  const MutexLock lock(mutex_);
  if (latest_.versioned == nullptr || step > latest_.step) {
    replaced = std::exchange(latest_, {versioned, step});
  }
}

AgentIndexCache::Latest AgentIndexCache::latest() const {
  const MutexLock lock(mutex_);
  return latest_;
}

std::shared_ptr<const IndexSet> AgentIndexCache::index_set() const {
  static const auto empty = std::make_shared<const IndexSet>();
  if (const MutexLock lock(mutex_); index_set_ != nullptr) return index_set_;
  return origin_ != nullptr ? origin_->index_set() : empty;
}

bool AgentIndexCache::has_own_indexes() const {
  const MutexLock lock(mutex_);
  return index_set_ != nullptr;
}

void AgentIndexCache::UpdateIndexes(absl::FunctionRef<void(IndexSet&)> change) {
  auto changed = std::make_shared<IndexSet>(*index_set());
  // The origin's steps count the versions of another graph.
  changed->components.step = changed->hierarchy.step = changed->landmarks.step =
      changed->any_angle.step = 0;
  std::shared_ptr<const IndexSet> replaced;  // Freed after the lock is let go.
  const MutexLock lock(mutex_);
  if (index_set_ != nullptr) *changed = *index_set_;
  change(*changed);
  changed->id = NextId();
  replaced = std::exchange(index_set_, std::move(changed));
}

}  // namespace waypost
