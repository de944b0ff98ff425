#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <thread>
#include <vector>

#include "absl/status/status.h"
#include "client/sdk/connection.h"
#include "common/mutex.h"
#include "server/engine/engine.h"
#include "waypost/graph_watch.h"

namespace waypost::library {

// Keeps an engine's graphs and portals equal to a server's. One thread watches for changes and
// pulls them. Another asks for the portals twice a second, which also shows a server that has hung
// with its connection open. Thread-safe.
class Follower {
 public:
  // The engine must outlive it, and take no other writes. `patterns` are as in Mirror::Follow.
  Follower(Engine& engine, const ClientOptions& server, std::vector<std::string> patterns);
  ~Follower();

  // Gets all that is followed, and starts the threads.
  absl::Status Start();

  bool Follows(const std::string& name) const;
  // These block. A graph that the server lacks is dropped.
  absl::Status Pull(const std::string& name);
  absl::Status PullPortals();
  absl::Status PullAll();
  // For a write that was made but could not be pulled. Replies are stale until it has been.
  void PullLater(const std::string& name, const absl::Status& failure);

  bool stale() const { return stale_.load(std::memory_order_relaxed); }
  // OK, or why it is stale.
  absl::Status state() const;

 private:
  // Makes a call that a lost heartbeat, or the destructor, cancels.
  absl::Status Call(Timeout timeout, const std::string& graph, sdk::Connection::Call call);
  void CancelCalls() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  absl::Status OpenWatch();
  // Takes the watch's news, and pulls all that has changed.
  absl::Status PullChanges(Timeout wait);
  void KeepPulling();
  void KeepBeating();
  // An instance that is asked only here would otherwise expire on the server.
  void ReportUse() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void UpdateStale() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  // Gives false once it is stopping.
  bool Pause(Timeout time);

  Engine& engine_;
  const std::shared_ptr<sdk::Connection> connection_;
  const std::vector<std::string> patterns_;
  // Only the pulling thread uses it, once that has started.
  std::unique_ptr<GraphWatch> watch_;

  // Each is held for the whole of a pull, so that an older copy never replaces a newer.
  Mutex graphs_mutex_;
  Mutex portals_mutex_;
  std::optional<uint64_t> portals_version_ ABSL_GUARDED_BY(portals_mutex_);
  // Another server may have other portals under the same version.
  std::atomic<bool> doubts_portals_ = true;

  mutable Mutex mutex_;
  CondVar stopped_;
  bool stopping_ ABSL_GUARDED_BY(mutex_) = false;
  std::set<grpc::ClientContext*> calls_ ABSL_GUARDED_BY(mutex_);
  std::set<std::string> changed_ ABSL_GUARDED_BY(mutex_);
  std::set<std::string> failed_ ABSL_GUARDED_BY(mutex_);
  Clock::time_point retry_at_ ABSL_GUARDED_BY(mutex_);
  bool doubts_watch_ ABSL_GUARDED_BY(mutex_) = false;
  std::set<std::string> expiring_ ABSL_GUARDED_BY(mutex_);
  absl::Status pulling_ ABSL_GUARDED_BY(mutex_);
  absl::Status beating_ ABSL_GUARDED_BY(mutex_);
  std::atomic<bool> stale_ = false;

  std::thread puller_;
  std::thread heartbeat_;
};

}  // namespace waypost::library
