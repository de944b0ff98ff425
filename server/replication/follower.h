#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <thread>

#include "common/mutex.h"
#include "server/catalog/catalog_updater.h"
#include "server/replication/fetcher.h"

namespace waypost {

// Learns what is in the store, and then what other servers write to it. A notification only says
// when to look; the store's feed of changes says at what, so a lost one costs nothing but time.
// Thread-safe.
class Follower {
 public:
  // The arguments must outlive it.
  Follower(const StoreOptions& options, CatalogUpdater& updater, Fetcher& fetcher)
      : options_(options), updater_(updater), fetcher_(fetcher) {}
  ~Follower();

  // Lists every graph, and loads them all unless there is a budget. Call it once, first.
  absl::Status Start();
  // Returns once this server has all that was committed before, or cannot get it.
  void CatchUp();
  // For how long this server may have lacked a write that it should know of.
  double LagSeconds() const;

 private:
  void Follow();
  absl::Status Poll();
  void Refresh(const std::string& name);
  void AwaitRefreshes();

  const StoreOptions& options_;
  CatalogUpdater& updater_;
  Fetcher& fetcher_;
  Mutex poll_mutex_ ABSL_ACQUIRED_BEFORE(mutex_);
  uint64_t sequence_ ABSL_GUARDED_BY(poll_mutex_) = 0;
  uint64_t lost_connections_ ABSL_GUARDED_BY(poll_mutex_) = 0;

  mutable Mutex mutex_;
  CondVar changed_;
  uint64_t last_refresh_ ABSL_GUARDED_BY(mutex_) = 0;
  std::map<uint64_t, Clock::time_point> refreshes_
      ABSL_GUARDED_BY(mutex_);  // When each that is under way began.
  Clock::time_point polled_at_ ABSL_GUARDED_BY(mutex_);
  // Set when something may have been missed, so that the next poll compares every graph.
  std::optional<Clock::time_point> unsure_since_ ABSL_GUARDED_BY(mutex_);
  bool stopping_ ABSL_GUARDED_BY(mutex_) = false;
  std::thread thread_;
};

}  // namespace waypost
