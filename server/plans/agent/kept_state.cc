#include "server/plans/agent/kept_state.h"

#include <utility>

namespace waypost {
namespace {

// Work is estimated and not timed, so that the same events lead to the same choices.
struct Rates {
  uint64_t work_per_search;
  uint64_t work_per_expansion;
  // About how many times as fast as A* the planner is on a long path.
  uint64_t speed;
};

Rates RatesOf(PlannerKind planner) {
  if (planner == PlannerKind::kHierarchical) return {100, 1, 200};
  if (planner == PlannerKind::kJps) return {20, 4, 25};
  return {10, 1, 1};
}

constexpr uint64_t kWorkPerRepairedNode = 2;

}  // namespace

void KeptState::Notice(const ViewChange& change, const VersionedView& after) {
  StopWaiting();
  if (shared_field_ != nullptr)
    shared_field_ = services_.shared_fields.Follow(*shared_field_, change, after);

  const std::shared_ptr<IncrementalSearch> search = search_.Get();
  if (search == nullptr) return;
  if (change.sweeping || change.nodes.size() > 4 * search->size()) return search_.Drop();
  const size_t bytes = search->bytes();
  search->Notice(after.view, change.nodes, change.delta.nodes_changed);
  if (search->bytes() != bytes) search_.Keep(search);
}

void KeptState::LeaveField() {
  StopWaiting();
  shared_field_ = nullptr;
}

void KeptState::StartWaiting(const VersionedView& versioned, NodeId goal) {
  if (shared_field_ == nullptr) shared_field_ = services_.shared_fields.Join(versioned, goal);
  if (!std::exchange(waiting_, true)) shared_field_->CountWaiting(1);
}

void KeptState::StopWaiting() {
  if (std::exchange(waiting_, false)) shared_field_->CountWaiting(-1);
}

void KeptState::CountFreshSearch(PlannerKind planner, uint64_t expanded) {
  const Rates rates = RatesOf(planner);
  last_work_ = rates.work_per_search + rates.work_per_expansion * expanded;
  total_work_ += last_work_;
  node_by_node_ = last_work_ * rates.speed;
  if (waiting_) shared_field_->CountSearch(last_work_);
}

// A search to repair is started once fresh searches have cost as much as that should. The first
// search of the other direction can be much the larger, so it is given some slack.
uint64_t KeptState::RepairAllowance() const {
  constexpr uint64_t kSlack = 4;
  if (search_.Get() != nullptr) return last_work_ / kWorkPerRepairedNode;
  const uint64_t paid_for = total_work_ / kWorkPerRepairedNode;
  return paid_for >= node_by_node_ ? kSlack * paid_for : 0;
}

void KeptState::GiveUpRepairs() {
  search_.Drop();
  total_work_ = 0;
}

}  // namespace waypost
