#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "common/mutex.h"
#include "server/plans/shared/plan_memory.h"
#include "server/plans/shared/view_changes.h"
#include "server/search/incremental/flow_field.h"

namespace waypost {

// The flow field that the agents of all sessions share, if they have one goal in one view. It is
// grown only as far as their separate searches would have cost. Thread-safe.
class SharedFlowField {
 public:
  struct Request {
    const View& view;
    NodeId start = kNoNode;
    double max_cost = kInfinity;
    // Whether to grow the field even where separate searches would be less work.
    bool insists = false;
  };
  struct Answer {
    SearchStatus status = SearchStatus::kPaused;
    Route route;
    // Saves the field from eviction during a pause.
    std::shared_ptr<const void> pin;
  };

  SharedFlowField(NodeId goal, PlanMemory& memory) : goal_(goal), field_(memory) {}

  NodeId goal() const { return goal_; }

  // Reads a route off the field, which it grows if need be. Gives nothing if the agent had better
  // search alone, or the field has no room to grow.
  std::optional<Answer> Serve(const Request& request, Clock::time_point pause_at,
                              uint64_t& expanded);
  // Notes what an agent spent on searching alone, in expansions of A*.
  void CountSearch(uint64_t work);
  // Agents say when they start and stop waiting for a route.
  void CountWaiting(int more) { waiting_.fetch_add(more, std::memory_order_relaxed); }

 private:
  friend class SharedFlowFields;

  // How many more nodes the field is worth.
  uint64_t Allowance(const Request& request) const ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  // Null if there is none, or the change touches it.
  std::shared_ptr<FlowField> FieldThatSurvives(const ViewChange& change) const
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  const NodeId goal_;
  std::atomic<int> waiting_ = 0;
  // The view for which the field's fate is settled, which spares later followers the locks.
  std::atomic<uint64_t> followed_into_ = 0;
  Mutex mutex_;
  PlanMemory::Slot<FlowField> field_ ABSL_GUARDED_BY(mutex_);
  bool outgrew_memory_ ABSL_GUARDED_BY(mutex_) = false;
  uint64_t searches_ ABSL_GUARDED_BY(mutex_) = 0;
  uint64_t search_work_ ABSL_GUARDED_BY(mutex_) = 0;
  uint64_t field_work_ ABSL_GUARDED_BY(mutex_) = 0;
};

// Finds shared fields. Each lasts while an agent holds it, and must not outlive this. Thread-safe.
class SharedFlowFields {
 public:
  explicit SharedFlowFields(PlanMemory& memory) : memory_(memory) {}

  std::shared_ptr<SharedFlowField> Join(const VersionedView& versioned, NodeId goal);
  // The one with the same goal in `after`, which is handed the field if it has none and the change
  // spares it. Null if there is no such one yet, and nothing to hand on.
  std::shared_ptr<SharedFlowField> Follow(SharedFlowField& shared_field, const ViewChange& change,
                                          const VersionedView& after);

 private:
  using Key = std::pair<uint64_t, NodeId>;

  std::shared_ptr<SharedFlowField> Find(const Key& key);

  PlanMemory& memory_;
  Mutex mutex_;
  absl::flat_hash_map<Key, std::weak_ptr<SharedFlowField>> fields_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace waypost
