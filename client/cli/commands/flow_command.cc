#include "client/cli/command.h"
#include "client/cli/options/query_options.h"
#include "client/cli/options/values.h"
#include "client/cli/output/json.h"
#include "client/cli/output/progress.h"
#include "client/cli/output/tree_text.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

class FlowCommand final : public Command {
 public:
  Usage Declare() override {
    const auto set_goal = [this](const v1::Location& place) { *query_.mutable_goal() = place; };
    Usage usage = {"flow",
                   "Give the next move toward one goal from every node in range",
                   {GraphArgument(*query_.mutable_graph()),
                    {.name = "--to",
                     .value = "PLACE",
                     .help = "The goal: X,Y[,Z] or node:ID",
                     .parse = Place(set_goal),
                     .required = true},
                    MaxCostOption(query_),
                    MaxNodesOption(query_),
                    SnapOption(query_)},
                   R"(Examples:
  waypost flow harbor --to 68,20 --max-cost 5
  waypost flow keep --to node:4 --abilities swim --json)"};
    usage.AddGroup("Agent", AgentOptions(*query_.mutable_agent()));
    return usage;
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    const auto search = [&] {
      const Progress progress("searching", common.quiet);
      return client.GetFlowField(query_);
    };
    ASSIGN_OR_RETURN(const v1::FlowFieldReply field, search());
    if (common.json) return PrintJson(field);
    PrintTree(field, "NEXT", &v1::FlowFieldNode::next);
    return absl::OkStatus();
  }

 private:
  v1::FlowFieldQuery query_;
};

}  // namespace

std::unique_ptr<Command> MakeFlowCommand() { return std::make_unique<FlowCommand>(); }

}  // namespace waypost::cli
