#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "server/index/hierarchy_factory.h"
#include "server/runtime/idempotency_log.h"
#include "server/runtime/shelf.h"

namespace waypost {

// What all versions of a graph have in common, from its upload or fork until it is replaced or
// deleted. Its first version is step 1, and each edit is one more. Thread-safe.
class Line {
 public:
  struct Parentage {
    std::string name;
    uint64_t version = 0;
    double expire_after_idle_seconds = 0;
  };

  // For an upload. It keeps the shelf of the default agent, and up to `max_agents` others.
  Line(std::string name, uint32_t max_agents);
  // For an instance.
  Line(std::string name, const std::shared_ptr<Line>& parent, Parentage parentage);

  const std::string& name() const { return name_; }
  bool is_instance() const { return root_ != nullptr; }
  const Parentage& parentage() const { return parentage_; }
  // The line of the upload that an instance comes from.
  const std::shared_ptr<Line>& root() const { return root_; }

  uint64_t version(uint64_t step) const { return first_version_ + step - 1; }
  // For the catalog, before it shares the line.
  void set_first_version(uint64_t version) { first_version_ = version; }

  const std::shared_ptr<Shelf>& default_shelf() const { return default_shelf_; }
  // `agent` is simplified. The shelf used least recently makes way for a new one.
  std::shared_ptr<Shelf> ShelfOf(const Agent& agent);
  // All but the landmarks'.
  std::vector<std::shared_ptr<Shelf>> shelves() const;
  // Landmarks serve every agent, so they have a shelf of their own, made on first use.
  std::shared_ptr<Shelf> LandmarkShelf();
  bool has_landmark_shelf() const {
    return has_landmark_shelf_ || (is_instance() && root_->has_landmark_shelf());
  }
  HierarchyFactory& hierarchy_factory() { return *hierarchy_factory_; }

  // Held through an edit. It guards the log.
  std::mutex& edit_mutex() { return edit_mutex_; }
  IdempotencyLog& edit_log() { return edit_log_; }

  // These two put off expiry: once, and for as long as what Hold gives lives.
  void Touch() {
    if (!touched_.load(std::memory_order_relaxed)) touched_.store(true, std::memory_order_relaxed);
  }
  // Null once the line has been let go.
  std::shared_ptr<void> Hold();
  bool held() const;
  // Fails if it is held. Otherwise nobody can hold it until TakeBack, so it may leave memory.
  bool LetGo();
  void TakeBack();
  // Whether it has been touched or held since the last call.
  bool TakeUse() { return touched_.exchange(held(), std::memory_order_relaxed); }
  // For one thread to call now and then.
  bool HasExpired(Clock::time_point now);

  // Stops the building of its indexes. Queries under way go on.
  void Retire();

 private:
  std::shared_ptr<Shelf> NewShelf(const Agent& agent, std::shared_ptr<Shelf> origin) const;

  const std::string name_;
  const std::shared_ptr<Line> root_;
  const Parentage parentage_;
  const uint64_t upload_id_;
  const uint32_t max_agents_;
  std::atomic<uint64_t> first_version_ = 0;
  const std::shared_ptr<HierarchyFactory> hierarchy_factory_;

  mutable std::mutex mutex_;
  bool retired_ = false;
  std::shared_ptr<Shelf> default_shelf_;
  std::vector<std::shared_ptr<Shelf>> shelves_;  // The most recently used first.
  std::shared_ptr<Shelf> landmark_shelf_;
  std::atomic<bool> has_landmark_shelf_ = false;
  std::weak_ptr<void> hold_;
  bool let_go_ = false;

  std::mutex edit_mutex_;
  IdempotencyLog edit_log_;
  std::atomic<bool> touched_ = true;
  Clock::time_point idle_since_;
};

}  // namespace waypost
