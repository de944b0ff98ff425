#pragma once

#include <cstdint>
#include <list>
#include <memory>
#include <mutex>

#include "server/runtime/reports.h"

namespace waypost {

// Holds the search state of all plans within one budget, by dropping what was used least recently.
// Thread-safe.
class PlanMemory {
 private:
  struct Entry {
    std::shared_ptr<void> state;
    uint64_t bytes = 0;
    std::list<Entry*>::iterator place;  // Set only with a state.
  };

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
      return used_ ? std::static_pointer_cast<State>(memory_.Get(entry_)) : nullptr;
    }
    // Notes the state's size, and that it was just used. Gives false, and leaves the slot empty, if
    // no room can be made.
    bool Keep(const std::shared_ptr<State>& state) {
      used_ = memory_.Keep(entry_, state, state->bytes());
      return used_;
    }
    void Drop() {
      if (used_) memory_.Drop(entry_);
      used_ = false;
    }

   private:
    PlanMemory& memory_;
    Entry entry_;
    bool used_ = false;  // Spares the many plans that keep nothing the lock.
  };

  explicit PlanMemory(uint64_t budget_bytes) : budget_bytes_(budget_bytes) {}

  // All but the agents.
  PlanStats stats() const;

 private:
  std::shared_ptr<void> Get(const Entry& entry) const;
  bool Keep(Entry& entry, std::shared_ptr<void> state, uint64_t bytes);
  void Drop(Entry& entry);
  // Gives the state, to be freed after the lock is let go.
  std::shared_ptr<void> Remove(Entry& entry);

  const uint64_t budget_bytes_;
  mutable std::mutex mutex_;
  std::list<Entry*> entries_;  // The least recently used first.
  uint64_t bytes_ = 0;
  uint64_t evictions_ = 0;
};

}  // namespace waypost
