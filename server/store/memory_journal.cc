#include "server/store/memory_journal.h"

#include <algorithm>

namespace waypost::store {

absl::Status MemoryJournal::Commit(std::span<Write> writes) {
  const MutexLock lock(mutex_);
  ++sequence_;
  for (Write& write : writes) Apply(write);
  return absl::OkStatus();
}

void MemoryJournal::Apply(Write& write) {
  Head& head = write.head;
  head.sequence = sequence_;
  if (write.kind == Write::Kind::kTouch || write.kind == Write::Kind::kPortal) return;
  Latest& latest = latest_[head.name];
  if (write.kind == Write::Kind::kAdvance) {
    for (const EditKey& key : write.keys) {
      keys_.try_emplace(head.history, kKeysPerHistory).first->second.Insert(key.key, key);
    }
    latest.version = head.version;
    return;
  }
  keys_.erase(latest.history);
  uint64_t& floor = floors_[FloorBucket(head.name)];
  if (write.kind == Write::Kind::kCreate) {
    head.version = std::max(head.version, (latest.version != 0 ? latest.version : floor) + 1);
    latest = {head.history, head.version};
  } else {
    floor = std::max(floor, latest.version);
    latest_.erase(head.name);
  }
}

absl::StatusOr<std::vector<EditKey>> MemoryJournal::FindKeys(uint64_t history,
                                                             std::span<const std::string> keys) {
  std::vector<EditKey> found;
  const MutexLock lock(mutex_);
  const auto known = keys_.find(history);
  if (known == keys_.end()) return found;
  for (const std::string& key : keys) {
    if (const EditKey* earlier = known->second.Peek(key)) found.push_back(*earlier);
  }
  return found;
}

}  // namespace waypost::store
