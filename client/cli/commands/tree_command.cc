#include "client/cli/command.h"
#include "client/cli/options/query_options.h"
#include "client/cli/options/values.h"
#include "client/cli/output/json.h"
#include "client/cli/output/progress.h"
#include "client/cli/output/tree_text.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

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
                    MaxNodesOption(query_),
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
    PrintTree(tree, "PARENT", &v1::CostTreeNode::parent);
    return absl::OkStatus();
  }

 private:
  v1::CostTreeQuery query_;
};

}  // namespace

std::unique_ptr<Command> MakeTreeCommand() { return std::make_unique<TreeCommand>(); }

}  // namespace waypost::cli
