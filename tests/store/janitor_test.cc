// Sweeps are run by hand here, so that writes can be placed within one.

#include "server/runtime/stored/janitor.h"

#include <gtest/gtest.h>

#include <future>

#include "server/runtime/stored/stored_writer.h"
#include "tests/store/stored_worlds.h"

namespace waypost::testing {
namespace {

TEST(ThreadedJanitorTest, AnEditDuringASweepIsKeptButDoesNotSpareItsGraph) {
  const TemporaryFolder folder;
  EngineOptions options;
  options.store.budget_bytes = 1 << 30;
  const auto store = store::Store::Open(store::OpenSqlite(folder.path()).value()).value();
  Catalog catalog;
  Indexer indexer(options.index);
  Mirror mirror(options, *store, catalog, indexer);
  StoredWriter writer(options, mirror);
  Janitor janitor(options.store, mirror);
  for (const char* name : {"oldest", "edited", "newest"}) {
    writer.Put(name, Corridor(), {}).value();
    janitor.Sweep();
  }
  // It is another server's edit, since one made here would count as a use, and change the order.
  Catalog other_catalog;
  Mirror other(options, *store, other_catalog, indexer);
  other.Note(mirror.Find("edited")->head);
  StoredWriter(options, other).Edit(SetMiddle("edited", false)).value();

  options.store.budget_bytes = 1;
  const HoldingPtr unedited = mirror.Find("edited");
  const auto holders = unedited.use_count();
  std::future<void> sweep;
  {
    const Mirror::Turn stall(mirror, "oldest");
    sweep = std::async(std::launch::async, [&] { janitor.Sweep(); });
    ASSERT_TRUE(PollUntil([&] { return unedited.use_count() > holders; }));
    std::async(std::launch::async, [&] {
      Mirror::Turn turn(mirror, "edited");
      EXPECT_TRUE(mirror.Sync(turn, /*load=*/true).ok());
    }).get();
  }
  sweep.get();

  EXPECT_EQ(janitor.evictions(), 2);
  EXPECT_EQ(mirror.Find("edited")->snapshot, nullptr);
  EXPECT_EQ(mirror.Find("edited")->head.version, 2);
}

}  // namespace
}  // namespace waypost::testing
