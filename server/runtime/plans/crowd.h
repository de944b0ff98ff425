#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "server/runtime/plans/plan_memory.h"
#include "server/runtime/plans/scene_changes.h"
#include "server/search/flow_field.h"

namespace waypost {

// The agents of all sessions that have one goal in one scene, and their flow field. Thread-safe.
class Crowd {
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

  Crowd(NodeId goal, PlanMemory& memory) : goal_(goal), field_(memory) {}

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
  friend class Crowds;

  // How many more nodes the field is worth.
  uint64_t Allowance(const Request& request) const;

  const NodeId goal_;
  std::atomic<int> waiting_ = 0;
  // The scene for which the field's fate is settled, which spares later followers the locks.
  std::atomic<uint64_t> followed_into_ = 0;
  std::mutex mutex_;
  PlanMemory::Slot<FlowField> field_;
  bool outgrew_memory_ = false;
  uint64_t searches_ = 0;
  uint64_t search_work_ = 0;
  uint64_t field_work_ = 0;
};

// Finds crowds. Each lasts while an agent holds it, and must not outlive this. Thread-safe.
class Crowds {
 public:
  explicit Crowds(PlanMemory& memory) : memory_(memory) {}

  std::shared_ptr<Crowd> Join(const Scene& scene, NodeId goal);
  // The crowd with the same goal in `after`, which is handed the field if it has none and the
  // change spares it. Null if there is no such crowd yet, and nothing to hand on.
  std::shared_ptr<Crowd> Follow(Crowd& crowd, const SceneChange& change, const Scene& after);

 private:
  using Key = std::pair<uint64_t, NodeId>;

  std::shared_ptr<Crowd> Find(const Key& key);

  PlanMemory& memory_;
  std::mutex mutex_;
  absl::flat_hash_map<Key, std::weak_ptr<Crowd>> crowds_;
};

}  // namespace waypost
