#include "server/base/task_queue.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <latch>

namespace waypost::testing {
namespace {

TEST(ThreadedTaskQueueTest, AddsThreadsForTasksThatWaitForEachOther) {
  constexpr int kTasks = 6;
  std::latch together(kTasks + 1);
  TaskQueue queue("test", kTasks);
  for (int i = 0; i < kTasks / 2; ++i) {
    queue.Post([&] { together.arrive_and_wait(); });
    queue.PostAt(Clock::now(), [&] { together.arrive_and_wait(); });
  }
  together.arrive_and_wait();
  EXPECT_TRUE(together.try_wait());
}

}  // namespace

}  // namespace waypost::testing
