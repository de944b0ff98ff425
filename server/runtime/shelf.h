#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>

#include "absl/functional/function_ref.h"
#include "server/runtime/scene.h"
#include "server/runtime/stock.h"
#include "server/runtime/toolbox/cluster_stock.h"
#include "server/search/search_limits.h"

namespace waypost {

// What outlasts an edit for one kind of agent on one line: the latest scene, from which the next is
// derived, and the latest indexes. An instance's shelf uses those of its origin, the upload's shelf
// for the same agent, until it has its own. Thread-safe.
class Shelf {
 public:
  struct Latest {
    std::shared_ptr<const Scene> scene;
    uint64_t step = 0;
  };
  // The indexer's, and guarded by its lock.
  struct Schedule {
    bool busy = false;
    bool again = false;
    // Someone waits for it, so it is built even if instances have used up their budget.
    bool awaited = false;
    Clock::time_point not_before;
  };
  // What tells when work on its indexes pays.
  struct Demand {
    std::atomic<uint32_t> edits_since_query = 0;
    std::atomic<uint32_t> queries_without_index = 0;
    std::atomic<uint64_t> nanos_lost_to_staleness = 0;
    // Rises when a stale hierarchy answers, and falls when it cannot.
    std::atomic<int32_t> stale_credit = 64;
  };

  // `agent` is simplified. `origin` may be null.
  Shelf(Agent agent, uint64_t upload_id, std::shared_ptr<Shelf> origin)
      : agent_(std::move(agent)), upload_id_(upload_id), origin_(std::move(origin)) {}

  uint64_t id() const { return id_; }
  const Agent& agent() const { return agent_; }
  const std::shared_ptr<Shelf>& origin() const { return origin_; }

  // The scene of the graph at some step of the line, where 0 is "none of its own". The first on a
  // shelf and its origin takes a pass over the graph.
  std::shared_ptr<const Scene> SceneOf(const std::shared_ptr<const Graph>& graph, uint64_t step);
  // Keeps a scene of this agent, unless it has one of a later step.
  void Offer(const std::shared_ptr<const Scene>& scene, uint64_t step);
  Latest latest() const;

  std::shared_ptr<const Stock> stock() const;
  bool has_own_stock() const;
  // Replaces the stock by a copy that `change` has worked on.
  void Restock(absl::FunctionRef<void(Stock&)> change);

  ClusterStock& clusters() { return clusters_; }
  Schedule& schedule() { return schedule_; }
  Demand& demand() { return demand_; }
  // Set once no new query will use it.
  std::atomic<bool>& retired() { return retired_; }

 private:
  std::shared_ptr<const Scene> FirstScene(const std::shared_ptr<const Graph>& graph, uint64_t step);

  const uint64_t id_ = NextId();
  const Agent agent_;
  const uint64_t upload_id_;
  const std::shared_ptr<Shelf> origin_;
  std::mutex first_scene_mutex_;
  mutable std::mutex mutex_;
  Latest latest_;
  std::shared_ptr<const Stock> stock_;
  ClusterStock clusters_;
  Schedule schedule_;
  Demand demand_;
  std::atomic<bool> retired_ = false;
};

}  // namespace waypost
