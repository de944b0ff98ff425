#include "server/base/hot_code.h"

#include <gtest/gtest.h>

#include <new>

namespace waypost {
namespace {

TEST(RunHotTest, GivesTheResultOrLetsOutTheException) {
  const auto run = [](bool fails) {
    return RunHot([fails] { return fails ? throw std::bad_alloc() : 7; });
  };
  EXPECT_EQ(run(false), 7);
  EXPECT_THROW(run(true), std::bad_alloc);
}

}  // namespace
}  // namespace waypost
