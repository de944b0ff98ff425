#include "server/base/machine_resources.h"

#include <gtest/gtest.h>
#include <sched.h>

#include <fstream>
#include <thread>

#include "tests/support/server_process.h"

namespace waypost::testing {
namespace {

class MachineResourcesTest : public ::testing::Test {
 protected:
  void Put(const std::string& file, const std::string& text) const {
    std::filesystem::create_directories((root() / file).parent_path());
    std::ofstream(root() / file) << text << '\n';
  }
  const std::filesystem::path& root() const { return folder_.path(); }

 private:
  TemporaryFolder folder_;
};

TEST_F(MachineResourcesTest, TakesTheLowestLimitOfAGroupAndItsParents) {
  const uint32_t cores = AvailableCores(root());
  Put("proc/self/cgroup", "0::/games/shard");
  Put("sys/fs/cgroup/games/shard/cpu.max", "max 100000");
  Put("sys/fs/cgroup/games/shard/memory.max", "max");
  EXPECT_EQ(AvailableCores(root()), cores);

  Put("sys/fs/cgroup/games/cpu.max", "150000 100000");
  EXPECT_EQ(AvailableCores(root()), std::min(cores, 2U));
  Put("sys/fs/cgroup/games/cpu.max", "20000 100000");
  Put("sys/fs/cgroup/games/memory.max", "5000000");
  EXPECT_EQ(AvailableCores(root()), 1);
  EXPECT_EQ(AvailableMemory(root()), 5'000'000);
}

TEST_F(MachineResourcesTest, ReadsTheOlderKindOfGroup) {
  const uint32_t cores = AvailableCores(root());
  Put("sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000");
  Put("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1");
  EXPECT_EQ(AvailableCores(root()), cores);
  Put("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "100000");
  Put("sys/fs/cgroup/memory/memory.limit_in_bytes", "7000000");
  EXPECT_EQ(AvailableCores(root()), 1);
  EXPECT_EQ(AvailableMemory(root()), 7'000'000);
}

TEST_F(MachineResourcesTest, CountsOnlyTheCoresThatItMayRunOn) {
  const std::jthread pinned([this] {
    cpu_set_t one{};
    CPU_SET(static_cast<size_t>(sched_getcpu()), &one);
    ASSERT_EQ(sched_setaffinity(0, sizeof one, &one), 0);
    EXPECT_EQ(AvailableCores(root()), 1);
  });
}

}  // namespace
}  // namespace waypost::testing
