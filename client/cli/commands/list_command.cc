#include <algorithm>
#include <iostream>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "client/cli/command.h"
#include "client/cli/graphs.h"
#include "client/cli/options/values.h"
#include "client/cli/output/json.h"
#include "client/cli/output/table.h"
#include "client/cli/output/text.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

class ListCommand final : public Command {
 public:
  Usage Declare() override {
    return {"list", "List the graphs", {PrefixArgument(prefix_)}, R"(Examples:
  waypost list
  waypost list dungeons/ --json)"};
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    ASSIGN_OR_RETURN(const std::vector<v1::GraphInfo> graphs, client.ListGraphs(prefix_));
    if (common.json) {
      for (const v1::GraphInfo& graph : graphs) RETURN_IF_ERROR(PrintJson(graph));
    } else if (graphs.empty()) {
      std::cout << (prefix_.empty() ? "No graphs yet; add one with \"waypost upload\".\n"
                                    : "No graph's name starts with \"" + prefix_ + "\".\n");
    } else {
      Print(graphs);
    }
    return absl::OkStatus();
  }

 private:
  static void Print(const std::vector<v1::GraphInfo>& graphs) {
    const bool instances =
        std::ranges::any_of(graphs, [](const auto& graph) { return !graph.parent().empty(); });
    Table table("<><<><");
    table.Add({"NAME", "VERSION", "SIZE", "INDEX", "MEMORY", instances ? "INSTANCE OF" : ""});
    for (const v1::GraphInfo& graph : graphs) {
      if (graph.unloaded()) {
        table.Add({graph.name(), absl::StrCat(graph.version()),
                   graph.damage().empty() ? "not loaded" : "DAMAGED", "", "", graph.parent()});
        continue;
      }
      table.Add({graph.name(), absl::StrCat(graph.version()), DescribeSize(graph),
                 EnumWord(graph.index().state()),
                 FormatBytes(graph.graph_bytes() + graph.index_bytes()), graph.parent()});
    }
    table.Print();
  }

  std::string prefix_;
};

}  // namespace

std::unique_ptr<Command> MakeListCommand() { return std::make_unique<ListCommand>(); }

}  // namespace waypost::cli
