#include <cmath>
#include <iostream>
#include <string>
#include <utility>

#include "client/cli/command.h"
#include "client/cli/options/query_options.h"
#include "client/cli/options/values.h"
#include "client/cli/output/json.h"
#include "client/cli/output/progress.h"
#include "client/cli/output/table.h"
#include "client/cli/output/text.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

void PrintCosts(const v1::CostTableQuery& query, const v1::CostTableReply& reply) {
  Table table(std::string("<").append(static_cast<size_t>(query.targets_size()), '>'));
  Table::Row heading = {"FROM \\ TO"};
  for (const v1::Location& target : query.targets()) heading.push_back(FormatPlace(target));
  table.Add(std::move(heading));
  for (int i = 0; i < reply.rows_size(); ++i) {
    Table::Row row = {FormatPlace(query.sources().at(i))};
    for (const double cost : reply.rows(i).costs()) {
      row.push_back(std::isfinite(cost) ? FormatNumber(cost) : "-");
    }
    table.Add(std::move(row));
  }
  table.Print();
  for (const uint32_t i : reply.sources_off_graph()) {
    std::cout << "Source " << FormatPlace(query.sources().at(static_cast<int>(i)))
              << " is off the graph.\n";
  }
  for (const uint32_t i : reply.targets_off_graph()) {
    std::cout << "Target " << FormatPlace(query.targets().at(static_cast<int>(i)))
              << " is off the graph.\n";
  }
}

class TableCommand final : public Command {
 public:
  Usage Declare() override {
    Usage usage = {
        "table",
        "Give the cost from each of several places to each of several others",
        {GraphArgument(*query_.mutable_graph()),
         {.name = "--from",
          .value = "PLACE",
          .help = "A source: X,Y[,Z] or node:ID; may be repeated",
          .parse = Place([this](const v1::Location& place) { *query_.add_sources() = place; }),
          .required = true,
          .repeats = true},
         {.name = "--to",
          .value = "PLACE",
          .help = "A target; may be repeated; default: the sources",
          .parse = Place([this](const v1::Location& place) { *query_.add_targets() = place; }),
          .repeats = true},
         MaxCostOption(query_),
         SnapOption(query_)},
        R"(Examples:
  waypost table harbor --from 3,2 --from 30,2 --to 68,20 --to 6,18
  waypost table roads --from node:1 --from node:2 --from node:3 --json)"};
    usage.AddGroup("Agent", AgentOptions(*query_.mutable_agent()));
    return usage;
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    if (query_.targets().empty()) *query_.mutable_targets() = query_.sources();
    const auto search = [&] {
      const Progress progress("searching", common.quiet);
      return client.GetCostTable(query_);
    };
    ASSIGN_OR_RETURN(const v1::CostTableReply reply, search());
    if (common.json) return PrintJson(reply);
    PrintCosts(query_, reply);
    return absl::OkStatus();
  }

 private:
  v1::CostTableQuery query_;
};

}  // namespace

std::unique_ptr<Command> MakeTableCommand() { return std::make_unique<TableCommand>(); }

}  // namespace waypost::cli
