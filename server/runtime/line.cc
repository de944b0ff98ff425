#include "server/runtime/line.h"

#include <algorithm>
#include <utility>

namespace waypost {

Line::Line(std::string name, uint32_t max_agents)
    : name_(std::move(name)),
      upload_id_(NextId()),
      max_agents_(std::max(max_agents, 1U)),
      hierarchy_factory_(std::make_shared<HierarchyFactory>()),
      default_shelf_(NewShelf({}, nullptr)) {}

Line::Line(std::string name, const std::shared_ptr<Line>& parent, Parentage parentage)
    : name_(std::move(name)),
      root_(parent->is_instance() ? parent->root_ : parent),
      parentage_(std::move(parentage)),
      upload_id_(parent->upload_id_),
      max_agents_(parent->max_agents_),
      hierarchy_factory_(parent->hierarchy_factory_),
      default_shelf_(NewShelf({}, root_->default_shelf_)) {
  if (!parent->is_instance()) return;
  for (const std::shared_ptr<Shelf>& theirs : parent->shelves()) {
    if (!theirs->has_own_stock()) continue;
    ShelfOf(theirs->agent())->Restock([inherited = theirs->stock()](Stock& stock) {
      stock = *inherited;
      stock.components.step = stock.hierarchy.step = 0;
    });
  }
}

std::shared_ptr<Shelf> Line::NewShelf(const Agent& agent, std::shared_ptr<Shelf> origin) const {
  auto shelf = std::make_shared<Shelf>(agent, upload_id_, std::move(origin));
  shelf->retired() = retired_;
  return shelf;
}

std::shared_ptr<Shelf> Line::ShelfOf(const Agent& agent) {
  if (agent == Agent()) return default_shelf_;
  std::shared_ptr<Shelf> evicted;  // Freed after the lock is let go.
  const std::lock_guard lock(mutex_);
  auto found = std::ranges::find(shelves_, agent, &Shelf::agent);
  if (found == shelves_.end()) {
    if (shelves_.size() == max_agents_) {
      evicted = std::move(shelves_.back());
      evicted->retired() = true;
      shelves_.pop_back();
    }
    found = shelves_.insert(shelves_.end(),
                            NewShelf(agent, is_instance() ? root_->ShelfOf(agent) : nullptr));
  }
  std::rotate(shelves_.begin(), found, found + 1);
  return shelves_.front();
}

std::vector<std::shared_ptr<Shelf>> Line::shelves() const {
  std::vector<std::shared_ptr<Shelf>> all{default_shelf_};
  const std::lock_guard lock(mutex_);
  all.insert(all.end(), shelves_.begin(), shelves_.end());
  return all;
}

std::shared_ptr<Shelf> Line::LandmarkShelf() {
  const std::lock_guard lock(mutex_);
  if (landmark_shelf_ == nullptr) {
    landmark_shelf_ = NewShelf(AbleAgent(), is_instance() ? root_->LandmarkShelf() : nullptr);
    has_landmark_shelf_ = true;
  }
  return landmark_shelf_;
}

std::shared_ptr<void> Line::Hold() {
  Touch();
  const std::lock_guard lock(mutex_);
  if (let_go_) return nullptr;
  std::shared_ptr<void> hold = hold_.lock();
  if (hold == nullptr) hold_ = hold = std::make_shared<char>();
  return hold;
}

bool Line::held() const {
  const std::lock_guard lock(mutex_);
  return !hold_.expired();
}

bool Line::LetGo() {
  const std::lock_guard lock(mutex_);
  return let_go_ = hold_.expired();
}

void Line::TakeBack() {
  const std::lock_guard lock(mutex_);
  let_go_ = false;
}

bool Line::HasExpired(Clock::time_point now) {
  if (parentage_.expire_after_idle_seconds == 0) return false;
  const std::lock_guard lock(mutex_);
  // A hold counts as a touch at the next call too, since it may end just before that.
  if (touched_.exchange(!hold_.expired(), std::memory_order_relaxed)) idle_since_ = now;
  return std::chrono::duration<double>(now - idle_since_).count() >=
         parentage_.expire_after_idle_seconds;
}

void Line::Retire() {
  const std::lock_guard lock(mutex_);
  retired_ = true;
  default_shelf_->retired() = true;
  for (const auto& shelf : shelves_) shelf->retired() = true;
  if (landmark_shelf_ != nullptr) landmark_shelf_->retired() = true;
}

}  // namespace waypost
