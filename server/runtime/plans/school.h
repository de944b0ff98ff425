#pragma once

#include <list>
#include <memory>
#include <mutex>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "server/runtime/plans/plan_memory.h"
#include "server/runtime/snapshot.h"
#include "server/search/real_time/lessons.h"

namespace waypost {

// Keeps the lessons of real-time agents of one kind true as their graph changes. Thread-safe.
class School {
 public:
  explicit School(PlanMemory& memory) : lessons_(memory) {}

  // Lends them, fit for this version. Gives false if there is no room to keep them.
  bool Lend(const Pinned& pinned, absl::FunctionRef<void(Lessons&)> use);

 private:
  std::mutex mutex_;
  PlanMemory::Slot<Lessons> lessons_;
  // What they are fit for.
  uint64_t shelf_id_ = 0;
  uint64_t step_ = 0;
  uint64_t scene_id_ = 0;
};

// The schools that all streams share, for the goals that were sought last. They outlast their
// agents, so that a later trip gains from an earlier. Thread-safe.
class Schools {
 public:
  explicit Schools(PlanMemory& memory) : memory_(memory) {}

  std::shared_ptr<School> Find(const Shelf& shelf, NodeId goal);

 private:
  using Key = std::pair<uint64_t, NodeId>;
  using List = std::list<std::pair<Key, std::shared_ptr<School>>>;

  PlanMemory& memory_;
  std::mutex mutex_;
  List schools_;  // The most recently used first.
  absl::flat_hash_map<Key, List::iterator> places_;
};

}  // namespace waypost
