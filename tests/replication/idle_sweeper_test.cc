// Sweeps are run by hand here, so that other work can be placed within one.

#include "server/replication/idle_sweeper.h"

#include <gtest/gtest.h>

#include <future>

#include "server/catalog/graph_writer.h"
#include "server/indexing/indexer.h"
#include "tests/support/stored_worlds.h"

namespace waypost::testing {
namespace {

class ThreadedSweeperTest : public ::testing::Test {
 protected:
  ThreadedSweeperTest() {
    for (const char* name : {"oldest", "middle", "newest"}) {
      writer_.Put(name, Corridor(), {}).value();
      sweeper_.Sweep();
    }
    options_.store.budget_bytes = 1;
  }

  // Runs `work` once a sweep has seen "middle", and before it can evict it.
  void SweepAround(const std::function<void()>& work) {
    const EntryPtr seen = updater_.Find("middle");
    const auto holders = seen.use_count();
    std::future<void> sweep;
    const CatalogUpdater::NameLock stall(updater_, "oldest");
    sweep = std::async(std::launch::async, [&] { sweeper_.Sweep(); });
    ASSERT_TRUE(PollUntil([&] { return seen.use_count() > holders; }));
    std::async(std::launch::async, work).get();  // A thread has one NameLock at a time.
  }

  const TemporaryFolder folder_;
  EngineOptions options_ = [] {
    EngineOptions options;
    options.store.budget_bytes = 1 << 30;
    return options;
  }();
  const std::shared_ptr<store::Store> store_ =
      store::Store::Open(store::OpenSqlite(folder_.path()).value()).value();
  Catalog catalog_;
  Indexer indexer_{options_.index};
  CatalogUpdater updater_{options_.store, 1, store_.get(), catalog_, indexer_};
  GraphWriter writer_{options_.graph_limits, updater_};
  IdleSweeper sweeper_{options_.store, updater_};
};

TEST_F(ThreadedSweeperTest, AnEditDuringASweepIsKeptButDoesNotSpareItsGraph) {
  // It is another server's edit, since one made here would count as a use, and change the order.
  Catalog other_catalog;
  CatalogUpdater other(options_.store, 1, store_.get(), other_catalog, indexer_);
  other.Note(updater_.Find("middle")->head);
  GraphWriter(options_.graph_limits, other).Edit(SetMiddle("middle", false)).value();
  SweepAround([&] {
    CatalogUpdater::NameLock locked(updater_, "middle");
    EXPECT_TRUE(updater_.Sync(locked, /*load=*/true).ok());
  });
  EXPECT_EQ(sweeper_.evictions(), 2);
  EXPECT_EQ(updater_.Find("middle")->snapshot, nullptr);
  EXPECT_EQ(updater_.Find("middle")->head.version, 2);
}

TEST_F(ThreadedSweeperTest, AGraphIsEitherHeldOrEvicted) {
  const std::shared_ptr<GraphHistory> oldest = updater_.Find("oldest")->snapshot->shared_history();
  std::shared_ptr<void> hold;
  SweepAround([&] { hold = oldest->Hold(); });
  EXPECT_NE(updater_.Find("oldest")->snapshot, nullptr);

  hold = nullptr;
  sweeper_.Sweep();
  writer_.Put("later", Corridor(), {}).value();
  sweeper_.Sweep();
  EXPECT_EQ(updater_.Find("oldest")->snapshot, nullptr);
  EXPECT_EQ(oldest->Hold(), nullptr);
}

TEST_F(ThreadedSweeperTest, DeletingAnEvictedGraphStopsItsBuilds) {
  // A build holds the history like this.
  const std::shared_ptr<GraphHistory> oldest = updater_.Find("oldest")->snapshot->shared_history();
  sweeper_.Sweep();
  sweeper_.Sweep();
  ASSERT_EQ(updater_.Find("oldest")->snapshot, nullptr);
  EXPECT_FALSE(oldest->default_cache()->retired());
  writer_.Delete("oldest", {}).value();
  EXPECT_TRUE(oldest->default_cache()->retired());
}

TEST_F(ThreadedSweeperTest, AGraphThatItsInstanceKeptInMemoryCanBeHeldOnceItIsBack) {
  ForkRequest fork;
  fork.name = "oldest";
  fork.instance = "party";
  writer_.Fork(fork).value();
  const std::shared_ptr<void> hold = updater_.Find("party")->snapshot->history().Hold();
  sweeper_.Sweep();
  sweeper_.Sweep();
  ASSERT_EQ(updater_.Find("oldest")->snapshot, nullptr);

  CatalogUpdater::NameLock locked(updater_, "oldest");
  ASSERT_TRUE(updater_.Sync(locked, /*load=*/true).ok());
  EXPECT_NE(locked->entry->snapshot->history().Hold(), nullptr);
}

}  // namespace
}  // namespace waypost::testing
