#include "absl/strings/str_cat.h"
#include "client/cli/command.h"
#include "client/cli/output/json.h"
#include "client/cli/output/table.h"
#include "client/cli/output/text.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

std::string DescribeAccess(const v1::Access& access) {
  return absl::StrCat(access.client(), access.read_only() ? ", read-only" : ", read-write",
                      ", for ", access.prefix(), "*");
}

void AddCounterRows(const v1::ServerInfo& server, Table& table) {
  const v1::PoolStats& pool = server.pool();
  const v1::CacheStats& cache = server.cache();
  table.Add({"Pool", absl::StrCat(FormatCount(pool.workers(), "worker", "workers"), ", ",
                                  FormatCount(pool.planners(), "planner", "planners"))});
  table.Add(
      {"Queue", absl::StrCat(FormatCount(pool.pending()), " of ", FormatCount(pool.capacity()),
                             " pending, ", FormatCount(pool.refused()), " refused")});
  table.Add({"Cache", absl::StrCat(FormatBytes(cache.bytes()), " of ",
                                   FormatBytes(cache.capacity_bytes()))});
  table.Add({"Cache use", absl::StrCat(FormatCount(cache.hits()), " whole paths, ",
                                       FormatCount(cache.suffix_hits()), " rests of paths, ",
                                       FormatCount(cache.merged()), " merged, ",
                                       FormatCount(cache.misses()), " missed")});
  const v1::PlanStats& plans = server.plans();
  table.Add({"Plans",
             absl::StrCat(FormatCount(plans.agents(), "agent", "agents"), ", ",
                          FormatBytes(plans.bytes()), " of ", FormatBytes(plans.capacity_bytes()),
                          ", ", FormatCount(plans.evictions(), "eviction", "evictions"))});
}

void AddStoreRows(const v1::StoreStats& store, Table& table) {
  table.Add({"Store", absl::StrCat(store.kind(), store.reachable() ? "" : ", OUT OF REACH",
                                   store.lag_seconds() > 0
                                       ? ", behind by " + FormatSeconds(store.lag_seconds())
                                       : "")});
  table.Add({"Stored graphs",
             absl::StrCat(FormatCount(store.graphs()), ": ", FormatCount(store.loaded_graphs()),
                          " loaded in ", FormatBytes(store.loaded_bytes()), ", ",
                          FormatCount(store.damaged_graphs()), " damaged")});
  if (store.lost_writes() > 0) table.Add({"Lost writes", "FOUND; the server's log names them"});
}

class StatusCommand final : public Command {
 public:
  Usage Declare() override {
    return {"status", "Show the server's version, counters and limits", {}, R"(Examples:
  waypost status
  waypost --server 127.0.0.1:7421 status --json)"};
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    ASSIGN_OR_RETURN(const v1::ServerInfo server, client.DescribeServer());
    if (common.json) return PrintJson(server);
    const v1::ServerLimits& limits = server.limits();
    Table table;
    table.Add({"Server", absl::StrCat(common.client.address, ", version ", server.version())});
    if (!server.access().client().empty()) table.Add({"Token", DescribeAccess(server.access())});
    // A token with a prefix is not told of the other graphs' work.
    if (server.has_pool()) AddCounterRows(server, table);
    if (server.has_store()) AddStoreRows(server.store(), table);
    table.Add({"Graph limits", absl::StrCat(FormatCount(limits.max_grid_cells()), " cells, ",
                                            FormatCount(limits.max_nodes()), " nodes, ",
                                            FormatCount(limits.max_edges()), " edges, ",
                                            FormatBytes(limits.max_upload_bytes()), " uploaded")});
    table.Add({"Query limits", absl::StrCat(FormatCount(limits.max_batch_size()), " in a batch, ",
                                            FormatCount(limits.max_goals()), " goals, ",
                                            FormatCount(limits.max_table_cells()), " table cells, ",
                                            FormatCount(limits.max_tree_nodes()), " tree nodes")});
    table.Add({"Shared limits", absl::StrCat(FormatCount(limits.max_streams()), " streams, ",
                                             FormatCount(limits.max_uploads()), " uploads, ",
                                             FormatCount(limits.max_agents()), " agents; ",
                                             limits.max_client_percent(), "% for one client")});
    const uint64_t memory = limits.max_memory_bytes();
    table.Add({"Memory limit", memory == 0 ? "none" : FormatBytes(memory)});
    table.Print();
    return absl::OkStatus();
  }
};

}  // namespace

std::unique_ptr<Command> MakeStatusCommand() { return std::make_unique<StatusCommand>(); }

}  // namespace waypost::cli
