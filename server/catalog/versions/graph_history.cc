#include "server/catalog/versions/graph_history.h"

#include <algorithm>
#include <utility>

#include "server/store/records.h"

namespace waypost {

GraphHistory::GraphHistory(std::string name, uint32_t max_agents)
    : name_(std::move(name)),
      upload_id_(NextId()),
      max_agents_(std::max(max_agents, 1U)),
      hierarchy_factory_(std::make_shared<HierarchyFactory>()),
      default_cache_(std::make_shared<AgentIndexCache>(Agent(), upload_id_, nullptr, nullptr)) {}

GraphHistory::GraphHistory(std::string name, const std::shared_ptr<GraphHistory>& parent,
                           Parentage parentage)
    : name_(std::move(name)),
      root_(parent->is_instance() ? parent->root_ : parent),
      parentage_(std::move(parentage)),
      upload_id_(parent->upload_id_),
      max_agents_(parent->max_agents_),
      hierarchy_factory_(parent->hierarchy_factory_),
      default_cache_(
          std::make_shared<AgentIndexCache>(Agent(), upload_id_, root_->default_cache_, nullptr)) {
  if (!parent->is_instance()) return;
  for (const std::shared_ptr<AgentIndexCache>& theirs : parent->index_caches()) {
    if (!theirs->has_own_indexes()) continue;
    IndexCacheOf(theirs->agent())
        ->UpdateIndexes([inherited = theirs->index_set()](IndexSet& index_set) {
          index_set = *inherited;
          index_set.components.step = index_set.hierarchy.step = 0;
        });
  }
}

std::shared_ptr<AgentIndexCache> GraphHistory::NewIndexCache(
    const Agent& agent, std::shared_ptr<AgentIndexCache> origin) const {
  auto index_cache =
      std::make_shared<AgentIndexCache>(agent, upload_id_, std::move(origin), default_cache_);
  index_cache->retired() = retired_;
  return index_cache;
}

std::shared_ptr<AgentIndexCache> GraphHistory::IndexCacheOf(const Agent& agent) {
  if (agent == Agent()) return default_cache_;
  std::shared_ptr<AgentIndexCache> evicted;  // Freed after the lock is let go.
  const MutexLock lock(mutex_);
  if (const auto* found = index_caches_.Find(agent)) return *found;
  return *index_caches_.Insert(
      agent, NewIndexCache(agent, is_instance() ? root_->IndexCacheOf(agent) : nullptr), 1,
      [&evicted](std::shared_ptr<AgentIndexCache>& oldest) {
        evicted = std::move(oldest);
        evicted->retired() = true;
        return true;
      });
}

std::vector<std::shared_ptr<AgentIndexCache>> GraphHistory::index_caches() const {
  std::vector<std::shared_ptr<AgentIndexCache>> all{default_cache_};
  const MutexLock lock(mutex_);
  index_caches_.ForEach([&all](const auto& cache) { all.push_back(cache); });
  return all;
}

std::shared_ptr<AgentIndexCache> GraphHistory::LandmarkCache() {
  const MutexLock lock(mutex_);
  if (landmark_cache_ == nullptr) {
    landmark_cache_ = NewIndexCache(AbleAgent(), is_instance() ? root_->LandmarkCache() : nullptr);
    has_landmark_cache_ = true;
  }
  return landmark_cache_;
}

std::shared_ptr<void> GraphHistory::Hold() {
  Touch();
  const MutexLock lock(mutex_);
  if (evicted_) return nullptr;
  std::shared_ptr<void> hold = hold_.lock();
  if (hold == nullptr) hold_ = hold = std::make_shared<char>();
  return hold;
}

bool GraphHistory::held() const {
  const MutexLock lock(mutex_);
  return !hold_.expired();
}

bool GraphHistory::MarkEvicted() {
  const MutexLock lock(mutex_);
  return evicted_ = hold_.expired();
}

void GraphHistory::MarkLoaded() {
  const MutexLock lock(mutex_);
  evicted_ = false;
}

uint64_t GraphHistory::NotePulled(uint64_t step, std::shared_ptr<const Graph> graph) {
  constexpr size_t kMostPulled = 16;
  Pulled oldest;  // Freed after the lock is let go.
  const MutexLock lock(mutex_);
  const auto known = std::ranges::find(pulled_, graph, &Pulled::graph);
  if (known != pulled_.end() && known->step == step) return known->id;
  if (pulled_.size() == kMostPulled) {
    oldest = std::move(pulled_.front());
    pulled_.erase(pulled_.begin());
  }
  return pulled_.emplace_back(Pulled{store::NewStoreId(), step, std::move(graph)}).id;
}

std::shared_ptr<const Graph> GraphHistory::FindPulled(uint64_t id, uint64_t step) const {
  const MutexLock lock(mutex_);
  const auto found = std::ranges::find(pulled_, id, &Pulled::id);
  return found != pulled_.end() && found->step <= step ? found->graph : nullptr;
}

void GraphHistory::Retire() {
  const MutexLock lock(mutex_);
  retired_ = true;
  default_cache_->retired() = true;
  index_caches_.ForEach([](const auto& cache) { cache->retired() = true; });
  if (landmark_cache_ != nullptr) landmark_cache_->retired() = true;
}

}  // namespace waypost
