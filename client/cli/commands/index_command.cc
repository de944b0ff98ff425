#include <iostream>

#include "client/cli/command.h"
#include "client/cli/graphs.h"
#include "client/cli/options/query_options.h"
#include "client/cli/options/values.h"
#include "client/cli/output/json.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

class IndexCommand final : public Command {
 public:
  Usage Declare() override {
    Usage usage = {"index",
                   "Build an index ahead of its first query, and wait for it",
                   {GraphArgument(*request_.mutable_name()),
                    {"--landmarks", "", "Build the landmarks of A* instead of a hierarchy",
                     Flag(Into(request_, &v1::BuildIndexRequest::set_landmarks))},
                    {.name = "--any-angle",
                     .value = "",
                     .help = "Build the index of that planner instead, on a navmesh",
                     .parse = Flag(Into(request_, &v1::BuildIndexRequest::set_any_angle)),
                     .excludes = {"--landmarks"}}},
                   R"(Examples:
  waypost index harbor
  waypost index harbor --abilities swim --radius 1
  waypost index dungeon --any-angle
  waypost index roads --landmarks)"};
    usage.AddGroup("Agent", AgentOptions(*request_.mutable_agent()));
    return usage;
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    ASSIGN_OR_RETURN(const v1::IndexInfo index, AwaitIndex(client, common, request_));
    if (common.json) return PrintJson(index);
    std::cout << "Index " << DescribeIndex(index) << '\n';
    return absl::OkStatus();
  }

 private:
  v1::BuildIndexRequest request_;
};

}  // namespace

std::unique_ptr<Command> MakeIndexCommand() { return std::make_unique<IndexCommand>(); }

}  // namespace waypost::cli
