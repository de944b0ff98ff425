#pragma once

#include <deque>
#include <memory>
#include <thread>
#include <vector>

#include "common/mutex.h"
#include "server/pool/fair_queue.h"
#include "server/pool/job.h"
#include "server/pool/long_search_slots.h"
#include "server/pool/pool_options.h"
#include "server/pool/share_counts.h"

namespace waypost {

// Runs jobs in slices with a fixed number of planners, so that scratch memory grows with neither
// graphs nor callers. Every job soon gets a first slice. One that needs more keeps its planner if
// few others do, and otherwise waits for its turn to start again. Workers divide their time between
// first slices and later ones. Turns, slots among the long searches and room in the queue are all
// divided evenly between the shares that want them. Thread-safe.
class PlannerPool {
 public:
  explicit PlannerPool(const PoolOptions& options);
  ~PlannerPool() { Stop(); }

  // Runs the first slice on the calling thread if `inline_until` is not past. Fails the job with
  // RESOURCE_EXHAUSTED if it has to wait and the queue is full, unless another share has more of
  // the queue: then that share's newest job fails instead.
  void Submit(std::unique_ptr<Job> job, Clock::time_point inline_until = {});
  // Queues the job however full the queue is, for a caller that has only one at a time and could
  // not try again.
  void Enlist(std::unique_ptr<Job> job);
  // Runs the blocked jobs that are no longer blocked.
  void Unblock();
  // Fails the jobs under way and all later ones with UNAVAILABLE.
  void Stop();

  PoolStats stats() const;

  // For how long every worker has been in one slice; 0 if one is free. Slices take a millisecond or
  // so, so many seconds mean that the pool is stuck.
  Clock::duration Stall() const;

 private:
  struct Lease {
    std::unique_ptr<Job> job;
    std::unique_ptr<Scratch> scratch;
  };

  void Work();
  // Lets go of the mutex while the job runs.
  void RunSlice(bool first) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  // Lets go of the mutex while it fails them.
  void FailAbandoned(Clock::time_point now) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  std::unique_ptr<Scratch> Borrow() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  // Queues a job that holds no slot among the long searches.
  void Requeue(Lease lease, Job::Progress progress) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  // Gives a job a slot among the long searches.
  void Seat(Lease lease) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  Clock::duration FirstSlice(uint64_t share) const ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  // Counts a job of `share` as pending. If that leaves no room for another, it goes to `displaced`.
  absl::Status Admit(uint64_t share, std::unique_ptr<Job>& displaced)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  PoolOptions options_;
  mutable Mutex mutex_;
  CondVar work_ready_;
  std::vector<std::unique_ptr<Scratch>> free_planners_ ABSL_GUARDED_BY(mutex_);
  FairQueue fresh_ ABSL_GUARDED_BY(mutex_);    // Before their first slice.
  FairQueue waiting_ ABSL_GUARDED_BY(mutex_);  // For a slot among the long searches.
  FairQueue blocked_ ABSL_GUARDED_BY(mutex_);
  std::deque<Lease> paused_ ABSL_GUARDED_BY(mutex_);
  LongSearchSlots slots_ ABSL_GUARDED_BY(mutex_);
  uint32_t inline_searches_ ABSL_GUARDED_BY(mutex_) = 0;
  ShareCounts pending_ ABSL_GUARDED_BY(mutex_);
  uint64_t refused_ ABSL_GUARDED_BY(mutex_) = 0;
  Clock::time_point next_sweep_ ABSL_GUARDED_BY(mutex_);
  bool stopping_ ABSL_GUARDED_BY(mutex_) = false;
  uint32_t busy_workers_ ABSL_GUARDED_BY(mutex_) = 0;
  Clock::time_point last_slice_start_ ABSL_GUARDED_BY(mutex_);
  std::vector<std::thread> workers_;
};

}  // namespace waypost
