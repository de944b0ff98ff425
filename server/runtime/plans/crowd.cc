#include "server/runtime/plans/crowd.h"

#include <algorithm>
#include <limits>

namespace waypost {
namespace {

// Fewer searches than this, done or due, say too little of those to come.
constexpr uint64_t kSmallestCrowd = 8;

// A low guess at the size of a field that reaches `start`.
uint64_t LeastFieldSize(const View& view, NodeId start, NodeId goal) {
  const auto* cells = std::get_if<GridView>(&view);
  if (cells == nullptr) return 0;
  const Grid& grid = cells->graph();
  const auto moves = static_cast<uint64_t>(MoveCount(grid.cell(start) - grid.cell(goal)));
  return std::min<uint64_t>(moves * moves, grid.open_count() / 2);
}

}  // namespace

std::optional<Crowd::Answer> Crowd::Serve(const Request& request, Clock::time_point pause_at,
                                          uint64_t& expanded) {
  const std::lock_guard lock(mutex_);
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
uint64_t Crowd::Allowance(const Request& request) const {
  if (outgrew_memory_) return 0;
  if (request.insists) return std::numeric_limits<uint64_t>::max();
  const auto waiting = static_cast<uint64_t>(waiting_.load(std::memory_order_relaxed));
  if (searches_ == 0 || searches_ + waiting < kSmallestCrowd) return 0;
  const uint64_t worth = search_work_ + waiting * (search_work_ / searches_);
  if (worth < LeastFieldSize(request.view, request.start, goal_)) return 0;
  return worth - std::min(worth, field_work_);
}

void Crowd::CountSearch(uint64_t work) {
  const std::lock_guard lock(mutex_);
  ++searches_;
  search_work_ += work;
}

std::shared_ptr<Crowd> Crowds::Find(const Key& key) {
  const std::lock_guard lock(mutex_);
  const auto found = crowds_.find(key);
  return found == crowds_.end() ? nullptr : found->second.lock();
}

std::shared_ptr<Crowd> Crowds::Join(const Scene& scene, NodeId goal) {
  const Key key{scene.id, goal};
  if (std::shared_ptr<Crowd> crowd = Find(key)) return crowd;
  const auto forget = [this, key](const Crowd* ended) {
    const std::unique_ptr<const Crowd> freed(ended);
    const std::lock_guard lock(mutex_);
    const auto found = crowds_.find(key);
    if (found != crowds_.end() && found->second.expired()) crowds_.erase(found);
  };
  std::shared_ptr<Crowd> made(new Crowd(goal, memory_), forget);
  const std::lock_guard lock(mutex_);
  std::weak_ptr<Crowd>& listed = crowds_[key];
  if (std::shared_ptr<Crowd> crowd = listed.lock()) return crowd;
  listed = made;
  return made;
}

std::shared_ptr<Crowd> Crowds::Follow(Crowd& crowd, const SceneChange& change, const Scene& after) {
  const Key key{after.id, crowd.goal_};
  if (change.sweeping || crowd.followed_into_ == after.id) return Find(key);
  const auto surviving_field = [&] {
    std::shared_ptr<FlowField> field = crowd.field_.Get();
    return field != nullptr && field->Survives(change.nodes) ? field : nullptr;
  };
  if (const std::lock_guard lock(crowd.mutex_); surviving_field() == nullptr) {
    crowd.followed_into_ = after.id;
    return Find(key);
  }
  std::shared_ptr<Crowd> next = Join(after, crowd.goal_);
  // The field moves in one step, so that no follower misses it in both crowds.
  const std::scoped_lock both(crowd.mutex_, next->mutex_);
  const std::shared_ptr<FlowField> field = surviving_field();
  if (field != nullptr && next->field_.Get() == nullptr) {
    // It will grow by the moves of the new scene, so the old one cannot keep it too.
    crowd.field_.Drop();
    next->field_.Keep(field);
  }
  crowd.followed_into_ = after.id;
  return next;
}

}  // namespace waypost
