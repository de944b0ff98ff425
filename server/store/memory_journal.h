#pragma once

#include <cstdint>
#include <string>

#include "absl/container/flat_hash_map.h"
#include "common/mutex.h"
#include "server/base/lru_cache.h"
#include "server/store/journal.h"

namespace waypost::store {

// The journal of a server that stores nothing. It keeps versions and idempotency keys, and ignores
// the content of writes. Its caller makes one write to a name at a time, so none is ABORTED.
class MemoryJournal final : public Journal {
 public:
  absl::Status Commit(std::span<Write> writes) override;
  absl::StatusOr<std::vector<EditKey>> FindKeys(uint64_t history,
                                                std::span<const std::string> keys) override;

 private:
  static constexpr uint64_t kKeysPerHistory = 1024;

  struct Latest {
    uint64_t history = 0;
    uint64_t version = 0;
  };

  void Apply(Write& write) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  Mutex mutex_;
  // The number of the last commit. An instance's idle time starts when its head gets a new one.
  uint64_t sequence_ ABSL_GUARDED_BY(mutex_) = 0;
  // A name that was deleted has no entry.
  absl::flat_hash_map<std::string, Latest> latest_ ABSL_GUARDED_BY(mutex_);
  // By FloorBucket, the highest version that was deleted.
  absl::flat_hash_map<uint64_t, uint64_t> floors_ ABSL_GUARDED_BY(mutex_);
  absl::flat_hash_map<uint64_t, LruCache<std::string, EditKey>> keys_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace waypost::store
