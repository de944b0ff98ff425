#include "server/runtime/task_queue.h"

#include <sys/resource.h>

#include <algorithm>
#include <utility>

namespace waypost {

TaskQueue::TaskQueue(uint32_t threads, int niceness) {
  for (uint32_t i = 0; i < std::max(threads, 1U); ++i) {
    threads_.emplace_back([this, niceness] {
      // On Linux this acts on the calling thread alone.
      setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + niceness);
      Work();
    });
  }
}

TaskQueue::~TaskQueue() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  changed_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

bool TaskQueue::Post(std::function<void()> task, size_t limit) {
  const std::lock_guard lock(mutex_);
  if (tasks_.size() >= limit) return false;
  tasks_.push_back(std::move(task));
  changed_.notify_one();
  return true;
}

void TaskQueue::PostAt(Clock::time_point due, std::function<void()> task) {
  const std::lock_guard lock(mutex_);
  later_.emplace(due, std::move(task));
  changed_.notify_all();
}

void TaskQueue::Work() {
  while (true) {
    std::unique_lock lock(mutex_);
    while (!stopping_ && !later_.empty() && later_.begin()->first <= Clock::now()) {
      tasks_.push_back(std::move(later_.extract(later_.begin()).mapped()));
    }
    if (tasks_.empty()) {
      if (stopping_) return;
      if (later_.empty()) {
        changed_.wait(lock);
      } else {
        changed_.wait_until(lock, Clock::time_point(later_.begin()->first));
      }
      continue;
    }
    const std::function<void()> task = std::move(tasks_.front());
    tasks_.pop_front();
    lock.unlock();
    task();
  }
}

}  // namespace waypost
