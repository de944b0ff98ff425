#pragma once

#include <cstdint>
#include <memory>

#include "common/mutex.h"
#include "server/base/lru_cache.h"
#include "server/plans/plan_options.h"

namespace waypost {

// Holds the search state of all plans within one budget, by dropping what was used least recently.
// Thread-safe.
class PlanMemory {
 public:
  // A place for one state, which may be found empty at any time. It must not outlive the memory.
  template <typename State>
  class Slot {
   public:
    explicit Slot(PlanMemory& memory) : memory_(memory) {}
    Slot(const Slot&) = delete;
    Slot& operator=(const Slot&) = delete;
    ~Slot() { Drop(); }

    // The state is not evicted while what this gives is held.
    std::shared_ptr<State> Get() const {
      return used_ ? std::static_pointer_cast<State>(memory_.Get(this)) : nullptr;
    }
    // Notes the state's size, and that it was just used. Gives false, and leaves the slot empty, if
    // no room can be made.
    bool Keep(const std::shared_ptr<State>& state) {
      used_ = memory_.Keep(this, state, state->bytes());
      return used_;
    }
    void Drop() {
      if (used_) memory_.Drop(this);
      used_ = false;
    }

   private:
    PlanMemory& memory_;

    bool used_ = false;  // Spares the many plans that keep nothing the lock.
  };

  explicit PlanMemory(uint64_t budget_bytes) : states_(budget_bytes) {}

  // All but the agents.
  PlanStats stats() const;

 private:
  std::shared_ptr<void> Get(const void* slot) const;
  bool Keep(const void* slot, std::shared_ptr<void> state, uint64_t bytes);
  void Drop(const void* slot);

  mutable Mutex mutex_;
  LruCache<const void*, std::shared_ptr<void>> states_ ABSL_GUARDED_BY(mutex_);
  uint64_t evictions_ ABSL_GUARDED_BY(mutex_) = 0;
};

}  // namespace waypost
