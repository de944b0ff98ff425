#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <utility>

#include "server/runtime/reports.h"

namespace waypost {

// Holds an index that is built at most once, in the background. Thread-safe.
template <typename Index>
class IndexSlot {
 public:
  // Null until it is ready.
  const Index* get() const { return ready_.load(std::memory_order_acquire); }

  // Whether a task to build it has been posted.
  std::atomic<bool>& requested() { return requested_; }
  // Gives true to the one caller who is to build it.
  bool Claim() { return !claimed_.exchange(true); }

  // `index` is null if it could not be built.
  void Fill(std::unique_ptr<const Index> index, IndexInfo info) {
    const std::lock_guard lock(mutex_);
    index_ = std::move(index);
    info_ = std::move(info);
    ready_.store(index_.get(), std::memory_order_release);
    filled_.notify_all();
  }

  // Waits up to `patience` while it is being built.
  IndexInfo info(std::chrono::milliseconds patience = {}) const {
    std::unique_lock lock(mutex_);
    filled_.wait_for(lock, patience, [this] { return info_.state != IndexState::kBuilding; });
    return info_;
  }

 private:
  std::atomic<const Index*> ready_ = nullptr;
  std::atomic<bool> requested_ = false;
  std::atomic<bool> claimed_ = false;
  mutable std::mutex mutex_;
  mutable std::condition_variable filled_;
  std::unique_ptr<const Index> index_;
  IndexInfo info_;
};

}  // namespace waypost
