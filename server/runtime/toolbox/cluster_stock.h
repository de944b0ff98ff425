#pragma once

#include <functional>
#include <future>
#include <list>
#include <memory>
#include <mutex>

#include "server/runtime/query.h"
#include "server/runtime/scene.h"

namespace waypost {

class ClusterMap;

// A shelf's latest clusters, for the few sizes and numbers of levels that were asked for last.
// Thread-safe.
class ClusterStock {
 public:
  struct Entry {
    std::shared_ptr<const Scene> scene;
    // A waypoint graph is divided in the background.
    std::shared_future<std::shared_ptr<const ClusterMap>> map;
  };

  // Gives what it has, or else keeps what `make` gives.
  Entry Find(const ClusterOptions& options, const std::function<Entry()>& make);
  // Keeps the entry, unless it has one of a later scene.
  void Offer(const ClusterOptions& options, Entry entry);

 private:
  std::mutex mutex_;
  // By size and levels, the most recently used first.
  std::list<std::pair<std::pair<uint32_t, uint32_t>, Entry>> entries_;
};

}  // namespace waypost
