#include "server/plans/shared/plan_memory.h"

#include <optional>
#include <utility>
#include <vector>

namespace waypost {

// States that are dropped are declared before the lock, so that they are freed after it is let go.

std::shared_ptr<void> PlanMemory::Get(const void* slot) const {
  const MutexLock lock(mutex_);
  const std::shared_ptr<void>* state = states_.Peek(slot);
  return state == nullptr ? nullptr : *state;
}

bool PlanMemory::Keep(const void* slot, std::shared_ptr<void> state, uint64_t bytes) {
  std::vector<std::shared_ptr<void>> evicted;
  std::optional<std::shared_ptr<void>> replaced;
  const MutexLock lock(mutex_);
  replaced = states_.Remove(slot);
  const auto evict_unless_in_use = [&evicted](std::shared_ptr<void>& oldest) {
    if (oldest.use_count() > 1) return false;
    evicted.push_back(std::move(oldest));
    return true;
  };
  const bool kept = states_.Insert(slot, std::move(state), bytes, evict_unless_in_use) != nullptr;
  evictions_ += evicted.size() + (kept ? 0 : 1);
  return kept;
}

void PlanMemory::Drop(const void* slot) {
  std::optional<std::shared_ptr<void>> dropped;
  const MutexLock lock(mutex_);
  dropped = states_.Remove(slot);
}

PlanStats PlanMemory::stats() const {
  const MutexLock lock(mutex_);
  return {.bytes = states_.weight(), .capacity_bytes = states_.capacity(), .evictions = evictions_};
}

}  // namespace waypost
