#include <iostream>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/checks/scenario_runner.h"
#include "client/cli/command.h"
#include "client/cli/graphs.h"
#include "client/cli/input/scenario.h"
#include "client/cli/options/query_options.h"
#include "client/cli/options/values.h"
#include "client/cli/output/drawing.h"
#include "client/cli/output/json.h"
#include "client/cli/output/progress.h"
#include "client/cli/output/reply_text.h"
#include "client/cli/output/table.h"
#include "client/cli/output/terminal.h"
#include "client/cli/output/text.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

Table::Row RowOf(const Scenario& scenario, const absl::StatusOr<v1::PathReply>& reply) {
  Table::Row row = {absl::StrCat(scenario.line),
                    FormatPosition(scenario.start_x, scenario.start_y, 0),
                    FormatPosition(scenario.goal_x, scenario.goal_y, 0)};
  if (!reply.ok()) {
    row.push_back(absl::StatusCodeToString(reply.status().code()));
    return row;
  }
  row.insert(row.end(),
             {EnumWord(reply->outcome()), HasPath(*reply) ? FormatNumber(reply->cost()) : "-",
              reply->cached() ? "cache" : EnumWord(reply->planner()),
              FormatCount(reply->stats().expanded()), FormatNanos(reply->stats().search_nanos())});
  return row;
}

// A failed query has a line too, so that lines and queries stay in step.
absl::Status PrintJsonLine(const absl::StatusOr<v1::PathReply>& reply) {
  if (reply.ok()) return PrintJson(*reply);
  v1::PathResult result;
  result.mutable_error()->set_code(reply.status().raw_code());
  result.mutable_error()->set_message(std::string(reply.status().message()));
  return PrintJson(result);
}

class PathCommand final : public Command {
 public:
  Usage Declare() override {
    Usage usage = {"path",
                   "Find a path, or one for each line of a scenario file",
                   {GraphArgument(*query_.mutable_graph()),
                    StartOption(query_),
                    GoalOption(query_),
                    {.name = "--draw",
                     .value = "",
                     .help = "Draw the path on the map instead of listing its points",
                     .parse = Flag(Into(draw_))},
                    {.name = "--scenario",
                     .value = "FILE",
                     .help = "Take starts and goals from a Moving AI .scen file",
                     .parse = Text(Into(scenario_file_)),
                     .excludes = {"--from", "--to", "--draw"}}},
                   R"(Examples:
  waypost path harbor --from 3,2 --to 68,20 --draw
  waypost path harbor --from 3,2 --to 68,20 --abilities swim --shape smoothed
  waypost path harbor --from 3,2 --to 68,20 --obstacle disc:20,9,2 --danger box:50,8,60,10=5
  waypost path roads --from node:1 --to node:90 --to node:417 --json
  waypost path dungeon --from 10,0,-4 --to 32,6,-60 --planner any-angle --surface-step 2
  waypost path harbor --from 3,2 --to 68,20 --timing patrols.json --depart 30
  waypost path harbor --scenario harbor.map.scen --planner jps --no-cache)"};
    AddPathQueryGroups(query_, usage);
    return usage;
  }

  absl::Status CheckUsage(const CommonOptions& common) const override {
    if (scenario_file_.empty() && (!query_.has_start() || query_.goals().empty())) {
      return absl::InvalidArgumentError("path needs both --from and --to, or else --scenario");
    }
    if (draw_ && common.json) return absl::InvalidArgumentError("--draw excludes --json");
    return absl::OkStatus();
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    return scenario_file_.empty() ? FindOne(client, common) : FindAll(client, common);
  }

 private:
  absl::Status FindOne(Client& client, const CommonOptions& common) const {
    const auto search = [&] {
      const Progress progress("searching", common.quiet);
      return client.FindPath(query_);
    };
    ASSIGN_OR_RETURN(const v1::PathReply reply, search());
    if (common.json) return PrintJson(reply);
    if (draw_) return Draw(client, common, reply);
    ASSIGN_OR_RETURN(const v1::GraphInfo graph, client.DescribeGraph(query_.graph()));
    PrintSummary(client, query_, reply);
    PrintPoints(graph, reply.points());
    return absl::OkStatus();
  }

  absl::Status Draw(Client& client, const CommonOptions& common, const v1::PathReply& reply) const {
    ASSIGN_OR_RETURN(const v1::DownloadGraphResponse graph,
                     Download(client, common, query_.graph()));
    if (graph.version() != reply.graph_version()) {
      return absl::AbortedError("the graph changed before the path could be drawn; try again");
    }
    ASSIGN_OR_RETURN(const std::string picture,
                     DrawPath(graph.part(), query_, reply, TerminalOf(STDOUT_FILENO)));
    std::cout << picture << '\n';
    PrintSummary(client, query_, reply);
    return absl::OkStatus();
  }

  absl::Status FindAll(Client& client, CommonOptions common) const {
    ASSIGN_OR_RETURN(const ScenarioFile file, ReadScenarioFile(scenario_file_));
    // Lines that scroll past are progress enough, and would tear the line that shows it.
    if (common.json && TerminalOf(STDOUT_FILENO).interactive) common.quiet = true;
    Table table("><<<><>>");
    table.Add({"LINE", "FROM", "TO", "OUTCOME", "COST", "PLANNER", "EXPANDED", "TIME"});
    uint64_t failures = 0;
    absl::Status first_failure;
    const auto take = [&](const Scenario& scenario, const absl::StatusOr<v1::PathReply>& reply) {
      if (!reply.ok() && failures++ == 0) first_failure = file.AtLine(scenario, reply.status());
      if (common.json) return PrintJsonLine(reply);
      table.Add(RowOf(scenario, reply));
      return absl::OkStatus();
    };
    RETURN_IF_ERROR(RunScenarios(client, common, query_, file, take));
    if (!common.json) table.Print();
    if (failures == 0) return absl::OkStatus();
    return {first_failure.code(), absl::StrCat(FormatCount(failures, "query", "queries"),
                                               " failed, the first at ", first_failure.message())};
  }

  v1::PathQuery query_;
  std::string scenario_file_;
  bool draw_ = false;
};

}  // namespace

std::unique_ptr<Command> MakePathCommand() { return std::make_unique<PathCommand>(); }

}  // namespace waypost::cli
