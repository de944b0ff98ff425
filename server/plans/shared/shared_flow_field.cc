#include "server/plans/shared/shared_flow_field.h"

#include <algorithm>
#include <limits>

namespace waypost {
namespace {

// Fewer searches than this, done or due, say too little of those to come.
constexpr uint64_t kFewestAgents = 8;

// A low guess at the size of a field that reaches `start`.
uint64_t LeastFieldSize(const View& view, NodeId start, NodeId goal) {
  return std::visit(
      [&]<typename AnyView>(const AnyView& kind) -> uint64_t {
        if constexpr (OfCells<AnyView>) {
          const auto& cells = kind.graph();
          const auto moves = static_cast<uint64_t>(MoveCount(cells.cell(start) - cells.cell(goal)));
          return std::min<uint64_t>(moves * moves, cells.open_count() / 2);
        }
        return 0;
      },
      view);
}

}  // namespace

std::optional<SharedFlowField::Answer> SharedFlowField::Serve(const Request& request,
                                                              Clock::time_point pause_at,
                                                              uint64_t& expanded) {
  const MutexLock lock(mutex_);
  std::shared_ptr<FlowField> field = field_.Get();
  const bool covered = field != nullptr && field->Covers(request.start);
  const SearchLimits limits{request.max_cost, covered ? 0 : Allowance(request)};
  if (!covered && limits.max_expansions == 0) return std::nullopt;
  if (field == nullptr) field = std::make_shared<FlowField>(request.view, goal_);

  // Out of its slot while it grows, so that running out of memory leaves nothing half done there.
  if (!covered) field_.Drop();
  uint64_t grown = 0;
  Answer answer;
  answer.status = field->Reach(request.view, request.start, limits, pause_at, grown);
  expanded += grown;
  field_work_ += grown;
  if (!field_.Keep(field)) outgrew_memory_ = true;

  if (answer.status == SearchStatus::kFound) {
    answer.route = field->Trace(request.view, request.start);
  } else if (answer.status == SearchStatus::kPaused) {
    answer.pin = std::move(field);
  } else if (!covered && grown == limits.max_expansions) {
    return std::nullopt;
  }
  return answer;
}

// The field may cost as much as separate searches have, and would for the agents that wait. So
// where it turns out to be of no use it has at most doubled the work.
uint64_t SharedFlowField::Allowance(const Request& request) const {
  if (outgrew_memory_) return 0;
  if (request.insists) return std::numeric_limits<uint64_t>::max();
  const auto waiting = static_cast<uint64_t>(waiting_.load(std::memory_order_relaxed));
  if (searches_ == 0 || searches_ + waiting < kFewestAgents) return 0;
  const uint64_t worth = search_work_ + waiting * (search_work_ / searches_);
  if (worth < LeastFieldSize(request.view, request.start, goal_)) return 0;
  return worth - std::min(worth, field_work_);
}

std::shared_ptr<FlowField> SharedFlowField::FieldThatSurvives(const ViewChange& change) const {
  std::shared_ptr<FlowField> field = field_.Get();
  return field != nullptr && field->Survives(change.nodes) ? field : nullptr;
}

void SharedFlowField::CountSearch(uint64_t work) {
  const MutexLock lock(mutex_);
  ++searches_;
  search_work_ += work;
}

std::shared_ptr<SharedFlowField> SharedFlowFields::Find(const Key& key) {
  const MutexLock lock(mutex_);
  const auto found = fields_.find(key);
  return found == fields_.end() ? nullptr : found->second.lock();
}

std::shared_ptr<SharedFlowField> SharedFlowFields::Join(const VersionedView& versioned,
                                                        NodeId goal) {
  const Key key{versioned.id, goal};
  if (std::shared_ptr<SharedFlowField> shared_field = Find(key)) return shared_field;
  const auto forget = [this, key](const SharedFlowField* ended) {
    const std::unique_ptr<const SharedFlowField> freed(ended);
    const MutexLock lock(mutex_);
    const auto found = fields_.find(key);
    if (found != fields_.end() && found->second.expired()) fields_.erase(found);
  };
  std::shared_ptr<SharedFlowField> made(new SharedFlowField(goal, memory_), forget);
  const MutexLock lock(mutex_);
  std::weak_ptr<SharedFlowField>& listed = fields_[key];
  if (std::shared_ptr<SharedFlowField> shared_field = listed.lock()) return shared_field;
  listed = made;
  return made;
}

std::shared_ptr<SharedFlowField> SharedFlowFields::Follow(SharedFlowField& shared_field,
                                                          const ViewChange& change,
                                                          const VersionedView& after) {
  const Key key{after.id, shared_field.goal_};
  if (change.sweeping || shared_field.followed_into_ == after.id) return Find(key);

  if (const MutexLock lock(shared_field.mutex_);
      shared_field.FieldThatSurvives(change) == nullptr) {
    shared_field.followed_into_ = after.id;
    return Find(key);
  }
  std::shared_ptr<SharedFlowField> next = Join(after, shared_field.goal_);
  // The field moves in one step, so that no follower misses it on both sides.
  // Fields may follow in both directions, so they are locked in the order of their addresses.
  const bool ascending = std::less()(&shared_field, next.get());
  const MutexLock first(*(ascending ? &shared_field.mutex_ : &next->mutex_));
  const MutexLock second(*(ascending ? &next->mutex_ : &shared_field.mutex_));
  shared_field.mutex_.AssumeHeld();
  next->mutex_.AssumeHeld();
  const std::shared_ptr<FlowField> field = shared_field.FieldThatSurvives(change);
  if (field != nullptr && next->field_.Get() == nullptr) {
    // It will grow by the moves of the new view, so the old one cannot keep it too.
    shared_field.field_.Drop();
    next->field_.Keep(field);
  }
  shared_field.followed_into_ = after.id;
  return next;
}

}  // namespace waypost
