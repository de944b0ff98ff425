#include <gmock/gmock.h>

#include <future>
#include <thread>

#include "tests/support/blocking_engine.h"
#include "tests/support/worlds.h"

namespace waypost::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

PaintCells Block(uint32_t x, uint32_t y) { return {{x, y}, false, {}, {}}; }
PaintCells Open(uint32_t x, uint32_t y) { return {{x, y}, true, {}, {}}; }

// An indexed four-way grid with an open door on each D, and a query from its S to its G.
class ChangingWorldTest : public ::testing::Test {
 protected:
  void Draw(const std::vector<std::string>& rows) {
    GridSettings settings;
    settings.connectivity = Connectivity::kFourWay;
    PutDoor door{"door", false, {}};
    for (const Point& at : FindMarks(rows, 'D')) {
      door.places.cells.push_back({static_cast<uint32_t>(at.x), static_cast<uint32_t>(at.y)});
    }
    engine.Put("world", ApplyEdits(DrawGrid(rows, settings), std::vector<Edit>{door}).value())
        .value();
    engine.BuildHierarchy("world").value();
    query.start = FindMarks(rows, 'S').at(0);
    query.goals = {FindMarks(rows, 'G').at(0)};
  }
  uint64_t Apply(std::vector<Edit> edits, const std::string& name = "world") {
    return engine.Edit({name, std::move(edits), {}, "", 0}).value().version;
  }
  PathReply Reply(const std::string& name = "world") {
    query.graph = name;
    return Ask(engine, query).value();
  }

  Engine engine;
  PathQuery query;
};

class KnownEditFaultTest : public ChangingWorldTest,
                           public ::testing::WithParamInterface<PlannerKind> {
 protected:
  KnownEditFaultTest() { query.planner = GetParam(); }
};

TEST_P(KnownEditFaultTest, NoCachedDetourOutlivesItsCause) {
  Draw({"S.D.G", ".###.", "....."});
  for (int round = 0; round < 2; ++round) {
    Apply({SetDoor{"door", true}});
    EXPECT_EQ(Reply().cost, 8);
    engine.BuildHierarchy("world").value();
    EXPECT_EQ(Reply().cost, 8);
    Apply({SetDoor{"door", false}});
    EXPECT_EQ(Reply().cost, 4);
  }
}

TEST_P(KnownEditFaultTest, ADoorShutInOneDungeonIsOpenInTheOthers) {
  Draw({"S.D.G"});
  for (const char* name : {"ours", "theirs"}) engine.Fork({"world", name, {}, 0}).value();
  EXPECT_EQ(Reply("ours").cost, 4);
  Apply({SetDoor{"door", true}}, "ours");
  EXPECT_EQ(Reply("ours").outcome, Outcome::kUnreachable);
  EXPECT_EQ(Reply("theirs").cost, 4);
  EXPECT_EQ(Reply("world").cost, 4);
}

TEST_P(KnownEditFaultTest, AllOf200ObstaclesAreAppliedOrNone) {
  Draw({"S" + std::string(399, '.') + "G", std::string(401, '.')});
  std::vector<Edit> edits;
  for (uint32_t i = 0; i < 200; ++i) edits.emplace_back(Block(2 * i + 1, i == 199 ? 2 : 0));
  const absl::Status status = engine.Edit({"world", edits, {}, "", 0}).status();
  EXPECT_THAT(std::string(status.message()), HasSubstr("edits[199]: cell (399, 2) is outside"));
  EXPECT_EQ(Reply().cost, 400);
  EXPECT_EQ(Reply().graph_version, 1);

  edits.back() = Block(399, 0);
  EXPECT_EQ(Apply(edits), 2);
  EXPECT_EQ(Reply().cost, 402);
  EXPECT_EQ(std::get<Grid>(*engine.Describe("world")->graph).open_count(), 802 - 200);
}

INSTANTIATE_TEST_SUITE_P(Planners, KnownEditFaultTest,
                         ::testing::Values(PlannerKind::kAuto, PlannerKind::kDijkstra,
                                           PlannerKind::kAStar, PlannerKind::kJps,
                                           PlannerKind::kHierarchical));

TEST_F(ChangingWorldTest, TheCacheKeepsWhatAnEditCannotAffect) {
  Draw({"S.#.G......#", "............"});
  EXPECT_EQ(Reply().cost, 6);
  Apply({Block(8, 0), Open(11, 0)});
  EXPECT_TRUE(Reply().cached);
  Apply({Open(2, 0)});
  const PathReply reply = Reply();
  EXPECT_FALSE(reply.cached);
  EXPECT_EQ(reply.cost, 4);
}

TEST_F(ChangingWorldTest, AnInstanceUsesItsParentsHierarchyWhereThatIsRight) {
  Draw({"S...G.D.", "........"});
  EXPECT_EQ(engine.Fork({"world", "ours", 1, 0})->index.state, IndexState::kReady);
  Apply({SetDoor{"door", true}}, "ours");
  const GraphInfo info = engine.Describe("ours").value();
  EXPECT_EQ(info.index.state, IndexState::kStale);
  EXPECT_EQ(info.index_bytes, 0);
  query.planner = PlannerKind::kHierarchical;
  EXPECT_EQ(Reply("ours").planner, PlannerKind::kHierarchical);

  Apply({Block(2, 0)}, "ours");
  const PathReply detour = Reply("ours");
  EXPECT_EQ(detour.cost, 6);
  EXPECT_TRUE(detour.index_missing);
  EXPECT_EQ(engine.BuildHierarchy("ours")->state, IndexState::kReady);
  EXPECT_FALSE(Reply("ours").index_missing);
}

TEST_F(ChangingWorldTest, AnUploadsHierarchyIsRebuiltUnasked) {
  Draw({"S...G", "....."});
  Apply({Block(2, 0)});
  while (engine.Describe("world")->index.state != IndexState::kReady) std::this_thread::yield();
  EXPECT_EQ(Reply().planner, PlannerKind::kHierarchical);
  EXPECT_EQ(Reply().cost, 6);
}

TEST_F(ChangingWorldTest, AReweightedHierarchyAnswersAsSoonAsTheEditReturns) {
  Draw({"S.D.G", ".###.", "..3.."});
  query.planner = PlannerKind::kHierarchical;
  for (const bool shut : {true, false, true}) {
    Apply({SetDoor{"door", shut}});
    const PathReply reply = Reply();
    EXPECT_EQ(reply.planner, PlannerKind::kHierarchical);
    EXPECT_EQ(reply.cost, shut ? 10 : 4);
  }
}

TEST_F(ChangingWorldTest, AnInstanceKeepsItsVersionWhateverBecomesOfItsParent) {
  Draw({"S.D.G"});
  Apply({Open(0, 0)});
  const GraphInfo info = engine.Fork({"world", "ours", {}, 0}).value();
  EXPECT_EQ(info.version, 2);
  EXPECT_EQ(info.parent, "world");
  Apply({Block(1, 0)});
  engine.BuildHierarchy("world").value();
  EXPECT_EQ(Reply("ours").cost, 4);
  Require(engine.Delete("world"));
  query.no_cache = true;
  EXPECT_EQ(Reply("ours").cost, 4);
  EXPECT_EQ(Reply("ours").graph_version, 2);
}

TEST_F(ChangingWorldTest, RefusesStaleVersionsAndTakenNames) {
  Draw({"S.G"});
  EXPECT_TRUE(absl::IsAborted(engine.Edit({"world", {Block(1, 0)}, 7, "", 0}).status()));
  EXPECT_TRUE(absl::IsAborted(engine.Fork({"world", "ours", 7, 0}).status()));
  EXPECT_TRUE(absl::IsAlreadyExists(engine.Fork({"world", "world", {}, 0}).status()));
  EXPECT_TRUE(absl::IsInvalidArgument(engine.Fork({"world", "ours", {}, -1}).status()));
  EXPECT_TRUE(absl::IsInvalidArgument(engine.Edit({"world", {}, {}, "", 0}).status()));
  EXPECT_EQ(Reply().graph_version, 1);
}

TEST_F(ChangingWorldTest, AKeyAppliesItsEditsOnceAmongTheLast1024) {
  Draw({"S.G"});
  EditRequest request{"world", {Block(1, 0)}, 1, "first", 11};
  EXPECT_FALSE(engine.Edit(request)->already_applied);
  for (int i = 0; i < 1023; ++i)
    engine.Edit({"world", {Open(1, 0)}, {}, std::to_string(i), 0}).value();
  const EditReport again = engine.Edit(request).value();
  EXPECT_TRUE(again.already_applied);
  EXPECT_EQ(again.version, 2);
  EXPECT_EQ(Reply().cost, 2);

  request.fingerprint = 12;
  EXPECT_TRUE(absl::IsInvalidArgument(engine.Edit(request).status()));
  engine.Edit({"world", {Open(1, 0)}, {}, "one more", 0}).value();
  EXPECT_TRUE(absl::IsAborted(engine.Edit(request).status()));
}

TEST_F(ChangingWorldTest, WatchersHearOfEachChangeInOrder) {
  Draw({"S.G"});
  std::vector<std::tuple<std::string, uint64_t, GraphChange>> heard;
  std::promise<void> expired;
  const std::shared_ptr<void> watch = engine.Watch("wor", [&](const GraphEvent& event) {
    heard.emplace_back(event.name, event.version, event.change);
    if (event.change == GraphChange::kExpired) expired.set_value();
  });
  Apply({Block(1, 0)});
  // Idle time that was counted from the clock's start, not from the fork, would pass this.
  const std::chrono::duration<double> clock_age = Clock::now().time_since_epoch();
  engine.Fork({"world", "lasting", {}, 0.9 * clock_age.count()}).value();
  engine.Fork({"world", "worn", {}, 0.01}).value();
  expired.get_future().wait();
  Require(engine.Delete("world"));
  EXPECT_THAT(heard, ElementsAre(std::tuple{"world", 1, GraphChange::kPresent},
                                 std::tuple{"world", 2, GraphChange::kEdited},
                                 std::tuple{"worn", 2, GraphChange::kForked},
                                 std::tuple{"worn", 2, GraphChange::kExpired},
                                 std::tuple{"world", 2, GraphChange::kDeleted}));
  EXPECT_TRUE(engine.Describe("lasting").ok());
  EXPECT_TRUE(absl::IsNotFound(engine.Describe("worn").status()));
}

TEST_F(ChangingWorldTest, ZonesAndKeysActOnOneQueryAlone) {
  Draw({"S.D.G", ".###.", "....."});
  query.zones = {{Sphere{{1, 0}, 0}, 3}};
  EXPECT_EQ(Reply().cost, 6);
  query.zones[0].factor = std::nullopt;
  EXPECT_EQ(Reply().cost, 8);
  query.zones.clear();
  EXPECT_EQ(Reply().cost, 4);
  Apply({SetDoor{"door", true}});
  query.open_doors = {"door"};
  EXPECT_EQ(Reply().cost, 4);
  query.open_doors.clear();
  EXPECT_EQ(Reply().cost, 8);
  query.agent.ignores_doors = true;
  EXPECT_EQ(Reply().cost, 4);
}

TEST(GoalRangeTest, IsRefusedPastTheLimitOfNodes) {
  EngineOptions options;
  options.limits.max_tree_nodes = 30;
  Engine engine(options);
  engine.Put("world", DrawGrid(std::vector<std::string>(20, std::string(20, '.')))).value();
  PathQuery query = Between(Point{0, 0}, Point{12, 12});
  query.goal_range = 3;
  EXPECT_TRUE(Ask(engine, query).ok());
  query.goals.emplace_back(Point{13, 12});
  EXPECT_TRUE(absl::IsResourceExhausted(Ask(engine, query).status()));
}

}  // namespace
}  // namespace waypost::testing
