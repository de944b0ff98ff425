#include "absl/strings/str_cat.h"
#include "client/cli/command.h"
#include "client/cli/json.h"
#include "client/cli/table.h"
#include "client/cli/text.h"
#include "client/sdk/status_macros.h"

namespace waypost::cli {
namespace {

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
    const v1::PoolStats& pool = server.pool();
    const v1::CacheStats& cache = server.cache();
    const v1::ServerLimits& limits = server.limits();
    Table table;
    table.Add({"Server", absl::StrCat(common.client.address, ", version ", server.version())});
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
    table.Add({"Graph limits", absl::StrCat(FormatCount(limits.max_grid_cells()), " cells, ",
                                            FormatCount(limits.max_nodes()), " nodes, ",
                                            FormatCount(limits.max_edges()), " edges, ",
                                            FormatBytes(limits.max_upload_bytes()), " uploaded")});
    table.Add({"Query limits", absl::StrCat(FormatCount(limits.max_batch_size()), " in a batch, ",
                                            FormatCount(limits.max_goals()), " goals, ",
                                            FormatCount(limits.max_table_cells()), " table cells, ",
                                            FormatCount(limits.max_tree_nodes()), " tree nodes")});
    table.Print();
    return absl::OkStatus();
  }
};

}  // namespace

std::unique_ptr<Command> MakeStatusCommand() { return std::make_unique<StatusCommand>(); }

}  // namespace waypost::cli
