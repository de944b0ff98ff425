#pragma once

#include <cstdint>
#include <functional>
#include <future>
#include <memory>
#include <utility>

#include "common/mutex.h"
#include "server/base/lru_cache.h"
#include "server/catalog/versions/versioned_view.h"

namespace waypost {

class ClusterMap;

// The latest clusters of HPA* for one kind of agent, in the few shapes that were asked for last.
// Thread-safe.
class ClusterCache {
 public:
  // The size of a cluster, and the number of levels.
  using Shape = std::pair<uint32_t, uint32_t>;

  struct Entry {
    std::shared_ptr<const VersionedView> versioned;
    // A graph that takes long to divide is divided in the background.
    std::shared_future<std::shared_ptr<const ClusterMap>> map;
  };

  // Gives what it has, or else keeps what `make` gives.
  Entry Find(Shape shape, const std::function<Entry()>& make);
  // Keeps the entry, unless it has one of a later view.
  void Offer(Shape shape, Entry entry);

 private:
  static constexpr uint64_t kMostShapes = 4;

  Mutex mutex_;
  LruCache<Shape, Entry> entries_ ABSL_GUARDED_BY(mutex_){kMostShapes};
};

}  // namespace waypost
