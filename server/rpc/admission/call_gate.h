#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "common/mutex.h"
#include "server/pool/caller.h"

namespace waypost {

// Counts the calls under way, so that a drain can refuse new ones and end as soon as the last is
// answered. gRPC's own shutdown cannot do that: it stops answering health checks, and waits for
// streams that never end by themselves. Thread-safe.
class CallGate {
 private:
  struct Leave {
    void operator()(CallGate* gate) const;
  };

 public:
  // A call is under way while it holds one.
  using Pass = std::unique_ptr<CallGate, Leave>;

  // Both fail with UNAVAILABLE once the gate is closed.
  absl::StatusOr<Pass> Enter();
  absl::Status CheckOpen() const;

  // Has Close and Alert call `on_alert`, until `key` is unwatched; that may come too late for a
  // call in progress. To miss no closing, watch and then check.
  void Watch(const void* key, std::function<void()> on_alert);
  void Unwatch(const void* key);
  // Has the calls that watch look again at whether they may go on.
  void Alert();

  void Close();
  // After Close, waits for the calls under way. Returns how many are left at the deadline.
  uint64_t WaitUntilEmpty(Clock::time_point deadline);

 private:
  std::atomic<bool> closed_ = false;
  std::atomic<uint64_t> calls_ = 0;

  Mutex mutex_;
  CondVar emptied_;
  absl::flat_hash_map<const void*, std::function<void()>> watchers_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace waypost
