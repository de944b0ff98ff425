#pragma once

// The standard locks, marked so that Clang checks who holds them. absl::Mutex is marked too, but
// Debian's build of it hides its work from ThreadSanitizer, and by default tracks the order of all
// locks, which would slow every program that links the SDK.

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <shared_mutex>

#include "absl/base/thread_annotations.h"

namespace waypost {

class ABSL_LOCKABLE Mutex {
 public:
  void Lock() ABSL_EXCLUSIVE_LOCK_FUNCTION() { mutex_.lock(); }
  void Unlock() ABSL_UNLOCK_FUNCTION() { mutex_.unlock(); }

  // Tells the analysis of a lock that it cannot see, as in a callback. It checks nothing.
  void AssumeHeld() const ABSL_ASSERT_EXCLUSIVE_LOCK() {}

 private:
  friend class CondVar;

  std::mutex mutex_;
};

// Holds a mutex until its own end, but for the time between Unlock and Lock.
class ABSL_SCOPED_LOCKABLE MutexLock {
 public:
  explicit MutexLock(Mutex& mutex) ABSL_EXCLUSIVE_LOCK_FUNCTION(mutex) : mutex_(mutex) {
    mutex_.Lock();
  }
  ~MutexLock() ABSL_UNLOCK_FUNCTION() {
    if (held_) mutex_.Unlock();
  }
  MutexLock(const MutexLock&) = delete;
  MutexLock& operator=(const MutexLock&) = delete;

  void Unlock() ABSL_UNLOCK_FUNCTION() {
    held_ = false;
    mutex_.Unlock();
  }
  void Lock() ABSL_EXCLUSIVE_LOCK_FUNCTION() {
    mutex_.Lock();
    held_ = true;
  }

 private:
  Mutex& mutex_;
  bool held_ = true;
};

// A predicate that reads guarded members is to be marked ABSL_EXCLUSIVE_LOCKS_REQUIRED.
class CondVar {
 public:
  using Clock = std::chrono::steady_clock;

  // A wait without a predicate may end early.
  void Wait(Mutex& mutex) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex) {
    condition_.wait(Adopted(mutex).lock);
  }
  void WaitUntil(Mutex& mutex, Clock::time_point deadline) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex) {
    condition_.wait_until(Adopted(mutex).lock, deadline);
  }

  template <typename Predicate>
  void Wait(Mutex& mutex, Predicate done) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex) {
    condition_.wait(Adopted(mutex).lock, done);
  }
  // A timed wait gives the predicate's last value.
  template <typename Predicate>
  bool WaitUntil(Mutex& mutex, Clock::time_point deadline, Predicate done)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex) {
    return condition_.wait_until(Adopted(mutex).lock, deadline, done);
  }
  template <typename Duration, typename Predicate>
  bool WaitFor(Mutex& mutex, Duration limit, Predicate done) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex) {
    return condition_.wait_for(Adopted(mutex).lock, limit, done);
  }

  void NotifyOne() { condition_.notify_one(); }
  void NotifyAll() { condition_.notify_all(); }

 private:
  // Lends a held mutex to the standard library for one wait.
  struct Adopted {
    explicit Adopted(Mutex& mutex) : owned(mutex.mutex_, std::adopt_lock) {}
    ~Adopted() { owned.release(); }

    std::unique_lock<std::mutex> owned;
    std::unique_lock<std::mutex>& lock = owned;
  };

  std::condition_variable condition_;
};

// For what is read far more often than it is written.
class ABSL_LOCKABLE SharedMutex {
 private:
  friend class ReaderLock;
  friend class WriterLock;

  std::shared_mutex mutex_;
};

class ABSL_SCOPED_LOCKABLE ReaderLock {
 public:
  explicit ReaderLock(SharedMutex& mutex) ABSL_SHARED_LOCK_FUNCTION(mutex) : lock_(mutex.mutex_) {}
  ~ReaderLock() ABSL_UNLOCK_FUNCTION() = default;

  void Unlock() ABSL_UNLOCK_FUNCTION() { lock_.unlock(); }

 private:
  std::shared_lock<std::shared_mutex> lock_;
};

class ABSL_SCOPED_LOCKABLE WriterLock {
 public:
  explicit WriterLock(SharedMutex& mutex) ABSL_EXCLUSIVE_LOCK_FUNCTION(mutex)
      : lock_(mutex.mutex_) {}
  ~WriterLock() ABSL_UNLOCK_FUNCTION() = default;

 private:
  std::lock_guard<std::shared_mutex> lock_;
};

}  // namespace waypost
