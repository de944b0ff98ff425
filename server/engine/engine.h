#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "server/catalog/graph_name.h"
#include "server/catalog/reports.h"
#include "server/catalog/writes.h"
#include "server/engine/engine_options.h"
#include "server/graph/graph.h"
#include "server/planners/path_query.h"
#include "server/plans/plan_session.h"
#include "server/pool/caller.h"
#include "server/queries/component_map.h"
#include "server/queries/cost_queries.h"
#include "server/queries/route_cache.h"
#include "server/queries/routes/route_query.h"
#include "server/queries/spatial_query.h"
#include "server/queries/steering/steer_query.h"

namespace waypost {

namespace store {
class Store;
}  // namespace store
class CopyReceiver;
class PortalTable;
class Snapshot;
struct GraphCopy;
struct PullRequest;

// The whole service, without the network: named graphs, their indexes, the planner pool and the
// route cache. Thread-safe.
class Engine {
 public:
  explicit Engine(EngineOptions options = {});
  // Fails the searches under way with UNAVAILABLE, and waits for its threads.
  ~Engine();

  // Takes the store's graphs, and from then on stores each write before it returns or is seen. Call
  // it before anything else, or not at all.
  absl::Status Attach(std::shared_ptr<store::Store> store);
  // Backups need a store. Restore gives the number of graphs.
  absl::StatusOr<BackupReport> BackUp(const std::function<absl::Status(std::string_view)>& sink);
  absl::StatusOr<uint64_t> Restore(std::string_view backup, bool replace);

  // Creates or replaces a graph, and starts to index it. An expected version of 0 means "absent".
  absl::StatusOr<GraphInfo> Put(const std::string& name, Graph graph,
                                std::optional<uint64_t> expected_version = {});
  // Changes some tiles of a navmesh, and keeps its edits.
  absl::StatusOr<GraphInfo> Update(const std::string& name, const GraphUpdate& update,
                                   std::optional<uint64_t> expected_version = {});
  // Moves an instance onto its parent's version, and keeps its own edits.
  absl::StatusOr<GraphInfo> Rebase(const std::string& name,
                                   std::optional<uint64_t> expected_version = {});
  absl::Status Delete(const std::string& name, std::optional<uint64_t> expected_version = {},
                      uint64_t* last_version = nullptr);
  absl::StatusOr<EditReport> Edit(const EditRequest& request);
  absl::StatusOr<GraphInfo> Fork(const ForkRequest& request);
  // Tells `listener` of each graph whose name starts with `prefix`, before it returns, and then of
  // each change to one, until what it gives is dropped; that must not outlive the engine.
  [[nodiscard]] std::shared_ptr<void> Watch(std::string prefix, GraphListener listener);
  absl::StatusOr<GraphInfo> Describe(const std::string& name) const;
  // Blocks until this server has what others have stored so far, or cannot get it.
  void CatchUp();
  // Up to `limit` graphs whose names start with `prefix` and sort after `after`.
  std::vector<GraphInfo> List(const std::string& prefix, const std::string& after,
                              size_t limit) const;

  // A build blocks until the index is done, `keep_waiting` fails, or the graph is replaced
  // (ABORTED).
  using KeepWaiting = std::function<absl::Status()>;
  absl::StatusOr<IndexInfo> BuildHierarchy(const std::string& name, const Agent& agent = {},
                                           const KeepWaiting& keep_waiting = {});
  // From then on it is built anew whenever edits pause.
  absl::StatusOr<IndexInfo> BuildAnyAngle(const std::string& name, const Agent& agent = {},
                                          const KeepWaiting& keep_waiting = {});
  absl::StatusOr<IndexInfo> BuildLandmarks(const std::string& name,
                                           const KeepWaiting& keep_waiting = {});

  // It takes a pass over the graph.
  absl::StatusOr<ComponentMap> GetComponents(const std::string& name, const Agent& agent,
                                             uint64_t min_version = 0) const;

  // A path, spatial query or step of a crowd is answered on the calling thread if that ends by
  // `inline_until`, and otherwise in the pool. The queries of a batch share one such time, so that
  // it stalls nobody.
  void FindPath(PathQuery query, const Caller& caller, Clock::time_point inline_until,
                Done<PathReply> done);
  void QuerySpace(SpatialQuery query, const Caller& caller, Clock::time_point inline_until,
                  Done<SpatialReply> done);
  void Steer(SteerQuery query, const Caller& caller, Clock::time_point inline_until,
             Done<SteerReply> done);

  void GetCostTree(CostTreeQuery query, const Caller& caller, Done<CostTreeReply> done);
  void GetCostTable(CostTableQuery query, const Caller& caller, Done<CostTableReply> done);

  // As PortalTable::Put, once it has found both ends on their graphs.
  absl::StatusOr<uint64_t> PutPortal(const std::string& name, Portal portal,
                                     std::string_view prefix = "");
  PortalTable& portals();
  // Blocks, and sees all that other servers have stored so far.
  absl::StatusOr<RouteReply> FindRoute(const RouteQuery& query, const Caller& caller = {},
                                       const KeepWaiting& keep_waiting = {});

  // For the server of a mirror, as CopyOf. It blocks.
  absl::StatusOr<GraphCopy> Pull(const PullRequest& request, std::string_view prefix = "");
  // For the mirror.
  CopyReceiver& copies();
  // The version in memory, for a caller that asks its own small questions of it.
  absl::StatusOr<std::shared_ptr<Snapshot>> Current(const std::string& name) const;

  // `on_news` is called, on any thread, when the session has gained something to take or has become
  // settled. It must not block, nor call the session.
  std::unique_ptr<PlanSession> OpenPlans(uint64_t share, std::function<void()> on_news);

  const EngineOptions& options() const;
  CacheStats cache_stats() const;
  PoolStats pool_stats() const;
  // As PlannerPool::Stall.
  Clock::duration pool_stall() const;
  PlanStats plan_stats() const;
  // It takes a pass over the graphs.
  StoreStats store_stats() const;
  // As in StoreStats, without that pass.
  double lag_seconds() const;
  // Whether other servers may share the graphs.
  bool replicated() const;

 private:
  class GraphsOfRoute;
  struct Writers;
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace waypost
