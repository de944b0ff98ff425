#pragma once

#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "server/graph/view.h"

namespace waypost {

// What a planner looked at, by the ids that callers know.
struct SearchTrace {
  struct Lesson {
    uint64_t node = 0;
    double cost = 0;
  };

  std::vector<uint64_t> expanded_nodes;
  std::vector<Lesson> lessons;
  bool truncated = false;
};

// Gathers a SearchTrace from the searches that run on a thread while it has a Scope there. So a
// planner needs no parameter for it, and pays one predictable branch when nobody is looking.
class Tracer {
 public:
  class Scope {
   public:
    // Null turns tracing off.
    explicit Scope(Tracer* tracer) : outer_(std::exchange(current_, tracer)) {}
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope() { current_ = outer_; }

   private:
    Tracer* outer_;
  };

  // Keeps up to `room` nodes, and as many lessons. The view must outlive it.
  Tracer(const View& view, size_t room) : view_(view), room_(room) {}

  // Null for no room.
  static std::unique_ptr<Tracer> IfAsked(const View& view, size_t room) {
    return room == 0 ? nullptr : std::make_unique<Tracer>(view, room);
  }

  // Null if nobody is looking.
  static Tracer* current() { return current_; }

  void AddNode(NodeId node);
  void AddLesson(NodeId node, double cost);
  std::shared_ptr<const SearchTrace> Copy() const { return std::make_shared<SearchTrace>(trace_); }

 private:
  template <typename Item>
  bool HasRoomIn(const std::vector<Item>& items);
  uint64_t IdOf(NodeId node) const;

  static inline constinit thread_local Tracer* current_ = nullptr;

  const View& view_;
  size_t room_;
  absl::flat_hash_set<uint64_t> seen_;
  SearchTrace trace_;
};

inline void TraceExpansion(NodeId node) {
  if (Tracer* tracer = Tracer::current()) [[unlikely]]
    tracer->AddNode(node);
}

}  // namespace waypost
