#include "server/graph/navmesh/box_buckets.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "tests/support/worlds.h"

namespace waypost::testing {
namespace {

double FlatGap(const Box& box, Flat place) {
  return std::hypot(place.x - std::clamp(place.x, box.min.x, box.max.x),
                    place.y - std::clamp(place.y, box.min.y, box.max.y));
}

TEST(BoxBucketsTest, ListsEveryBoxWithinTheClearRange) {
  int of_use = 0;
  for (uint64_t seed = 0; seed < 30; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const Box bounds{{-40, 1000, 0}, {60, 1010 + dice.Real(0, 200), 0}};
    std::vector<Box> boxes(static_cast<size_t>(dice.Between(1, 300)));
    for (Box& box : boxes) {
      box.min = {dice.Real(-40, 55), dice.Real(1000, bounds.max.y - 5), 0};
      box.max = {box.min.x + dice.Real(0, 5), box.min.y + dice.Real(0, 5), 0};
    }
    const BoxBuckets buckets(boxes, bounds);
    for (int look = 0; look < 200; ++look) {
      const Flat place{dice.Real(-50, 70), dice.Real(990, bounds.max.y + 10)};
      const BoxBuckets::Bucket bucket = buckets.At(place);
      of_use += bucket.clear_range > 0 ? 1 : 0;
      for (uint32_t item = 0; item < boxes.size(); ++item) {
        if (std::ranges::count(bucket.items, item) == 1) continue;
        ASSERT_GE(FlatGap(boxes[item], place), bucket.clear_range);
      }
    }
  }
  EXPECT_GT(of_use, 3000);
}

TEST(BoxBucketsTest, AreOfNoUseOverNoArea) {
  EXPECT_EQ(BoxBuckets({Box()}, Box()).At({0, 0}).clear_range, 0);
}

}  // namespace
}  // namespace waypost::testing
