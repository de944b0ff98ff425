#include <iostream>
#include <string>

#include "client/cli/command.h"
#include "client/cli/options/values.h"
#include "client/cli/output/json.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

class ForkCommand final : public Command {
 public:
  Usage Declare() override {
    Option instance = GraphArgument(instance_);
    instance.name = "INSTANCE";
    instance.help = "A new name, which then works wherever a NAME does";
    return {"fork",
            "Make an instance: a cheap copy of a graph that changes apart from it",
            {GraphArgument(name_),
             instance,
             {"--expire", "SECONDS", "Delete it after this long with no query, edit or plan",
              Number(Into(options_.expire_after_idle))},
             VersionOption(options_.expected_version)},
            R"(Examples:
  waypost fork harbor harbor/party-7
  waypost fork harbor harbor/party-8 --expire 600)"};
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    ASSIGN_OR_RETURN(const v1::GraphInfo instance, client.Fork(name_, instance_, options_));
    if (common.json) return PrintJson(instance);
    std::cout << "Forked " << instance.parent() << ", version " << instance.parent_version()
              << ", as " << instance.name() << ", version " << instance.version() << '\n';
    return absl::OkStatus();
  }

 private:
  std::string name_;
  std::string instance_;
  ForkOptions options_;
};

}  // namespace

std::unique_ptr<Command> MakeForkCommand() { return std::make_unique<ForkCommand>(); }

}  // namespace waypost::cli
