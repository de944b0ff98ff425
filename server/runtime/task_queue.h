#pragma once

#include <condition_variable>
#include <cstdint>
#include <deque>
#include <functional>
#include <limits>
#include <mutex>
#include <thread>
#include <vector>

namespace waypost {

// Runs work that cannot be sliced, in order, on threads of its own. Thread-safe.
class TaskQueue {
 public:
  // The threads yield to others by `niceness`, as with nice(1).
  TaskQueue(uint32_t threads, int niceness);
  // Runs the tasks that are left.
  ~TaskQueue();

  // Gives false, and drops the task, if `limit` tasks are waiting.
  bool Post(std::function<void()> task, size_t limit = std::numeric_limits<size_t>::max());

 private:
  void Work();

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<std::function<void()>> tasks_;
  bool stopping_ = false;
  std::vector<std::thread> threads_;
};

}  // namespace waypost
