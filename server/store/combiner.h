#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "common/mutex.h"

namespace waypost::store {

// Lets callers share a slow step. While one group is being served the next gathers, and then one of
// its callers serves them all, in the order that they came. Thread-safe.
template <typename Item>
class Combiner {
 public:
  using Group = std::span<Item* const>;

  // Returns once some caller's `serve`, which must not throw, has had `item`.
  void Join(Item& item, absl::FunctionRef<void(Group)> serve) {
    MutexLock lock(mutex_);
    gathered_.push_back(&item);
    const uint64_t round = started_ + 1;
    finished_one_.Wait(mutex_, [&]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
      return finished_ >= round || finished_ == started_;
    });
    if (finished_ >= round) return;
    ++started_;
    const std::vector<Item*> group = std::exchange(gathered_, {});
    lock.Unlock();
    serve(group);
    lock.Lock();
    ++finished_;
    finished_one_.NotifyAll();
  }

 private:
  Mutex mutex_;
  CondVar finished_one_;
  std::vector<Item*> gathered_ ABSL_GUARDED_BY(mutex_);
  uint64_t started_ ABSL_GUARDED_BY(mutex_) = 0;
  uint64_t finished_ ABSL_GUARDED_BY(mutex_) = 0;
};

}  // namespace waypost::store
