#pragma once

#include <array>
#include <atomic>
#include <memory>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "common/mutex.h"
#include "server/graph/navmesh/erosion/eroder.h"

namespace waypost {

// The eroded patches of one upload for one kind of agent. Thread-safe.
class ErosionCache {
 public:
  // Where a patch is kept, once it is made, for the versions that have the same surroundings there.
  // Null stands for "not yet", and Unchanged() for a polygon that needs none.
  using Cell = std::atomic<const Patch*>;
  // A cell that only some versions have.
  struct OwnCell {
    uint64_t serial = 0;
    Cell patch = nullptr;
    std::shared_ptr<const Patch> owner;
  };

  ErosionCache(Navmesh reference, const Agent& agent);
  ErosionCache(const ErosionCache&) = delete;
  ErosionCache& operator=(const ErosionCache&) = delete;
  ~ErosionCache();

  // The version whose surroundings the shared cells are for.
  const Navmesh& reference() const { return reference_; }
  const Mobility& mobility() const { return mobility_; }
  double radius() const { return radius_; }
  const std::shared_ptr<PiecePool>& pool() const { return pool_; }
  size_t bytes() const { return bytes_.load(std::memory_order_relaxed); }

  static const Patch* Unchanged();
  const Patch* Shared(PolygonId origin) const {
    const Page* page = pages_[origin / kPageSize].load(std::memory_order_acquire);
    return page == nullptr ? nullptr : (*page)[origin % kPageSize].load(std::memory_order_acquire);
  }
  std::shared_ptr<OwnCell> NewCell();
  // Fills a cell, or with null the shared one, unless another thread has.
  const Patch* Make(const Navmesh& graph, PolygonId origin, OwnCell* own,
                    Eroder::Surroundings surroundings);

 private:
  static constexpr size_t kPageSize = 512;
  using Page = std::array<Cell, kPageSize>;

  const Navmesh reference_;
  const Mobility mobility_;
  const double radius_;
  const std::shared_ptr<PiecePool> pool_;
  std::vector<std::atomic<Page*>> pages_;
  std::atomic<size_t> bytes_ = 0;
  std::atomic<uint64_t> serial_ = 0;
  Mutex mutex_;
  Eroder eroder_ ABSL_GUARDED_BY(mutex_){mobility_, radius_};
};

// The caches of one upload that are in use. Two views for one agent must have the same, or their
// ids could not be compared. Thread-safe.
class ErosionCaches {
 public:
  std::shared_ptr<ErosionCache> For(const Navmesh& graph, const Agent& agent);

 private:
  Mutex mutex_;
  absl::flat_hash_map<Agent, std::weak_ptr<ErosionCache>> caches_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace waypost
