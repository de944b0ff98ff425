#include "server/runtime/toolbox/cluster_stock.h"

#include <algorithm>
#include <utility>

namespace waypost {

ClusterStock::Entry ClusterStock::Find(const ClusterOptions& options,
                                       const std::function<Entry()>& make) {
  constexpr size_t kMostShapes = 4;
  const std::pair shape(options.size, options.levels);
  const std::lock_guard lock(mutex_);
  const auto found =
      std::ranges::find(entries_, shape, [](const auto& each) { return each.first; });
  if (found != entries_.end()) {
    entries_.splice(entries_.begin(), entries_, found);
  } else {
    entries_.emplace_front(shape, make());
    if (entries_.size() > kMostShapes) entries_.pop_back();
  }
  return entries_.front().second;
}

void ClusterStock::Offer(const ClusterOptions& options, Entry entry) {
  const std::lock_guard lock(mutex_);
  for (auto& [shape, kept] : entries_) {
    if (shape == std::pair(options.size, options.levels) && kept.scene->id < entry.scene->id) {
      std::swap(kept, entry);
    }
  }
}

}  // namespace waypost
