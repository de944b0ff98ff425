#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <limits>
#include <map>
#include <thread>
#include <vector>

#include "common/mutex.h"
#include "server/base/clock.h"

namespace waypost {

// Runs work that cannot be sliced, in order, on threads of its own. It starts with one thread, and
// adds another whenever a task that is due would have to wait. Thread-safe.
class TaskQueue {
 public:
  // `name` is the threads', for debuggers. They yield to others by `niceness`, as with nice(1).
  explicit TaskQueue(const char* name, uint32_t max_threads = 1, int niceness = 0);
  // Runs the tasks that are due, and drops the others.
  ~TaskQueue();

  // Gives false, and drops the task, if `limit` tasks are waiting.
  bool Post(std::function<void()> task, size_t limit = std::numeric_limits<size_t>::max());
  void PostAt(Clock::time_point due, std::function<void()> task);
  // Runs `task` after each `interval`, for as long as the queue lives.
  void Repeat(Clock::duration interval, std::function<void()> task);

 private:
  void AddThread() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void AddThreadIfBusy() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void Work();

  const char* const name_;
  const uint32_t max_threads_;
  const int niceness_;

  Mutex mutex_;
  CondVar changed_;
  std::deque<std::function<void()>> tasks_ ABSL_GUARDED_BY(mutex_);
  std::multimap<Clock::time_point, std::function<void()>> later_ ABSL_GUARDED_BY(mutex_);
  size_t running_ ABSL_GUARDED_BY(mutex_) = 0;
  bool stopping_ ABSL_GUARDED_BY(mutex_) = false;
  std::vector<std::thread> threads_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace waypost
