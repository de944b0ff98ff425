#include <chrono>
#include <iostream>
#include <string>

#include "client/cli/command.h"
#include "client/cli/output/json.h"
#include "common/status_macros.h"

namespace waypost::cli {
namespace {

class HealthCommand final : public Command {
 public:
  Usage Declare() override {
    return {"health", "Exit with 0 if the server is ready for calls, or else 1", {}, R"(Examples:
  waypost health
  waypost health --tls-ca ca.pem --tls-name waypost.example --timeout 2

It needs no token, and by default waits 5 seconds.)"};
  }

  absl::Status Run(Client& client, const CommonOptions& common) override {
    const Timeout asked = common.client.timeout;
    RETURN_IF_ERROR(client.CheckHealth(asked == kNoTimeout ? std::chrono::seconds(5) : asked));
    const std::string state = "serving";
    std::cout << (common.json ? JsonObject().Add("status", state).text() : state) << '\n';
    return absl::OkStatus();
  }
};

}  // namespace

std::unique_ptr<Command> MakeHealthCommand() { return std::make_unique<HealthCommand>(); }

}  // namespace waypost::cli
