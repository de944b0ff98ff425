#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <sys/ptrace.h>
#include <sys/wait.h>

#include <filesystem>

#include "tests/support/public_data.h"
#include "tests/support/server/guarded_server.h"

namespace waypost::testing {
namespace {

using LivenessTest = GuardedTest;

pid_t ThreadNamed(pid_t process, const std::string& name) {
  for (const auto& task :
       std::filesystem::directory_iterator("/proc/" + std::to_string(process) + "/task")) {
    if (ReadFile(task.path() / "comm") == name + "\n") return std::stoi(task.path().filename());
  }
  return 0;
}

TEST_F(LivenessTest, FailsWhileAnIoThreadIsStuck) {
  Start({"--max-stall-seconds=1"});
  const auto becomes = [&](int status) {
    return PollUntil([&] { return Get("/livez", "").status == status; });
  };
  EXPECT_TRUE(becomes(200));

  // A debugger can stop one thread of a process.
  const pid_t thread = ThreadNamed(server_->pid(), "waypost-io");
  ASSERT_NE(thread, 0);
  if (ptrace(PTRACE_SEIZE, thread, nullptr, nullptr) != 0) GTEST_SKIP() << "ptrace is not allowed";
  ptrace(PTRACE_INTERRUPT, thread, nullptr, nullptr);
  waitpid(thread, nullptr, __WALL);
  EXPECT_TRUE(becomes(503));
  EXPECT_THAT(Get("/livez", "").body, HasSubstr("stuck: IO thread"));
  EXPECT_EQ(Get("/readyz", "").status, 503);

  ptrace(PTRACE_DETACH, thread, nullptr, nullptr);
  EXPECT_TRUE(becomes(200));
}

}  // namespace

}  // namespace waypost::testing
