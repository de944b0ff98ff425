#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/nav/graph.h"
#include "server/runtime/caller.h"
#include "server/runtime/engine_options.h"
#include "server/runtime/graph_name.h"
#include "server/runtime/query.h"
#include "server/runtime/reports.h"

namespace waypost {

// The whole service, without the network: named graphs, their indexes, the planner pool and the
// plan cache. Thread-safe.
class Engine {
 public:
  explicit Engine(EngineOptions options = {});
  // Fails the searches under way with UNAVAILABLE, and waits for its threads.
  ~Engine();

  // Creates or replaces a graph, and starts to index it. An expected version of 0 means "absent".
  absl::StatusOr<GraphInfo> Put(const std::string& name, Graph graph,
                                std::optional<uint64_t> expected_version = {});
  absl::Status Delete(const std::string& name, std::optional<uint64_t> expected_version = {});
  absl::StatusOr<GraphInfo> Describe(const std::string& name) const;
  // Up to `limit` graphs whose names start with `prefix` and sort after `after`.
  std::vector<GraphInfo> List(const std::string& prefix, const std::string& after,
                              size_t limit) const;

  // These block until the index is done, `keep_waiting` fails, or the graph is replaced (ABORTED).
  using KeepWaiting = std::function<absl::Status()>;
  absl::StatusOr<IndexInfo> BuildHierarchy(const std::string& name, const Agent& agent = {},
                                           const KeepWaiting& keep_waiting = {});
  absl::StatusOr<IndexInfo> BuildLandmarks(const std::string& name,
                                           const KeepWaiting& keep_waiting = {});

  // Answers on the calling thread if that takes no longer than until `inline_until`, and otherwise
  // in the pool. The queries of a batch share one such time, so that it stalls nobody.
  void FindPath(PathQuery query, const Caller& caller, Clock::time_point inline_until,
                Done<PathReply> done);
  void GetCostTree(CostTreeQuery query, const Caller& caller, Done<CostTreeReply> done);
  void GetCostTable(CostTableQuery query, const Caller& caller, Done<CostTableReply> done);

  const EngineOptions& options() const;
  CacheStats cache_stats() const;
  PoolStats pool_stats() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace waypost
