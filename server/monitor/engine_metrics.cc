#include "server/monitor/engine_metrics.h"

#include <ctime>
#include <map>
#include <string>
#include <vector>

#include "server/base/memory_limit.h"

namespace waypost {
namespace {

using ByLabel = std::map<std::string, double>;

const char* LabelOf(IndexState state) {
  switch (state) {
    case IndexState::kBuilding:
      return "building";
    case IndexState::kReady:
      return "ready";
    case IndexState::kOverBudget:
      return "over_budget";
    case IndexState::kStale:
      return "stale";
  }
  return "unknown";
}

// In pages, so that writes wait for the catalog only briefly.
template <typename Visit>
void ForEachGraph(const Engine& engine, Visit visit) {
  constexpr size_t kPageSize = 1000;
  for (std::string after;;) {
    const std::vector<GraphInfo> page = engine.List("", after, kPageSize);
    for (const GraphInfo& graph : page) visit(graph);
    if (page.size() < kPageSize) return;
    after = page.back().name;
  }
}

void AddProcessMetrics(Metrics& metrics) {
  metrics.AddGauges("waypost_build_info", "The server's release.", "version", [] {
    return ByLabel{{WAYPOST_VERSION, 1}};
  });
  metrics.AddGauge("process_start_time_seconds", "When the server started, since the Unix epoch.",
                   [start = std::time(nullptr)] { return start; });
  metrics.AddCounter("process_cpu_seconds_total", "Processor time used.",
                     [] { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; });
  metrics.AddGauge("process_resident_memory_bytes", "Resident memory.", ResidentMemory);
  metrics.AddGauge("waypost_memory_limit_bytes", "The limit on resident memory; 0 if none.",
                   MemoryLimit);
}

void AddGraphMetrics(const Engine& engine, Metrics& metrics) {
  metrics.AddGauges(
      "waypost_graphs", "Graphs and instances, by the state of their index.", "index", [&] {
        ByLabel counts = {
            {"building", 0}, {"ready", 0}, {"over_budget", 0}, {"stale", 0}, {"unloaded", 0}};
        ForEachGraph(engine, [&](const GraphInfo& graph) {
          ++counts[graph.graph == nullptr ? "unloaded" : LabelOf(graph.index.state)];
        });
        return counts;
      });
  metrics.AddGauge("waypost_index_bytes", "Memory held by indexes.", [&] {
    uint64_t bytes = 0;
    ForEachGraph(engine, [&](const GraphInfo& graph) { bytes += graph.index_bytes; });
    return bytes;
  });
}

}  // namespace

void AddEngineMetrics(const Engine& engine, Metrics& metrics) {
  AddProcessMetrics(metrics);
  AddGraphMetrics(engine, metrics);
  metrics.AddGauge("waypost_queue_depth", "Searches waiting or under way in the pool.",
                   [&] { return engine.pool_stats().pending; });
  metrics.AddGauge("waypost_queue_capacity", "The most searches that the pool holds.",
                   [&] { return engine.pool_stats().capacity; });
  metrics.AddCounter("waypost_queue_refused_total", "Searches refused because the pool was full.",
                     [&] { return engine.pool_stats().refused; });
  metrics.AddCounters("waypost_cache_lookups_total", "Uses of the route cache, by result.",
                      "result", [&] {
                        const CacheStats cache = engine.cache_stats();
                        return ByLabel{{"hit", cache.hits},
                                       {"suffix_hit", cache.suffix_hits},
                                       {"merged", cache.merged},
                                       {"miss", cache.misses}};
                      });
  metrics.AddGauge("waypost_cache_bytes", "Memory held by the route cache.",
                   [&] { return engine.cache_stats().bytes; });
  metrics.AddGauge("waypost_plan_agents", "Agents in plan streams.",
                   [&] { return engine.plan_stats().agents; });
  metrics.AddGauge("waypost_plan_bytes", "Memory held by plans' search state and flow fields.",
                   [&] { return engine.plan_stats().bytes; });
  metrics.AddCounter("waypost_plan_updates_total", "Updates sent to the agents of plan streams.",
                     [&] { return engine.plan_stats().updates; });
  metrics.AddCounter("waypost_plan_evictions_total", "Search state dropped to stay within budget.",
                     [&] { return engine.plan_stats().evictions; });
}

void AddStoreMetrics(const Engine& engine, Metrics& metrics) {
  const auto figure = [&engine](auto member) {
    return [&engine, member] { return static_cast<double>(engine.store_stats().*member); };
  };
  metrics.AddGauge("waypost_store_reachable", "0 while the shared database cannot be read.",
                   figure(&StoreStats::reachable));
  metrics.AddGauge("waypost_replica_lag_seconds", "How long a stored write may have been missing.",
                   [&] { return engine.lag_seconds(); });
  metrics.AddGauge("waypost_store_damaged_graphs", "Stored graphs found to be damaged.",
                   figure(&StoreStats::damaged_graphs));
  metrics.AddGauge("waypost_store_loaded_bytes", "Graphs and indexes, as the budget counts them.",
                   figure(&StoreStats::loaded_bytes));
  metrics.AddCounter("waypost_store_commits_total", "Transactions; each may hold many writes.",
                     figure(&StoreStats::commits));
  metrics.AddCounter("waypost_store_failed_writes_total", "Writes that the store failed to take.",
                     figure(&StoreStats::failed_writes));
  metrics.AddCounter("waypost_store_lost_writes_total",
                     "Times that the store was found to have lost writes.",
                     figure(&StoreStats::lost_writes));
  metrics.AddCounter("waypost_store_loads_total", "Graphs read into memory.",
                     figure(&StoreStats::loads));
  metrics.AddCounter("waypost_store_evictions_total", "Graphs dropped to stay within the budget.",
                     figure(&StoreStats::evictions));
}

}  // namespace waypost
