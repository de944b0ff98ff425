#pragma once

#include <condition_variable>
#include <cstdint>
#include <deque>
#include <functional>
#include <limits>
#include <map>
#include <mutex>
#include <thread>
#include <vector>

#include "server/search/search_limits.h"

namespace waypost {

// Runs work that cannot be sliced, in order, on threads of its own. Thread-safe.
class TaskQueue {
 public:
  // The threads yield to others by `niceness`, as with nice(1).
  TaskQueue(uint32_t threads, int niceness);
  // Runs the tasks that are due, and drops the others.
  ~TaskQueue();

  // Gives false, and drops the task, if `limit` tasks are waiting.
  bool Post(std::function<void()> task, size_t limit = std::numeric_limits<size_t>::max());
  void PostAt(Clock::time_point due, std::function<void()> task);

 private:
  void Work();

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<std::function<void()>> tasks_;
  std::multimap<Clock::time_point, std::function<void()>> later_;
  bool stopping_ = false;
  std::vector<std::thread> threads_;
};

}  // namespace waypost
