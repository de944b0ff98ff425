#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "common/mutex.h"
#include "server/base/task_queue.h"
#include "server/catalog/catalog_updater.h"

namespace waypost {

// Brings names up to date on threads of its own, so that no query's thread waits for the store.
// Those who wait for one name share one read. Thread-safe.
class Fetcher {
 public:
  struct Need {
    bool load = false;
    // What is held will do if it has reached this. The default always asks the store.
    uint64_t version = UINT64_MAX;
  };
  using Callback = std::function<void(const Fetched&)>;

  explicit Fetcher(CatalogUpdater& updater) : updater_(updater) {}

  // Gives false, and drops `done`, if `limit` callbacks are waiting.
  bool Fetch(const std::string& name, Need need, Callback done, size_t limit = SIZE_MAX);
  // The same on the calling thread.
  Fetched FetchNow(const std::string& name, Need need);

 private:
  struct Round {
    Need need{false, 0};
    std::vector<Callback> callbacks;
  };

  void Serve(const std::string& name);

  CatalogUpdater& updater_;
  Mutex mutex_;
  // A name is here while a thread is, or will be, serving it.
  absl::flat_hash_map<std::string, Round> rounds_ ABSL_GUARDED_BY(mutex_);
  size_t waiting_ ABSL_GUARDED_BY(mutex_) = 0;
  TaskQueue threads_{"waypost-fetch", 4};
};

}  // namespace waypost
