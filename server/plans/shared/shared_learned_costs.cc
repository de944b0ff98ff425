#include "server/plans/shared/shared_learned_costs.h"

namespace waypost {

bool SharedLearnedCosts::Lend(const Pinned& pinned, absl::FunctionRef<void(LearnedCosts&)> use) {
  const VersionedView& versioned = *pinned.indexed->versioned_view();
  const uint64_t cache_id = pinned.indexed->index_cache()->id();
  const MutexLock lock(mutex_);
  if (cache_id == cache_id_ && pinned.snapshot->step() < step_) {
    // An agent that is an edit behind must not teach the others.
    LearnedCosts none;
    use(none);
    return true;
  }
  std::shared_ptr<LearnedCosts> learned = learned_.Get();
  const std::optional<VersionedView::Changes> changes = versioned.ChangesSince(view_id_);
  if (learned == nullptr || !changes) {
    learned = std::make_shared<LearnedCosts>();
  } else {
    for (const auto& change : *changes) learned->Notice(change->delta, versioned.view);
  }
  // Out of their slot meanwhile, so that running out of memory leaves nothing half done there.
  learned_.Drop();
  cache_id_ = cache_id;
  step_ = pinned.snapshot->step();
  view_id_ = versioned.id;
  use(*learned);
  return learned_.Keep(learned);
}

std::shared_ptr<SharedLearnedCosts> LearnedCostsCache::Find(const AgentIndexCache& index_cache,
                                                            NodeId goal) {
  const Key key{index_cache.id(), goal};
  const MutexLock lock(mutex_);
  const auto* found = entries_.Find(key);
  return found != nullptr ? *found
                          : entries_.Insert(key, std::make_shared<SharedLearnedCosts>(memory_));
}

}  // namespace waypost
