#include <iostream>

#include "absl/strings/str_cat.h"
#include "client/cli/command.h"
#include "client/cli/json.h"
#include "client/cli/progress.h"
#include "client/cli/query_options.h"
#include "client/cli/table.h"
#include "client/cli/text.h"
#include "client/cli/values.h"
#include "client/sdk/status_macros.h"

namespace waypost::cli {
namespace {

void PrintTree(const v1::CostTreeReply& tree) {
  std::cout << EnumWord(tree.outcome()) << ": "
            << FormatCount(static_cast<uint64_t>(tree.nodes_size()), "node", "nodes") << " in "
            << FormatNanos(tree.stats().search_nanos()) << ", graph version "
            << tree.graph_version() << '\n';
  if (tree.nodes().empty()) return;
  Table table(">>><");
  table.Add({"NODE", "PARENT", "COST", tree.nodes(0).has_position() ? "POSITION" : ""});
  for (const v1::CostTreeNode& node : tree.nodes()) {
    table.Add({absl::StrCat(node.node()), absl::StrCat(node.parent()), FormatNumber(node.cost()),
               node.has_position() ? FormatPosition(node.position()) : ""});
  }
  std::cout << '\n';
  table.Print();
}

class TreeCommand final : public Command {
 public:
  Usage Declare() override {
    const auto set_source = [this](const v1::Location& place) { *query_.mutable_source() = place; };
    Usage usage = {"tree",
                   "Give the cost from one place to every node in range",
                   {GraphArgument(*query_.mutable_graph()),
                    {.name = "--from",
                     .value = "PLACE",
                     .help = "The root: X,Y[,Z] or node:ID",
                     .parse = Place(set_source),
                     .required = true},
                    MaxCostOption(query_),
                    {"--max-nodes", "N", "Keep only this many of the cheapest nodes",
                     Count(Into(query_, &v1::CostTreeQuery::set_max_nodes))},
                    SnapOption(query_)},
                   R"(Examples:
  waypost tree harbor --from 3,2 --max-cost 5
  waypost tree roads --from node:1 --max-nodes 100 --json)"};
    usage.AddGroup("Agent", AgentOptions(*query_.mutable_agent()));
    return usage;
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    const auto search = [&] {
      const Progress progress("searching", common.quiet);
      return client.GetCostTree(query_);
    };
    ASSIGN_OR_RETURN(const v1::CostTreeReply tree, search());
    if (common.json) return PrintJson(tree);
    PrintTree(tree);
    return absl::OkStatus();
  }

 private:
  v1::CostTreeQuery query_;
};

}  // namespace

std::unique_ptr<Command> MakeTreeCommand() { return std::make_unique<TreeCommand>(); }

}  // namespace waypost::cli
