#include "server/base/task_queue.h"

#include <pthread.h>
#include <sys/resource.h>

#include <algorithm>
#include <system_error>
#include <utility>

namespace waypost {

TaskQueue::TaskQueue(const char* name, uint32_t max_threads, int niceness)
    : name_(name), max_threads_(max_threads), niceness_(getpriority(PRIO_PROCESS, 0) + niceness) {
  const MutexLock lock(mutex_);
  AddThread();
}

TaskQueue::~TaskQueue() {
  MutexLock lock(mutex_);
  stopping_ = true;
  std::vector<std::thread> threads = std::move(threads_);
  lock.Unlock();
  changed_.NotifyAll();
  for (std::thread& thread : threads) thread.join();
}

bool TaskQueue::Post(std::function<void()> task, size_t limit) {
  const MutexLock lock(mutex_);
  if (tasks_.size() >= limit) return false;
  tasks_.push_back(std::move(task));
  AddThreadIfBusy();
  changed_.NotifyOne();
  return true;
}

void TaskQueue::PostAt(Clock::time_point due, std::function<void()> task) {
  const MutexLock lock(mutex_);
  later_.emplace(due, std::move(task));
  AddThreadIfBusy();
  changed_.NotifyAll();
}

void TaskQueue::Repeat(Clock::duration interval, std::function<void()> task) {
  PostAt(Clock::now() + interval, [this, interval, task = std::move(task)] {
    task();
    Repeat(interval, task);
  });
}

void TaskQueue::AddThread() {
  threads_.emplace_back([this] {
    pthread_setname_np(pthread_self(), name_);
    // On Linux this acts on the calling thread alone.
    setpriority(PRIO_PROCESS, 0, niceness_);
    Work();
  });
}

void TaskQueue::AddThreadIfBusy() {
  // One thread waits for all the tasks that are not due yet.
  const size_t wanted = running_ + tasks_.size() + (later_.empty() ? 0 : 1);
  if (stopping_ || threads_.size() >= std::min<size_t>(wanted, max_threads_)) return;
  try {
    AddThread();
  } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch)
    // The task waits for a thread that there is.
  }
}

void TaskQueue::Work() {
  MutexLock lock(mutex_);
  while (true) {
    while (!stopping_ && !later_.empty() && later_.begin()->first <= Clock::now()) {
      tasks_.push_back(std::move(later_.extract(later_.begin()).mapped()));
      AddThreadIfBusy();
    }
    if (!tasks_.empty()) {
      std::function<void()> task = std::move(tasks_.front());
      tasks_.pop_front();
      ++running_;
      lock.Unlock();
      std::exchange(task, nullptr)();
      lock.Lock();
      --running_;
    } else if (stopping_) {
      return;
    } else if (later_.empty()) {
      changed_.Wait(mutex_);
    } else {
      changed_.WaitUntil(mutex_, later_.begin()->first);
    }
  }
}

}  // namespace waypost
