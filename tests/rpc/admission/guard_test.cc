// What cannot be brought about from outside the server.

#include "server/rpc/admission/guard.h"

#include <gtest/gtest.h>

#include <atomic>
#include <cstdlib>

#include "server/rpc/server.h"
#include "tests/support/server_process.h"

namespace waypost::testing {
namespace {

TEST(GuardTest, AnRpcWithNoRuleIsDeniedEvenWithoutTokens) {
  const auto access = AccessControl::Load({}).value();
  Monitor monitor;
  Guard guard({}, 100, *access, monitor);
  const grpc::ServerContext context;
  EXPECT_TRUE(absl::IsPermissionDenied(GuardedCall(guard).Admit(context, "Forgotten")));
}

// A Server lasts as long as its process, so this ends the process.
[[noreturn]] void ExitWithWhetherHealthFollowsACheck() {
  const auto access = AccessControl::Load({}).value();
  Monitor monitor;
  std::atomic<bool> ready = false;
  monitor.readiness.AddCheck(
      "store", [&] { return ready ? absl::OkStatus() : absl::UnavailableError("loading"); });
  Engine engine(EngineOptions{});
  RpcOptions options;
  options.listen = "127.0.0.1:0";
  const std::string address = Server::Start(engine, options, *access, monitor).value()->address();
  const auto healthy = [&] {
    return RunProgram({ProgramPath("waypost"), "--server", address, "health"}).exit_status == 0;
  };
  const bool healthy_at_first = healthy();
  ready = true;
  std::quick_exit(!healthy_at_first && PollUntil(healthy) ? EXIT_SUCCESS : EXIT_FAILURE);
}

TEST(HealthDeathTest, FollowsEveryReadinessCheck) {
  EXPECT_EXIT(ExitWithWhetherHealthFollowsACheck(), ::testing::ExitedWithCode(EXIT_SUCCESS), "");
}

}  // namespace
}  // namespace waypost::testing
