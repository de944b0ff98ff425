#pragma once

#include <cstdint>
#include <numeric>
#include <vector>

namespace waypost {

// A stable counting sort. Calls `place(item, slot)` for each item below `item_count`, such that
// slots are ordered by `group_of(item)`. Returns each group's first slot, then `item_count`.
template <typename GroupOf, typename Place>
std::vector<uint32_t> GroupBy(size_t item_count, size_t group_count, GroupOf group_of,
                              Place place) {
  std::vector<uint32_t> first(group_count + 1);
  for (uint32_t item = 0; item < item_count; ++item) ++first[group_of(item)];
  std::partial_sum(first.begin(), first.end(), first.begin());
  for (auto item = static_cast<uint32_t>(item_count); item-- > 0;) {
    place(item, --first[group_of(item)]);
  }
  return first;
}

}  // namespace waypost
