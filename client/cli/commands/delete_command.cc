#include <iostream>
#include <optional>
#include <string>

#include "client/cli/command.h"
#include "client/cli/options/values.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

class DeleteCommand final : public Command {
 public:
  Usage Declare() override {
    return {"delete",
            "Remove a graph",
            {GraphArgument(name_), VersionOption(version_)},
            R"(Examples:
  waypost delete harbor
  waypost delete harbor --if-version 3)"};
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    RETURN_IF_ERROR(client.DeleteGraph(name_, version_));
    std::cout << (common.json ? "{}" : "Deleted " + name_) << '\n';
    return absl::OkStatus();
  }

 private:
  std::string name_;
  std::optional<uint64_t> version_;
};

}  // namespace

std::unique_ptr<Command> MakeDeleteCommand() { return std::make_unique<DeleteCommand>(); }

}  // namespace waypost::cli
