#pragma once

#include <condition_variable>
#include <deque>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "server/runtime/engine_options.h"
#include "server/runtime/fair_queue.h"
#include "server/runtime/holdings.h"
#include "server/runtime/job.h"
#include "server/runtime/long_places.h"
#include "server/runtime/reports.h"

namespace waypost {

// Runs jobs in slices with a fixed number of planners, so that scratch memory grows with neither
// graphs nor callers. Every job soon gets a first slice. One that needs more keeps its planner if
// few others do, and otherwise waits for its turn to start again. Workers divide their time between
// first slices and later ones. Turns, places among the long searches and room in the queue are all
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

 private:
  using Lock = std::unique_lock<std::mutex>;
  struct Lease {
    std::unique_ptr<Job> job;
    std::unique_ptr<Scratch> scratch;
  };

  void Work();
  // These take the lock held and leave it so, but let go of it to call a job.
  void RunSlice(bool first, Lock& lock);
  void FailAbandoned(Clock::time_point now, Lock& lock);

  std::unique_ptr<Scratch> Borrow();
  // Queues a job that holds no place among the long searches.
  void Requeue(Lease lease, Job::Progress progress);
  // Gives a job a place among the long searches.
  void Seat(Lease lease);
  Clock::duration FirstSlice(uint64_t share) const;
  // Counts a job of `share` as pending. If that leaves no room for another, it goes to `displaced`.
  absl::Status Admit(uint64_t share, std::unique_ptr<Job>& displaced);

  PoolOptions options_;
  mutable std::mutex mutex_;
  std::condition_variable work_ready_;
  std::vector<std::unique_ptr<Scratch>> free_planners_;
  FairQueue fresh_;    // Before their first slice.
  FairQueue waiting_;  // For a place among the long searches.
  FairQueue blocked_;
  std::deque<Lease> paused_;
  LongPlaces places_;
  uint32_t inline_searches_ = 0;
  Holdings pending_;
  uint64_t refused_ = 0;
  Clock::time_point next_sweep_;
  bool stopping_ = false;
  std::vector<std::thread> workers_;
};

}  // namespace waypost
