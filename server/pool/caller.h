#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "server/base/clock.h"

namespace waypost {

// Who waits for a piece of work, and for how long.
struct Caller {
  // Callers with different shares take turns in the pool's queues; see share.h.
  uint64_t share = 0;
  Clock::time_point deadline = Clock::time_point::max();
  // Any thread may set this to stop the work. May be null.
  std::shared_ptr<const std::atomic<bool>> cancelled;

  // CANCELLED or DEADLINE_EXCEEDED once the caller has stopped waiting.
  absl::Status StillWaiting(Clock::time_point now) const {
    if (cancelled != nullptr && cancelled->load(std::memory_order_relaxed)) {
      return absl::CancelledError("the caller cancelled the query");
    }
    if (now >= deadline) return absl::DeadlineExceededError("the query's deadline passed");
    return absl::OkStatus();
  }
};

// Called exactly once: on the calling thread before the call returns, or later on a worker. It
// must not block.
template <typename Reply>
using Done = std::function<void(absl::StatusOr<Reply>)>;

}  // namespace waypost
