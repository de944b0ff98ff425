#include "server/catalog/versions/cluster_cache.h"

namespace waypost {

ClusterCache::Entry ClusterCache::Find(Shape shape, const std::function<Entry()>& make) {
  const MutexLock lock(mutex_);
  const Entry* found = entries_.Find(shape);
  return found != nullptr ? *found : entries_.Insert(shape, make());
}

void ClusterCache::Offer(Shape shape, Entry entry) {
  const MutexLock lock(mutex_);
  Entry* kept = entries_.Peek(shape);
  if (kept != nullptr && kept->versioned->id < entry.versioned->id) std::swap(*kept, entry);
}

}  // namespace waypost
