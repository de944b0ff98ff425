#pragma once

#include <atomic>
#include <thread>

#include "client/load/load.h"
#include "client/load/schedule.h"
#include "common/mutex.h"

namespace waypost::load {

// A part of a load test that runs by itself. Once started, it must reach its end before it is
// destroyed. Thread-safe.
class Worker {
 public:
  virtual ~Worker() = default;

  // Sends from `start` to `end`, and then waits for the last answers.
  virtual void Start(Clock::time_point start, Clock::time_point end) = 0;
  virtual void StopSending() = 0;
  // Whether the last answer has come, after waiting for it up to `limit`.
  virtual bool AwaitEnd(Clock::duration limit) = 0;
  virtual void AddTo(LoadReport& report) const = 0;
};

// A worker that is one thread of blocking calls.
class ThreadWorker : public Worker {
 public:
  void Start(Clock::time_point start, Clock::time_point end) final;
  void StopSending() final;
  bool AwaitEnd(Clock::duration limit) final;
  void AddTo(LoadReport& report) const final;

 protected:
  virtual void Run(Clock::time_point start) = 0;

  Clock::time_point end() const { return end_; }
  // False, and sooner, if the time to send is over by then.
  bool SleepUntil(Clock::time_point time);
  // Lets `change` add to this worker's figures.
  template <typename Change>
  void Record(Change change) {
    const MutexLock lock(mutex_);
    change(report_);
  }

 private:
  mutable Mutex mutex_;
  CondVar changed_;
  std::atomic<Clock::time_point> end_;
  LoadReport report_ ABSL_GUARDED_BY(mutex_);
  bool ended_ ABSL_GUARDED_BY(mutex_) = false;
  std::jthread thread_;
};

}  // namespace waypost::load
