#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <vector>

#include "common/mutex.h"
#include "server/base/lru_cache.h"
#include "server/catalog/versions/versioned_view.h"
#include "server/graph/delta.h"

namespace waypost {

struct ViewChange {
  Delta delta;
  // The delta tells nothing, and any move may have changed.
  bool unknown = false;
  // So much changed that kept searches are better dropped than told.
  bool sweeping = false;
  // Otherwise, both ends of every move that changed.
  std::vector<NodeId> nodes;
};

// Compares two views once for all the plans that go from one to the other. Thread-safe.
class ViewChangeCache {
 public:
  // Null if they come from different uploads.
  std::shared_ptr<const ViewChange> Between(const VersionedView& before,
                                            const VersionedView& after);

 private:
  // The plans on one graph hear of an edit together, so few pairs are in use at once.
  static constexpr size_t kPairsKept = 64;

  struct Entry {
    std::once_flag once;
    ViewChange change;
  };

  std::shared_ptr<Entry> EntryFor(uint64_t before, uint64_t after);

  Mutex mutex_;
  LruCache<std::pair<uint64_t, uint64_t>, std::shared_ptr<Entry>> latest_ ABSL_GUARDED_BY(mutex_){
      kPairsKept};
};

}  // namespace waypost
