#include <iostream>
#include <optional>
#include <string>

#include "client/cli/command.h"
#include "client/cli/graphs.h"
#include "client/cli/options/values.h"
#include "client/cli/output/json.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

class RebaseCommand final : public Command {
 public:
  Usage Declare() override {
    return {"rebase",
            "Move an instance of a navmesh onto its parent's version, with its own edits",
            {GraphArgument(name_), VersionOption(expected_version_)},
            R"(Examples:
  waypost rebase dungeon/party-7)"};
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    ASSIGN_OR_RETURN(const v1::GraphInfo instance, client.Rebase(name_, expected_version_));
    PrintWarnings(instance.warnings(), common);
    if (common.json) return PrintJson(instance);
    std::cout << "Rebased " << name_ << " on " << instance.parent() << ", version "
              << instance.parent_version() << ", as version " << instance.version() << '\n';
    PrintDetached(instance);
    return absl::OkStatus();
  }

 private:
  std::string name_;
  std::optional<uint64_t> expected_version_;
};

}  // namespace

std::unique_ptr<Command> MakeRebaseCommand() { return std::make_unique<RebaseCommand>(); }

}  // namespace waypost::cli
