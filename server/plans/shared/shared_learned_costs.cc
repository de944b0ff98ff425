#include "server/plans/shared/shared_learned_costs.h"

namespace waypost {

bool SharedLearnedCosts::Lend(const Pinned& pinned, absl::FunctionRef<void(LearnedCosts&)> use) {
  const VersionedView& versioned = *pinned.indexed->versioned_view();
  const uint64_t cache_id = pinned.indexed->index_cache()->id();
  const std::shared_ptr<SharedLearnedCosts> origin =
      used_.exchange(true) ? nullptr : origin_.lock();
  LearnedCosts inherited = origin != nullptr ? origin->CopyFor(versioned) : LearnedCosts();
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
    learned = std::make_shared<LearnedCosts>(std::move(inherited));
  } else {
    for (const auto& change : *changes) learned->Notice(change->delta, versioned.view);
  }
  // Out of their slot meanwhile, so that running out of memory leaves nothing half done there.
  learned_.Drop();
  cache_id_ = cache_id;
  step_ = pinned.snapshot->step();
  view_id_ = versioned.id;
  view_ = pinned.indexed->versioned_view();
  use(*learned);
  return learned_.Keep(learned);
}

LearnedCosts SharedLearnedCosts::CopyFor(const VersionedView& other) {
  const MutexLock lock(mutex_);
  const std::shared_ptr<LearnedCosts> learned = learned_.Get();
  const std::shared_ptr<const VersionedView> own = view_.lock();
  if (learned == nullptr || own == nullptr || !Comparable(*own, other)) return {};
  LearnedCosts copy = *learned;
  copy.Notice(Compare(own->view, other.view), other.view);
  return copy;
}

std::shared_ptr<SharedLearnedCosts> LearnedCostsCache::Find(const AgentIndexCache& index_cache,
                                                            NodeId goal) {
  const Key key{index_cache.id(), goal};
  const MutexLock lock(mutex_);
  if (const auto* found = entries_.Find(key)) return *found;
  const auto* origin =
      index_cache.origin() ? entries_.Find({index_cache.origin()->id(), goal}) : nullptr;
  return entries_.Insert(key,
                         std::make_shared<SharedLearnedCosts>(memory_, origin ? *origin : nullptr));
}

}  // namespace waypost
