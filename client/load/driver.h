#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <thread>
#include <vector>

#include "client/load/caller.h"
#include "client/load/load.h"
#include "client/load/schedule.h"
#include "client/load/worker.h"
#include "common/mutex.h"

namespace waypost::load {

// Drives a share of a test's clients from one completion queue. A second thread keeps time, since
// gRPC's timers round up to a millisecond, which would show in the latencies at a fixed rate.
class Driver final : public Worker {
 public:
  // `index` tells it from the other drivers of the test.
  Driver(const LoadOptions& options, const Workload& workload, uint32_t index);
  // If it was started, waits for the end.
  ~Driver() override;
  Driver(const Driver&) = delete;
  Driver& operator=(const Driver&) = delete;

  // Connects one more client. Only before Start.
  absl::Status AddClient();

  void Start(Clock::time_point start, Clock::time_point end) override;
  void StopSending() override;
  bool AwaitEnd(Clock::duration limit) override;
  void AddTo(LoadReport& report) const override;

 private:
  void KeepTime();
  void HandleEvents();

  const uint32_t index_;
  // Held for all that a caller does, and so for `context_` but its queue.
  mutable Mutex mutex_;
  CondVar end_of_answers_;
  CallerContext context_;
  std::vector<std::unique_ptr<Caller>> callers_ ABSL_GUARDED_BY(mutex_);
  std::optional<Schedule> schedule_ ABSL_GUARDED_BY(mutex_);  // Callers take its calls in turn.
  bool ended_ ABSL_GUARDED_BY(mutex_) = false;
  std::thread timekeeper_;
  std::thread handler_;
};

}  // namespace waypost::load
