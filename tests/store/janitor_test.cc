// Sweeps are run by hand here, so that other work can be placed within one.

#include "server/runtime/stored/janitor.h"

#include <gtest/gtest.h>

#include <future>

#include "server/runtime/stored/stored_writer.h"
#include "tests/store/stored_worlds.h"

namespace waypost::testing {
namespace {

class ThreadedJanitorTest : public ::testing::Test {
 protected:
  ThreadedJanitorTest() {
    for (const char* name : {"oldest", "middle", "newest"}) {
      writer_.Put(name, Corridor(), {}).value();
      janitor_.Sweep();
    }
    options_.store.budget_bytes = 1;
  }

  // Runs `work` once a sweep has seen "middle", and before it can evict it.
  void SweepAround(const std::function<void()>& work) {
    const HoldingPtr seen = mirror_.Find("middle");
    const auto holders = seen.use_count();
    std::future<void> sweep;
    const Mirror::Turn stall(mirror_, "oldest");
    sweep = std::async(std::launch::async, [&] { janitor_.Sweep(); });
    ASSERT_TRUE(PollUntil([&] { return seen.use_count() > holders; }));
    std::async(std::launch::async, work).get();  // A thread has one turn at a time.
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
  Mirror mirror_{options_, *store_, catalog_, indexer_};
  StoredWriter writer_{options_, mirror_};
  Janitor janitor_{options_.store, mirror_};
};

TEST_F(ThreadedJanitorTest, AnEditDuringASweepIsKeptButDoesNotSpareItsGraph) {
  // It is another server's edit, since one made here would count as a use, and change the order.
  Catalog other_catalog;
  Mirror other(options_, *store_, other_catalog, indexer_);
  other.Note(mirror_.Find("middle")->head);
  StoredWriter(options_, other).Edit(SetMiddle("middle", false)).value();
  SweepAround([&] {
    Mirror::Turn turn(mirror_, "middle");
    EXPECT_TRUE(mirror_.Sync(turn, /*load=*/true).ok());
  });
  EXPECT_EQ(janitor_.evictions(), 2);
  EXPECT_EQ(mirror_.Find("middle")->snapshot, nullptr);
  EXPECT_EQ(mirror_.Find("middle")->head.version, 2);
}

TEST_F(ThreadedJanitorTest, AGraphIsEitherHeldOrEvicted) {
  const std::shared_ptr<Line> oldest = mirror_.Find("oldest")->snapshot->shared_line();
  std::shared_ptr<void> hold;
  SweepAround([&] { hold = oldest->Hold(); });
  EXPECT_NE(mirror_.Find("oldest")->snapshot, nullptr);

  hold = nullptr;
  janitor_.Sweep();
  writer_.Put("later", Corridor(), {}).value();
  janitor_.Sweep();
  EXPECT_EQ(mirror_.Find("oldest")->snapshot, nullptr);
  EXPECT_EQ(oldest->Hold(), nullptr);
}

TEST_F(ThreadedJanitorTest, AGraphThatItsInstanceKeptInMemoryCanBeHeldOnceItIsBack) {
  ForkRequest fork;
  fork.name = "oldest";
  fork.instance = "party";
  writer_.Fork(fork).value();
  const std::shared_ptr<void> hold = mirror_.Find("party")->snapshot->line().Hold();
  janitor_.Sweep();
  janitor_.Sweep();
  ASSERT_EQ(mirror_.Find("oldest")->snapshot, nullptr);

  Mirror::Turn turn(mirror_, "oldest");
  ASSERT_TRUE(mirror_.Sync(turn, /*load=*/true).ok());
  EXPECT_NE(turn->holding->snapshot->line().Hold(), nullptr);
}

}  // namespace
}  // namespace waypost::testing
