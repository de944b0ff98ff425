#pragma once

#include <cstdint>
#include <memory>

#include "server/runtime/plans/services.h"
#include "server/runtime/query.h"
#include "server/search/incremental_search.h"

namespace waypost {

// What one agent's searches leave for its next: a search to repair, a place in a crowd, and an
// account of the work that tells `auto` which to use. Work is counted in expansions of A*.
class KeptState {
 public:
  explicit KeptState(PlanServices& services) : services_(services), search_(services.memory) {}
  ~KeptState() { StopWaiting(); }

  // Moves on to another scene.
  void Notice(const SceneChange& change, const Scene& after);
  void LeaveCrowd();

  // Joins the goal's crowd, as one that waits for a route.
  void StartWaiting(const Scene& scene, NodeId goal);
  void StopWaiting();
  // Null unless it waits.
  Crowd* crowd() const { return waiting_ ? crowd_.get() : nullptr; }

  PlanMemory::Slot<IncrementalSearch>& search() { return search_; }

  void CountFreshSearch(PlannerKind planner, uint64_t expanded);
  // How many expansions `auto` may give to a repair, or to starting a search that can be repaired,
  // before a fresh search would have been the better choice.
  uint64_t RepairAllowance() const;
  // Drops the search, which has to earn its place again.
  void GiveUpRepairs();

 private:
  PlanServices& services_;
  PlanMemory::Slot<IncrementalSearch> search_;
  std::shared_ptr<Crowd> crowd_;
  bool waiting_ = false;

  // Of the fresh searches for this goal.
  uint64_t last_work_ = 0;
  uint64_t total_work_ = 0;
  // A guess at how many nodes A* would have expanded in place of the last.
  uint64_t node_by_node_ = 0;
};

}  // namespace waypost
