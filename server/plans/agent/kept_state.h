#pragma once

#include <cstdint>
#include <memory>

#include "server/planners/path_query.h"
#include "server/plans/plan_services.h"
#include "server/search/incremental/incremental_search.h"

namespace waypost {

// What one agent's searches leave for its next: a search to repair, a share in a flow field, and an
// account of the work that tells `auto` which to use. Work is counted in expansions of A*.
class KeptState {
 public:
  explicit KeptState(PlanServices& services) : services_(services), search_(services.memory) {}
  ~KeptState() { StopWaiting(); }

  // Moves on to another view.
  void Notice(const ViewChange& change, const VersionedView& after);
  void LeaveField();

  // Joins the goal's shared field, as one that waits for a route.
  void StartWaiting(const VersionedView& versioned, NodeId goal);
  void StopWaiting();
  // Null unless it waits.
  SharedFlowField* shared_field() const { return waiting_ ? shared_field_.get() : nullptr; }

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
  std::shared_ptr<SharedFlowField> shared_field_;
  bool waiting_ = false;

  // Of the fresh searches for this goal.
  uint64_t last_work_ = 0;
  uint64_t total_work_ = 0;
  // A guess at how many nodes A* would have expanded in place of the last.
  uint64_t node_by_node_ = 0;
};

}  // namespace waypost
