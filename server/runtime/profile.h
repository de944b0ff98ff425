#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>

#include "server/runtime/shelf.h"

namespace waypost {

// One version of a graph for one kind of agent: its scene, made on first use, and what the latest
// indexes can do for it. Thread-safe.
class Profile {
 public:
  Profile(std::shared_ptr<const Graph> graph, uint64_t step, std::shared_ptr<Shelf> shelf)
      : graph_(std::move(graph)), step_(step), shelf_(std::move(shelf)) {}

  // The profile of a graph that one query has made from this one's. It leaves no trace on the
  // shelf.
  std::shared_ptr<Profile> ForOneQuery(Graph graph) const;
  bool for_one_query() const { return step_ == 0; }

  const Agent& agent() const { return shelf_->agent(); }
  const std::shared_ptr<Shelf>& shelf() const { return shelf_; }

  // Until has_view(), these three may take a pass over the graph.
  const std::shared_ptr<const Scene>& scene() const;
  const View& view() const { return scene()->view; }
  Indexes indexes() const;
  // Exact for this version. The first call takes a pass over the graph.
  const Components& components() const;

  bool has_view() const { return has_view_.load(std::memory_order_acquire); }

 private:
  const std::shared_ptr<const Graph> graph_;
  const uint64_t step_;
  const std::shared_ptr<Shelf> shelf_;
  mutable std::mutex mutex_;
  mutable std::atomic<bool> has_view_ = false;
  mutable std::shared_ptr<const Scene> scene_;
  mutable std::once_flag labelled_;
  mutable std::unique_ptr<const Components> components_;
  // It does not hold the stock, or idle instances would keep old indexes alive.
  mutable std::shared_ptr<const Indexes::Fit> fit_;
};

}  // namespace waypost
