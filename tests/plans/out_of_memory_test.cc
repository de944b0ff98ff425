#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <atomic>
#include <cstdlib>
#include <new>

#include "tests/support/blocking_plans.h"
#include "tests/support/worlds.h"

// The next allocation of this size fails, unless its thread is spared.
static std::atomic<size_t> failing_size = 0;
static thread_local bool spared = false;

// Inlined into their callers, these would look mismatched to GCC.
[[gnu::noinline]] void* operator new(size_t bytes) {
  size_t doomed = bytes;
  const bool fails = !spared && bytes != 0 && failing_size.compare_exchange_strong(doomed, 0);
  void* block = fails ? nullptr : std::malloc(bytes);
  if (block == nullptr) throw std::bad_alloc();
  return block;
}
[[gnu::noinline]] void operator delete(void* block) noexcept { std::free(block); }
[[gnu::noinline]] void operator delete(void* block, size_t /*bytes*/) noexcept { std::free(block); }

namespace waypost::testing {
namespace {

TEST(PlansOutOfMemoryTest, ASessionThatLosesAnUpdateEndsWithAnError) {
  spared = true;
  Engine engine;
  engine.Put("world", DrawGrid({"....."})).value();
  BlockingPlans plans(engine);
  // The node of a list of updates, which is allocated after the search has caught all it can.
  failing_size = sizeof(PlanUpdate) + 2 * sizeof(void*);
  plans.Send(1, PlanBetween(Point{0, 0}, Point{4, 0}));
  plans.AwaitNews();
  EXPECT_EQ(failing_size, 0);
  EXPECT_TRUE(absl::IsResourceExhausted(plans.session().failure()));
}

}  // namespace

}  // namespace waypost::testing
