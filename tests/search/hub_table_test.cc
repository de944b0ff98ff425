#include "server/search/hub_table.h"

#include <gtest/gtest.h>

namespace waypost {
namespace {

TEST(HubTableTest, ShowsNoSearchTheValuesOfAnEarlierOne) {
  HubTable table;
  // The bases run out several times.
  for (size_t search = 0; search < 2000; ++search) {
    const size_t hubs = 3 + search / 100;
    table.Reset(hubs);
    for (size_t hub = 0; hub < hubs; ++hub) {
      ASSERT_GE(table.values()[hub], table.base() + HubTable::kSpan) << search;
    }
    table.values()[search % hubs] = table.base();
  }
}

}  // namespace
}  // namespace waypost
