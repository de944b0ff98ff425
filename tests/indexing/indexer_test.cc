#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <ctime>
#include <thread>

#include "tests/support/blocking_engine.h"
#include "tests/support/server_process.h"
#include "tests/support/worlds.h"

namespace waypost::testing {
namespace {

// Its varied costs call for tiles, which take long.
Grid RoughGround(size_t side) {
  Dice dice(1);
  std::vector rows(side, std::string(side, '.'));
  for (std::string& row : rows) {
    for (char& cell : row) cell = static_cast<char>('0' + dice.Between(1, 9));
  }
  return DrawGrid(rows);
}

// Returns once a build that has just been asked for has had time to start.
void LetItStart() { std::this_thread::sleep_for(std::chrono::milliseconds(300)); }

TEST(IndexerTest, ASmallGraphDoesNotWaitForALargeOne) {
  Engine engine;
  engine.Put("large", RoughGround(700)).value();
  LetItStart();
  engine.Put("small", RoughGround(20)).value();
  EXPECT_EQ(engine.BuildHierarchy("small").value().state, IndexState::kReady);
  EXPECT_EQ(engine.Describe("large").value().index.state, IndexState::kBuilding);
}

// Work is counted in the process's CPU time, which other programs do not change. The measure is the
// whole build of a graph a twentieth of the size.
TEST(IndexerTest, DeletingOrReplacingAGraphStopsItsBuild) {
  Engine engine;
  std::clock_t start = std::clock();
  engine.Put("smaller", RoughGround(250)).value();
  ASSERT_EQ(engine.BuildHierarchy("smaller").value().state, IndexState::kReady);
  const std::clock_t smaller_build = std::clock() - start;

  for (const bool replace : {false, true}) {
    const std::weak_ptr<const Graph> large = engine.Put("large", RoughGround(1100)).value().graph;
    LetItStart();
    start = std::clock();
    Require(replace ? engine.Put("large", DrawGrid({".."})).status() : engine.Delete("large"));
    EXPECT_TRUE(PollUntil([&] { return large.expired(); }));
    EXPECT_LT(std::clock() - start, smaller_build);
  }
}

TEST(IndexerTest, AnInstanceIsChargedForAllOfAnIndexThatItBuilt) {
  Engine engine;
  engine.Put("world", DrawGrid(std::vector(200, std::string(200, '.')))).value();
  engine.BuildHierarchy("world").value();
  engine.Fork({"world", "swamp", {}, 0}).value();
  engine.Edit({"swamp", {PaintCells{{9, 9, 1, 1}, {}, {}, 3}}, {}, "", 0}).value();
  const uint64_t built = engine.BuildHierarchy("swamp").value().bytes;
  engine.Edit({"swamp", {PaintCells{{90, 9, 1, 1}, {}, {}, 3}}, {}, "", 0}).value();
  EXPECT_GT(engine.BuildHierarchy("swamp").value().bytes, built * 9 / 10);
}

TEST(IndexerTest, AnInstancesEditsStayOutOfTheIndexThatAllShare) {
  Engine engine;
  engine.Put("world", DrawGrid({"..~..", "..#..", "....."})).value();
  for (const char* party : {"diggers", "others"}) engine.Fork({"world", party, {}, 0}).value();
  engine.Edit({"diggers", {PaintCells{{2, 2, 1, 1}, false, {}, {}}}, {}, "", 0}).value();

  // The first swimmer on any of them is in the instance that was edited.
  Agent swimmer;
  swimmer.abilities = kSwim;
  engine.BuildHierarchy("diggers", swimmer).value();
  PathQuery query = Between(Point{0, 2}, Point{4, 2});
  query.graph = "others";
  query.agent = swimmer;
  const PathReply reply = Ask(engine, query).value();
  EXPECT_EQ(reply.cost, 4);
  EXPECT_EQ(reply.planner, PlannerKind::kHierarchical);
}

}  // namespace

}  // namespace waypost::testing
