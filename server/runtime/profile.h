#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>

#include "server/index/components.h"
#include "server/index/hierarchy.h"
#include "server/nav/agent.h"
#include "server/nav/view.h"
#include "server/runtime/index_slot.h"

namespace waypost {

// What is derived from one version of a graph for one kind of agent. Thread-safe.
class Profile {
 public:
  // `agent` is simplified.
  Profile(std::shared_ptr<const Graph> graph, Agent agent)
      : graph_(std::move(graph)), agent_(std::move(agent)) {
    static std::atomic<uint64_t> count = 0;
    id_ = ++count;
  }

  // No other profile in this process has the same one.
  uint64_t id() const { return id_; }
  const Agent& agent() const { return agent_; }

  // The first call of either of these takes a pass over the graph.
  const View& view() const { return Derive().view; }
  const Components& components() const { return Derive().components; }
  bool has_view() const { return has_view_.load(std::memory_order_acquire); }

  IndexSlot<Hierarchy>& hierarchy() { return hierarchy_; }
  // Counts a query that a hierarchy would have served, and gives the count.
  uint64_t CountMiss() { return ++misses_; }
  // Set once no new query will use this profile.
  std::atomic<bool>& retired() { return retired_; }

  size_t bytes() const {
    if (!has_view()) return 0;
    return std::visit([](const auto& kind) { return kind.bytes(); }, view()) +
           components().bytes() + hierarchy_.info().bytes;
  }

 private:
  struct Derived {
    Derived(const Graph& graph, const Agent& agent)
        : view(MakeView(graph, agent)), components(view) {}
    View view;
    Components components;
  };

  const Derived& Derive() const {
    if (!has_view()) {
      std::call_once(once_, [this] {
        derived_ = std::make_unique<Derived>(*graph_, agent_);
        has_view_.store(true, std::memory_order_release);
      });
    }
    return *derived_;
  }

  std::shared_ptr<const Graph> graph_;
  Agent agent_;
  uint64_t id_ = 0;
  mutable std::once_flag once_;
  mutable std::atomic<bool> has_view_ = false;
  mutable std::unique_ptr<const Derived> derived_;
  IndexSlot<Hierarchy> hierarchy_;
  std::atomic<uint64_t> misses_ = 0;
  std::atomic<bool> retired_ = false;
};

}  // namespace waypost
