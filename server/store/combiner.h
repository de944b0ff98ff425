#pragma once

#include <condition_variable>
#include <cstdint>
#include <mutex>
#include <span>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"

namespace waypost::store {

// Lets callers share a slow step. While one group is being served the next gathers, and then one of
// its callers serves them all, in the order that they came. Thread-safe.
template <typename Item>
class Combiner {
 public:
  using Group = std::span<Item* const>;

  // Returns once some caller's `serve`, which must not throw, has had `item`.
  void Join(Item& item, absl::FunctionRef<void(Group)> serve) {
    std::unique_lock lock(mutex_);
    gathered_.push_back(&item);
    const uint64_t round = started_ + 1;
    finished_one_.wait(lock, [&] { return finished_ >= round || finished_ == started_; });
    if (finished_ >= round) return;
    ++started_;
    const std::vector<Item*> group = std::exchange(gathered_, {});
    lock.unlock();
    serve(group);
    lock.lock();
    ++finished_;
    finished_one_.notify_all();
  }

 private:
  std::mutex mutex_;
  std::condition_variable finished_one_;
  std::vector<Item*> gathered_;
  uint64_t started_ = 0;
  uint64_t finished_ = 0;
};

}  // namespace waypost::store
