// How a flow field passes from one view to the next.

#include "server/plans/shared/shared_flow_field.h"

#include <gtest/gtest.h>

#include <future>
#include <latch>

#include "tests/support/worlds.h"

namespace waypost::testing {
namespace {

TEST(SharedFlowFieldThreadedTest, AllWhoFollowAnEditAtOnceFindTheField) {
  constexpr NodeId kGoal = 0;
  constexpr NodeId kStart = 42;
  constexpr NodeId kFarCorner = 399;
  constexpr int kFollowers = 4;
  const auto graph =
      std::make_shared<const Graph>(DrawGrid(std::vector<std::string>(20, std::string(20, '.'))));
  PlanMemory memory(1 << 20);
  SharedFlowFields shared_fields(memory);
  // Long to check, so that the followers overlap.
  ViewChange change;
  change.nodes.assign(200'000, kFarCorner);

  for (int round = 0; round < 200; ++round) {
    const VersionedView before(graph, Agent(), 1);
    const VersionedView after(graph, before);
    const std::shared_ptr<SharedFlowField> shared_field = shared_fields.Join(before, kGoal);
    uint64_t expanded = 0;
    ASSERT_TRUE(shared_field->Serve({.view = before.view, .start = kStart, .insists = true},
                                    Clock::time_point::max(), expanded));

    std::latch together(kFollowers);
    std::vector<std::future<bool>> served;
    served.reserve(kFollowers);
    std::array<std::shared_ptr<SharedFlowField>, kFollowers> followed;
    for (std::shared_ptr<SharedFlowField>& next : followed) {
      served.push_back(std::async(std::launch::async, [&] {
        together.arrive_and_wait();
        next = shared_fields.Follow(*shared_field, change, after);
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

TEST(SharedFlowFieldTest, TheFieldPassesToANewcomerWhoWasThereFirst) {
  const auto graph = std::make_shared<const Graph>(DrawGrid({"....."}));
  PlanMemory memory(1 << 20);
  SharedFlowFields shared_fields(memory);
  const VersionedView before(graph, Agent(), 1);
  const VersionedView after(graph, before);
  const std::shared_ptr<SharedFlowField> shared_field = shared_fields.Join(before, 0);
  uint64_t expanded = 0;
  ASSERT_TRUE(shared_field->Serve({.view = before.view, .start = 2, .insists = true},
                                  Clock::time_point::max(), expanded));

  const std::shared_ptr<SharedFlowField> newcomers = shared_fields.Join(after, 0);
  EXPECT_EQ(shared_fields.Follow(*shared_field, {}, after), newcomers);
  EXPECT_TRUE(
      newcomers->Serve({.view = after.view, .start = 2}, Clock::time_point::max(), expanded));
}

}  // namespace
}  // namespace waypost::testing
