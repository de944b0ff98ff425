#include <chrono>
#include <iostream>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/command.h"
#include "client/cli/input/slow_log.h"
#include "client/cli/options/values.h"
#include "client/cli/output/json.h"
#include "client/cli/output/table.h"
#include "client/cli/output/text.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

template <typename Reply>
void NoteResult(const absl::StatusOr<Reply>& reply, v1::SlowQuery& entry) {
  if (!reply.ok()) {
    entry.mutable_error()->set_code(static_cast<int>(reply.status().code()));
    entry.mutable_error()->set_message(std::string(reply.status().message()));
    return;
  }
  entry.set_outcome(v1::OUTCOME_FOUND);
  if constexpr (requires { reply->outcome(); }) entry.set_outcome(reply->outcome());
  if constexpr (requires { reply->planner(); }) entry.set_planner(reply->planner());
  if constexpr (requires { reply->graph_version(); })
    entry.set_graph_version(reply->graph_version());
  *entry.mutable_stats() = reply->stats();
}

// Asks an entry's query, and returns the entry that the server would log for it now.
v1::SlowQuery AskAgain(Client& client, const v1::SlowQuery& logged) {
  const auto start = std::chrono::steady_clock::now();
  v1::SlowQuery now;
  if (logged.has_path()) {
    // The first run may have left its path in the cache.
    (*now.mutable_path() = logged.path()).set_no_cache(true);
    NoteResult(client.FindPath(now.path()), now);
  } else if (logged.has_spatial()) {
    NoteResult(client.QuerySpace(*now.mutable_spatial() = logged.spatial()), now);
  } else if (logged.has_cost_tree()) {
    NoteResult(client.GetCostTree(*now.mutable_cost_tree() = logged.cost_tree()), now);
  } else if (logged.has_cost_table()) {
    NoteResult(client.GetCostTable(*now.mutable_cost_table() = logged.cost_table()), now);
  } else if (logged.has_steer()) {
    NoteResult(client.Steer(*now.mutable_steer() = logged.steer()), now);
  } else if (logged.has_route()) {
    NoteResult(client.FindRoute(*now.mutable_route() = logged.route()), now);
  } else {
    NoteResult(client.GetFlowField(*now.mutable_flow_field() = logged.flow_field()), now);
  }
  now.set_seconds(std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  return now;
}

Table::Row RowOfRun(const std::string& line, const char* run, const v1::SlowQuery& entry) {
  const std::string& kind =
      v1::SlowQuery::descriptor()->FindFieldByNumber(entry.query_case())->name();
  Table::Row row = {line, run, kind, FormatSeconds(entry.seconds())};
  if (entry.has_error()) {
    row.insert(row.end(), {"", "", "", "", entry.error().message()});
    return row;
  }
  row.insert(row.end(),
             {FormatNanos(entry.stats().search_nanos()), FormatCount(entry.stats().expanded()),
              absl::StrCat(entry.graph_version()),
              entry.has_path() ? EnumWord(entry.planner()) : "", EnumWord(entry.outcome())});
  return row;
}

class RerunCommand final : public Command {
 public:
  Usage Declare() override {
    return {"rerun",
            "Ask the queries of a slow-query log again, past the cache",
            {{.name = "FILE",
              .value = "",
              .help = "The server's --slow-query-log, or some lines of it",
              .parse = Text(Into(file_)),
              .required = true}},
            R"(Examples:
  waypost rerun slow.jsonl
  tail -1 slow.jsonl | waypost rerun /dev/stdin --json)"};
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    ASSIGN_OR_RETURN(const SlowLog log, ReadSlowLog(file_));
    if (log.torn_line > 0) {
      const std::string warning =
          absl::StrCat(file_, ": line ", log.torn_line, " is cut short, and is left out");
      std::cerr << (common.json ? JsonObject().Add("warning", warning).text()
                                : "waypost: " + warning)
                << '\n';
    }
    RETURN_IF_ERROR(client.DescribeServer().status());
    Table table("><<>>>><<");
    table.Add(
        {"LINE", "RUN", "QUERY", "TIME", "SEARCH", "EXPANDED", "VERSION", "PLANNER", "RESULT"});
    absl::Status first_failure;
    for (const auto& [line, logged] : log.entries) {
      const v1::SlowQuery now = AskAgain(client, logged);
      if (now.has_error()) {
        first_failure.Update({static_cast<absl::StatusCode>(now.error().code()),
                              absl::StrCat(file_, ": line ", line, ": ", now.error().message())});
      }
      if (common.json) RETURN_IF_ERROR(PrintJson(now));
      table.Add(RowOfRun(absl::StrCat(line), "logged", logged));
      table.Add(RowOfRun("", "now", now));
    }
    if (!common.json) table.Print();
    return first_failure;
  }

 private:
  std::string file_;
};

}  // namespace

std::unique_ptr<Command> MakeRerunCommand() { return std::make_unique<RerunCommand>(); }

}  // namespace waypost::cli
