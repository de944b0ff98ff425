#pragma once

#include <condition_variable>
#include <cstdint>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

#include "server/runtime/stored/fetcher.h"
#include "server/runtime/stored/mirror.h"

namespace waypost {

// Learns what is in the store, and then what other servers write to it. A notification only says
// when to look; the store's feed of changes says at what, so a lost one costs nothing but time.
// Thread-safe.
class Follower {
 public:
  // The arguments must outlive it.
  Follower(const StoreOptions& options, Mirror& mirror, Fetcher& fetcher)
      : options_(options), mirror_(mirror), fetcher_(fetcher) {}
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
  Mirror& mirror_;
  Fetcher& fetcher_;
  std::mutex poll_mutex_;
  uint64_t sequence_ = 0;

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  uint64_t last_refresh_ = 0;
  std::map<uint64_t, Clock::time_point> refreshes_;  // When each that is under way began.
  Clock::time_point polled_at_;
  // Set when something may have been missed, so that the next poll compares every graph.
  std::optional<Clock::time_point> unsure_since_;
  bool stopping_ = false;
  std::thread thread_;
};

}  // namespace waypost
