#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <list>
#include <memory>
#include <mutex>
#include <string>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/inlined_vector.h"
#include "server/graph/view.h"
#include "server/runtime/plan.h"
#include "server/runtime/reports.h"
#include "server/runtime/scene.h"
#include "server/search/targets.h"

namespace waypost {

struct PlanKey {
  // Everything but the start that decides a plan, the shelf included but not the version.
  std::string errand;
  NodeId start = kNoNode;

  bool operator==(const PlanKey&) const = default;
  template <typename H>
  friend H AbslHashValue(H hash, const PlanKey& key) {
    return H::combine(std::move(hash), key.errand, key.start);
  }
};

// A search under way, which identical queries wait for.
struct SharedSearch {
  std::atomic<bool> ended = false;
  // Read only once it has ended. Null if it was given up.
  std::shared_ptr<const Plan> plan;
};

// Remembers plans for all callers, within a number of bytes; the one used least recently gives way.
// A plan from an earlier version is given out only if the edits since provably cannot affect it.
// Thread-safe.
class PlanCache {
 public:
  // At most one of the two is set.
  struct Lookup {
    std::shared_ptr<const Plan> plan;
    std::shared_ptr<const SharedSearch> under_way;
  };

  explicit PlanCache(uint64_t capacity_bytes) : capacity_bytes_(capacity_bytes) {}

  bool enabled() const { return capacity_bytes_ > 0; }

  // Finds the plan for `key`, or the rest of an optimal one that passes its start on the same
  // errand, or the search for it.
  Lookup Find(const PlanKey& key, const Scene& scene, const Targets& targets);
  void Insert(const PlanKey& key, const Scene& scene, std::shared_ptr<const Plan> plan);

  // Offers a search to identical queries. Gives null if another is on offer.
  std::shared_ptr<SharedSearch> Share(const PlanKey& key, const Scene& scene);
  // Ends a search that Share gave.
  void EndSharing(const PlanKey& key, const Scene& scene, SharedSearch& search,
                  std::shared_ptr<const Plan> plan);

  CacheStats stats() const;

 private:
  static constexpr size_t kShards = 16;

  struct Entry {
    PlanKey key;
    std::shared_ptr<const Plan> plan;
    // The latest scene that the plan is known to be right for.
    uint64_t scene_id = 0;
    size_t errand_hash = 0;
    size_t bytes = 0;
  };
  using Place = std::list<Entry>::iterator;

  struct Shard {
    mutable std::mutex mutex;
    std::list<Entry> entries;  // The most recently used first.
    // These two go by the hash of the errand, so what they give is checked against the key.
    absl::flat_hash_map<std::pair<size_t, NodeId>, Place> by_start;
    absl::flat_hash_map<size_t, absl::InlinedVector<Place, 1>> latest_optimal;
    absl::flat_hash_map<std::pair<PlanKey, uint64_t>, std::shared_ptr<SharedSearch>> under_way;
    CacheStats stats;

    // Whether the entry is right for `scene`. It is erased if it is not, and is older.
    bool Renew(Place entry, const Scene& scene, const Targets& targets);
    void Erase(Place entry);
  };

  Shard& ShardOf(size_t errand_hash) { return shards_[errand_hash % kShards]; }

  uint64_t capacity_bytes_;
  std::array<Shard, kShards> shards_;
};

}  // namespace waypost
