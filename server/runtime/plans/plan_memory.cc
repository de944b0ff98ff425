#include "server/runtime/plans/plan_memory.h"

#include <utility>
#include <vector>

namespace waypost {

std::shared_ptr<void> PlanMemory::Get(const Entry& entry) const {
  const std::lock_guard lock(mutex_);
  return entry.state;
}

bool PlanMemory::Keep(Entry& entry, std::shared_ptr<void> state, uint64_t bytes) {
  std::vector<std::shared_ptr<void>> evicted;
  std::shared_ptr<void> replaced;
  const std::lock_guard lock(mutex_);
  replaced = Remove(entry);
  // What could never fit must not drive out the rest.
  auto next = bytes > budget_bytes_ ? entries_.end() : entries_.begin();
  while (bytes_ + bytes > budget_bytes_ && next != entries_.end()) {
    Entry& oldest = **next++;
    if (oldest.state.use_count() > 1) continue;
    evicted.push_back(Remove(oldest));
    ++evictions_;
  }
  if (bytes_ + bytes > budget_bytes_) {
    ++evictions_;
    return false;
  }
  entry.place = entries_.insert(entries_.end(), &entry);
  entry.state = std::move(state);
  entry.bytes = bytes;
  bytes_ += bytes;
  return true;
}

void PlanMemory::Drop(Entry& entry) {
  std::shared_ptr<void> dropped;
  const std::lock_guard lock(mutex_);
  dropped = Remove(entry);
}

std::shared_ptr<void> PlanMemory::Remove(Entry& entry) {
  if (entry.state == nullptr) return nullptr;
  entries_.erase(entry.place);
  bytes_ -= entry.bytes;
  return std::move(entry.state);
}

PlanStats PlanMemory::stats() const {
  const std::lock_guard lock(mutex_);
  return {.bytes = bytes_, .capacity_bytes = budget_bytes_, .evictions = evictions_};
}

}  // namespace waypost
