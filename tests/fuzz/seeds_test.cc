#include <gtest/gtest.h>

#include "tests/fuzz/targets.h"

namespace waypost::fuzz {
namespace {

// A seed that is refused would leave the fuzzer at the parser's door.
TEST(FuzzSeedsTest, EveryTargetAcceptsItsSeeds) {
  for (const Target& target : AllTargets()) {
    EXPECT_FALSE(target.seeds.empty()) << target.name;
    for (size_t i = 0; i < target.seeds.size(); ++i) {
      const Verdict verdict = target.run(target.seeds[i]);
      EXPECT_TRUE(verdict.value_or(false))
          << target.name << ", seed " << i << ": " << verdict.status();
    }
  }
}

TEST(FuzzSeedsTest, SeedsThatAreCutShortBreakNoPromise) {
  constexpr size_t kMaxCuts = 200;
  for (const Target& target : AllTargets()) {
    for (const std::string_view seed : target.seeds) {
      for (size_t size = 0; size < seed.size(); size += 1 + seed.size() / kMaxCuts) {
        ASSERT_EQ(target.run(seed.substr(0, size)).status(), absl::OkStatus())
            << target.name << ", cut to " << size;
      }
    }
  }
}

}  // namespace
}  // namespace waypost::fuzz
