#include "client/load/worker.h"

#include <algorithm>

namespace waypost::load {

void ThreadWorker::Start(Clock::time_point start, Clock::time_point end) {
  end_ = end;
  thread_ = std::jthread([this, start] {
    Run(start);
    const std::lock_guard lock(mutex_);
    ended_ = true;
    changed_.notify_all();
  });
}

void ThreadWorker::StopSending() {
  const std::lock_guard lock(mutex_);
  end_ = std::min(end(), Clock::now());
  changed_.notify_all();
}

bool ThreadWorker::AwaitEnd(Clock::duration limit) {
  std::unique_lock lock(mutex_);
  return changed_.wait_for(lock, limit, [this] { return ended_; });
}

void ThreadWorker::AddTo(LoadReport& report) const {
  const std::lock_guard lock(mutex_);
  report.Merge(report_);
}

bool ThreadWorker::SleepUntil(Clock::time_point time) {
  const auto over = [this] { return Clock::now() >= end(); };
  std::unique_lock lock(mutex_);
  return !changed_.wait_until(lock, std::min(time, end()), over);
}

}  // namespace waypost::load
