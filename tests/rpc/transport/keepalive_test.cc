#include <chrono>
#include <thread>

#include "tests/support/server/guarded_server.h"

namespace waypost::testing {
namespace {

using KeepaliveTest = GuardedTest;

TEST_F(KeepaliveTest, TheSdksOwnPingsDoNotKillAnIdleStream) {
  Start();
  Client client({.address = server_->address(), .credentials = {.token = kEurope}});
  const auto cost = [&] {
    Must(client.Submit(AcrossYard(), kPatience));
    return Must(client.WaitAndCollect().at(0).reply).cost();
  };
  EXPECT_EQ(cost(), 4);
  // The SDK pings every 20 seconds, and with gRPC's defaults a server hangs up at the fourth.
  std::this_thread::sleep_for(std::chrono::seconds(90));
  EXPECT_EQ(Metric("waypost_open_streams"), 1);
  EXPECT_EQ(cost(), 4);
  // The SDK would hide a break by calling again, but the server counts each call that ends.
  EXPECT_THAT(Get("/metrics", kAdmin).body, Not(HasSubstr("StreamPaths")));
}

}  // namespace
}  // namespace waypost::testing
