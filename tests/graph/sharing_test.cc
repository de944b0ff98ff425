// The containers whose copies share memory, against the standard ones.

#include <gtest/gtest.h>

#include <map>
#include <set>

#include "server/base/shared_array.h"
#include "server/base/shared_map.h"
#include "tests/support/worlds.h"

namespace waypost::testing {
namespace {

TEST(SharedArrayTest, NoCopySeesAnothersWritesAndDifferencesAreExact) {
  constexpr NodeId kSize = 777;
  Dice dice(1);
  std::vector<SharedArray<int>> arrays(6, SharedArray<int>(kSize, 7));
  std::vector<std::vector<int>> models(6, std::vector<int>(kSize, 7));
  for (int turn = 0; turn < 3000; ++turn) {
    const size_t a = dice.Node(6);
    const size_t b = dice.Node(6);
    if (dice.Chance(0.2)) {
      arrays[a] = arrays[b];
      models[a] = models[b];
    } else {
      const size_t index = dice.Node(kSize);
      arrays[a].Set(index, models[a][index] = dice.Between(5, 9));
    }
    std::vector<size_t> differences;
    arrays[a].ForEachDifference(arrays[b], [&](size_t index) { differences.push_back(index); });
    std::vector<size_t> expected;
    for (size_t index = 0; index < kSize; ++index) {
      ASSERT_EQ(arrays[b][index], models[b][index]);
      if (models[a][index] != models[b][index]) expected.push_back(index);
    }
    ASSERT_EQ(differences, expected);
  }
}

TEST(SharedMapTest, NoCopySeesAnothersWritesAndDifferencesAreExact) {
  constexpr int kKeys = 900;
  Dice dice(2);
  std::vector<SharedMap<int, int>> maps(4);
  std::vector<std::map<int, int>> models(4);
  for (int turn = 0; turn < 300; ++turn) {
    const size_t a = dice.Node(4);
    const size_t b = dice.Node(4);
    if (dice.Chance(0.3)) {
      maps[a] = maps[b];
      models[a] = models[b];
    }
    const double erasing = dice.Real(0, 1);
    for (int left = dice.Between(0, 400); left > 0; --left) {
      if (const int key = dice.Between(1, kKeys); dice.Chance(erasing)) {
        maps[a].Erase(key);
        models[a].erase(key);
      } else {
        maps[a].Set(key, models[a][key] = dice.Between(1, 3));
      }
    }
    std::multiset<int> differences;
    maps[a].ForEachDifference(maps[b], [&](int key) { differences.insert(key); });
    ASSERT_EQ(maps[a].size(), models[a].size());
    const auto value = [&](size_t map, int key) {
      return models[map].contains(key) ? models[map][key] : 0;
    };
    for (int key = 1; key <= kKeys; ++key) {
      ASSERT_EQ(maps[b].Find(key) == nullptr ? 0 : *maps[b].Find(key), value(b, key));
      ASSERT_EQ(differences.count(key), value(a, key) == value(b, key) ? 0 : 1);
    }
  }
}

}  // namespace
}  // namespace waypost::testing
