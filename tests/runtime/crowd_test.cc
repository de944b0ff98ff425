// How a flow field passes from one scene to the next.

#include "server/runtime/plans/crowd.h"

#include <gtest/gtest.h>

#include <future>
#include <latch>

#include "tests/support/worlds.h"

namespace waypost::testing {
namespace {

TEST(CrowdThreadedTest, AllWhoFollowAnEditAtOnceFindTheField) {
  constexpr NodeId kGoal = 0;
  constexpr NodeId kStart = 42;
  constexpr NodeId kFarCorner = 399;
  constexpr int kFollowers = 4;
  const auto graph =
      std::make_shared<const Graph>(DrawGrid(std::vector<std::string>(20, std::string(20, '.'))));
  PlanMemory memory(1 << 20);
  Crowds crowds(memory);
  // Long to check, so that the followers overlap.
  SceneChange change;
  change.nodes.assign(200'000, kFarCorner);

  for (int round = 0; round < 200; ++round) {
    const Scene before(graph, Agent(), 1);
    const Scene after(graph, before);
    const std::shared_ptr<Crowd> crowd = crowds.Join(before, kGoal);
    uint64_t expanded = 0;
    ASSERT_TRUE(crowd->Serve({.view = before.view, .start = kStart, .insists = true},
                             Clock::time_point::max(), expanded));

    std::latch together(kFollowers);
    std::vector<std::future<bool>> served;
    served.reserve(kFollowers);
    std::array<std::shared_ptr<Crowd>, kFollowers> followed;
    for (std::shared_ptr<Crowd>& next : followed) {
      served.push_back(std::async(std::launch::async, [&] {
        together.arrive_and_wait();
        next = crowds.Follow(*crowd, change, after);
        // It does not insist, so only a field that is there already serves it.
        uint64_t grown = 0;
        return next != nullptr &&
               next->Serve({.view = after.view, .start = kStart}, Clock::time_point::max(), grown);
      }));
    }
    int found = 0;
    for (std::future<bool>& follower : served) found += follower.get() ? 1 : 0;
    ASSERT_EQ(found, kFollowers) << "round " << round;
  }
}

TEST(CrowdTest, TheFieldPassesToANewcomerWhoWasThereFirst) {
  const auto graph = std::make_shared<const Graph>(DrawGrid({"....."}));
  PlanMemory memory(1 << 20);
  Crowds crowds(memory);
  const Scene before(graph, Agent(), 1);
  const Scene after(graph, before);
  const std::shared_ptr<Crowd> crowd = crowds.Join(before, 0);
  uint64_t expanded = 0;
  ASSERT_TRUE(crowd->Serve({.view = before.view, .start = 2, .insists = true},
                           Clock::time_point::max(), expanded));

  const std::shared_ptr<Crowd> newcomers = crowds.Join(after, 0);
  EXPECT_EQ(crowds.Follow(*crowd, {}, after), newcomers);
  EXPECT_TRUE(
      newcomers->Serve({.view = after.view, .start = 2}, Clock::time_point::max(), expanded));
}

}  // namespace
}  // namespace waypost::testing
