#include "server/base/lru_cache.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <vector>

namespace waypost::testing {
namespace {

TEST(LruCacheTest, AgreesWithAPlainList) {
  struct Item {
    int key;
    uint64_t weight;
  };
  constexpr uint64_t kCapacity = 20;
  LruCache<int, int> cache(kCapacity);
  std::vector<Item> model;  // The oldest first.
  std::mt19937 random(1);
  for (int step = 0; step < 5000; ++step) {
    const int key = static_cast<int>(random() % 12);
    const auto found = std::ranges::find(model, key, &Item::key);
    ASSERT_EQ(cache.Peek(key) != nullptr, found != model.end());
    if (found == model.end()) {
      model.push_back({key, 1 + random() % 8});
      cache.Insert(key, key, model.back().weight, [](int /*oldest*/) { return true; });
    } else if (random() % 2 == 0) {
      ASSERT_EQ(*cache.Find(key), key);
      std::rotate(found, found + 1, model.end());
    } else {
      ASSERT_EQ(cache.Remove(key), key);
      model.erase(found);
    }
    uint64_t weight = 0;
    for (const Item& item : model) weight += item.weight;
    for (; weight > kCapacity; model.erase(model.begin())) weight -= model.front().weight;
    ASSERT_EQ(cache.weight(), weight);
  }
}

TEST(LruCacheTest, KeepsWhatMayNotBeEvicted) {
  LruCache<int, int> cache(2);
  cache.Insert(1, 10);
  cache.Insert(2, 20);
  const auto spare_ten = [](int oldest) { return oldest != 10; };
  EXPECT_EQ(cache.Insert(3, 30, 3, spare_ten), nullptr);
  EXPECT_NE(cache.Peek(2), nullptr);
  EXPECT_NE(cache.Insert(3, 30, 1, spare_ten), nullptr);
  EXPECT_NE(cache.Peek(1), nullptr);
  EXPECT_EQ(cache.Peek(2), nullptr);
}

}  // namespace

}  // namespace waypost::testing
