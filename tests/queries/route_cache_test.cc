#include <gtest/gtest.h>

#include <atomic>
#include <future>

#include "tests/support/blocking_engine.h"
#include "tests/support/worlds.h"

namespace waypost::testing {
namespace {

Grid OpenGrid(size_t side) {
  return DrawGrid(std::vector<std::string>(side, std::string(side, '.')));
}

PathQuery Dijkstra(Point from, Point to) { return Between(from, to, PlannerKind::kDijkstra); }

TEST(RouteCacheTest, ReusesAWholePathInAnyShapeUnlessToldNotTo) {
  Engine engine;
  engine.Put("world", DrawGrid({"S...G"})).value();
  PathQuery query = Dijkstra({0, 0}, {4, 0});
  EXPECT_FALSE(Ask(engine, query)->cached);
  query.start = Point{0.2, 0.1};
  query.shape = PathShape::kEveryNode;
  const PathReply again = Ask(engine, query).value();
  EXPECT_TRUE(again.cached);
  EXPECT_EQ(again.stats.expanded, 0);
  EXPECT_EQ(again.points.size(), 5);
  query.no_cache = true;
  EXPECT_FALSE(Ask(engine, query)->cached);
}

TEST(RouteCacheTest, GivesTheRestOfAPathToAnAgentStandingOnIt) {
  Engine engine;
  engine.Put("world", DrawGrid({"S....", "###.#", "G...."})).value();
  EXPECT_EQ(Ask(engine, Dijkstra({0, 0}, {0, 2}))->cost, 8);
  const PathReply rest = Ask(engine, Dijkstra({2, 0}, {0, 2})).value();
  EXPECT_TRUE(rest.cached);
  EXPECT_EQ(rest.cost, 6);
  EXPECT_FALSE(Ask(engine, Dijkstra({4, 0}, {0, 2}))->cached);
}

TEST(RouteCacheTest, KeepsVersionsAndAgentsApartButSharesBetweenLikeAgents) {
  Engine engine;
  engine.Put("world", DrawGrid({"S~G", ".#.", "..."})).value();
  PathQuery query = Dijkstra({0, 0}, {2, 0});
  EXPECT_EQ(Ask(engine, query)->cost, 6);
  query.agent.abilities = kFly;
  EXPECT_TRUE(Ask(engine, query)->cached);
  query.agent.abilities = kSwim;
  EXPECT_EQ(Ask(engine, query)->cost, 2);
  engine.Put("world", DrawGrid({"S#G", ".#.", "..~"})).value();
  EXPECT_EQ(Ask(engine, query)->cost, 6);
}

TEST(RouteCacheTest, StaysWithinItsBytesAndKeepsWhatIsUsed) {
  EngineOptions options;
  options.cache_bytes = 64 << 10;
  Engine engine(options);
  engine.Put("world", OpenGrid(40)).value();
  const PathQuery favourite = Between(0U, 1599U, PlannerKind::kJps);
  Ask(engine, favourite).value();
  for (uint64_t goal = 0; goal < 1599; ++goal) {
    Ask(engine, Between(0U, goal, PlannerKind::kJps)).value();
    ASSERT_LE(engine.cache_stats().bytes, options.cache_bytes);
    ASSERT_TRUE(Ask(engine, favourite)->cached);
  }
  EXPECT_GT(engine.cache_stats().bytes, options.cache_bytes / 2);
  EXPECT_FALSE(Ask(engine, Between(0U, 0U, PlannerKind::kJps))->cached);
}

// The one worker is held in a callback while the test starts searches, each of which runs a first
// slice on the test's thread and then waits.
class MergingTest : public ::testing::Test {
 protected:
  MergingTest() {
    engine.Put("world", OpenGrid(100)).value();
    PathQuery blocker = Dijkstra({0, 0}, {0, 0});
    blocker.no_cache = true;
    engine.FindPath(blocker, {}, {}, [this](const absl::StatusOr<PathReply>& /*reply*/) {
      held.set_value();
      release.get_future().wait();
    });
    held.get_future().wait();
  }

  static EngineOptions Options() {
    EngineOptions options;
    options.pool.workers = 1;
    options.pool.slice = {};
    return options;
  }
  std::future<absl::StatusOr<PathReply>> Start(const Caller& caller = {}) {
    return Later<PathReply>([&](const auto& done) {
      engine.FindPath(Dijkstra({0, 0}, {99, 0}), caller, Clock::time_point::max(), done);
    });
  }

  std::promise<void> held;
  std::promise<void> release;
  Engine engine{Options()};
};

TEST_F(MergingTest, IdenticalQueriesShareOneSearch) {
  auto leader = Start();
  std::array followers{Start(), Start(), Start()};
  release.set_value();
  EXPECT_FALSE(leader.get()->cached);
  for (auto& follower : followers) {
    const PathReply reply = follower.get().value();
    EXPECT_TRUE(reply.cached);
    EXPECT_EQ(reply.cost, 99);
  }
  EXPECT_EQ(engine.cache_stats().merged, 3);
  EXPECT_EQ(engine.cache_stats().misses, 1);
}

TEST_F(MergingTest, OneCallersCancellationFailsNoOther) {
  const auto cancelled = std::make_shared<std::atomic<bool>>(false);
  Caller fickle;
  fickle.cancelled = cancelled;
  std::array fickle_ones{Start(fickle), Start(fickle)};
  std::array patient_ones{Start(), Start()};
  *cancelled = true;
  release.set_value();
  for (auto& reply : fickle_ones) EXPECT_TRUE(absl::IsCancelled(reply.get().status()));
  for (auto& reply : patient_ones) EXPECT_EQ(reply.get().value().cost, 99);
}

}  // namespace
}  // namespace waypost::testing
