#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/inlined_vector.h"
#include "common/mutex.h"
#include "server/base/lru_cache.h"
#include "server/catalog/versions/versioned_view.h"
#include "server/graph/view.h"
#include "server/planners/search_result.h"
#include "server/queries/route_key.h"
#include "server/search/targets.h"

namespace waypost {

struct CacheStats {
  uint64_t hits = 0;
  uint64_t suffix_hits = 0;
  uint64_t merged = 0;
  uint64_t misses = 0;
  uint64_t bytes = 0;
  uint64_t capacity_bytes = 0;
};

// A search under way, which identical queries wait for.
struct SharedSearch {
  std::atomic<bool> ended = false;
  // Read only once it has ended. Null if it was given up.
  std::shared_ptr<const SearchResult> result;
};

// Remembers results for all callers, within a number of bytes; the one used least recently gives
// way. A result from an earlier version is given out only if the edits since provably cannot affect
// it. Thread-safe.
class RouteCache {
 public:
  // At most one of the two is set.
  struct Lookup {
    std::shared_ptr<const SearchResult> result;
    std::shared_ptr<const SharedSearch> under_way;
  };

  explicit RouteCache(uint64_t capacity_bytes);

  bool enabled() const { return capacity_bytes_ > 0; }

  // Finds the result for `key`, or the rest of an optimal one that passes its start on the same
  // question, or the search for it.
  Lookup Find(const RouteKey& key, const VersionedView& versioned, const Targets& targets);
  void Insert(const RouteKey& key, const VersionedView& versioned,
              std::shared_ptr<const SearchResult> result);

  // Offers a search to identical queries. Gives null if another is on offer.
  std::shared_ptr<SharedSearch> Share(const RouteKey& key, const VersionedView& versioned);
  // Ends a search that Share gave.
  void EndSharing(const RouteKey& key, const VersionedView& versioned, SharedSearch& search,
                  std::shared_ptr<const SearchResult> result);

  CacheStats stats() const;

 private:
  static constexpr size_t kShards = 16;

  struct Entry {
    RouteKey key;
    std::shared_ptr<const SearchResult> result;
    // The latest view that the result is known to be right for.
    uint64_t view_id = 0;
    size_t question_hash = 0;

    std::pair<size_t, NodeId> short_key() const { return {question_hash, key.start}; }
  };

  // The hash of a question, and a start. What is found by a hash is checked against the key.
  using ShortKey = std::pair<size_t, NodeId>;

  struct Shard {
    // Whether the entry is right for `versioned`. It is erased if it is not, and is older.
    bool Renew(Entry& entry, const VersionedView& versioned, const Targets& targets)
        ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex);
    void Erase(const Entry& entry) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex);
    // Takes it out of `latest_optimal`.
    void Unlist(const Entry& entry) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex);

    mutable Mutex mutex;
    LruCache<ShortKey, Entry> entries ABSL_GUARDED_BY(mutex){0};
    // By the hash of their question.
    absl::flat_hash_map<size_t, absl::InlinedVector<Entry*, 1>> latest_optimal
        ABSL_GUARDED_BY(mutex);
    absl::flat_hash_map<std::pair<RouteKey, uint64_t>, std::shared_ptr<SharedSearch>> under_way
        ABSL_GUARDED_BY(mutex);
    CacheStats stats ABSL_GUARDED_BY(mutex);
  };

  Shard& ShardOf(size_t question_hash) { return shards_[question_hash % kShards]; }

  uint64_t capacity_bytes_;
  std::array<Shard, kShards> shards_;
};

}  // namespace waypost
