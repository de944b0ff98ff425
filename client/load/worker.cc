#include "client/load/worker.h"

#include <algorithm>

namespace waypost::load {

void ThreadWorker::Start(Clock::time_point start, Clock::time_point end) {
  end_ = end;
  thread_ = std::jthread([this, start] {
    Run(start);
    const MutexLock lock(mutex_);
    ended_ = true;
    changed_.NotifyAll();
  });
}

void ThreadWorker::StopSending() {
  const MutexLock lock(mutex_);
  end_ = std::min(end(), Clock::now());
  changed_.NotifyAll();
}

bool ThreadWorker::AwaitEnd(Clock::duration limit) {
  MutexLock lock(mutex_);
  return changed_.WaitFor(mutex_, limit,
                          [this]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) { return ended_; });
}

void ThreadWorker::AddTo(LoadReport& report) const {
  const MutexLock lock(mutex_);
  report.Merge(report_);
}

bool ThreadWorker::SleepUntil(Clock::time_point time) {
  const auto over = [this] { return Clock::now() >= end(); };
  MutexLock lock(mutex_);
  return !changed_.WaitUntil(mutex_, std::min(time, end()), over);
}

}  // namespace waypost::load
