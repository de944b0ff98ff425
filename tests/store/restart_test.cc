#include <map>
#include <thread>

#include "tests/support/blocking_plans.h"
#include "tests/support/navmesh/drawn_floor.h"
#include "tests/support/stored_worlds.h"

namespace waypost::testing {
namespace {

uint64_t CountRows(const TemporaryFolder& folder, const char* sql) {
  const auto database = store::OpenSqlite(folder.path()).value();
  return database->Connect().value()->Query(sql).value().at(0).at(0).number;
}

// A twin that stores nothing and never restarts takes the same writes.
TEST(RestartTest, KeepsEveryGraphEditAndInstance) {
  for (uint64_t seed = 1; seed <= 25; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const TemporaryFolder folder;
    std::unique_ptr<Engine> engine = EngineIn(folder);
    Engine twin;
    std::map<std::string, EditModel> models;
    for (int step = 0; step < 30; ++step) {
      const auto chosen = std::next(
          models.begin(), models.empty() ? 0 : dice.Node(static_cast<NodeId>(models.size())));
      const std::string fresh = "graph-" + std::to_string(step);
      if (models.empty() || dice.Chance(0.05)) {
        const Graph graph = AnyWorld(dice);
        const std::string name = models.empty() ? fresh : chosen->first;
        for (Engine* either : {engine.get(), &twin}) either->Put(name, graph).value();
        models.insert_or_assign(name, EditModel(graph));
      } else if (dice.Chance(0.15)) {
        for (Engine* either : {engine.get(), &twin}) {
          either->Fork({chosen->first, fresh, {}, 0}).value();
        }
        models.emplace(fresh, chosen->second);
      } else if (dice.Chance(0.07)) {
        for (Engine* either : {engine.get(), &twin}) Require(either->Delete(chosen->first));
        models.erase(chosen);
      } else {
        const EditRequest request{chosen->first, chosen->second.EditAtRandom(dice), {}, "", 0};
        for (Engine* either : {engine.get(), &twin}) either->Edit(request).value();
      }
      if (step % 6 != 5) continue;
      engine = nullptr;
      engine = EngineIn(folder);
      ASSERT_EQ(engine->List("", "", 100).size(), models.size());
      for (const auto& [name, model] : models) {
        // Versions may differ, since the two keep track of used ones in different ways.
        const std::string stored = ContentOf(*engine, name);
        const std::string kept = ContentOf(twin, name);
        ASSERT_TRUE(stored.substr(stored.find(' ')) == kept.substr(kept.find(' '))) << name;
        ASSERT_NO_FATAL_FAILURE(ExpectAnswersOf(model, *engine, name, dice));
      }
    }
  }
}

TEST(RestartTest, NavmeshAnswersAsBefore) {
  int found = 0;
  for (uint64_t seed = 1; seed <= 10; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    DrawnFloor plan(RandomWalls(dice, 14, 10), 0.3, seed % 2 == 0 ? UpAxis::kY : UpAxis::kZ);
    const std::optional<Flat> from = plan.AnyPlace(dice);
    const std::optional<Flat> to = plan.AnyPlace(dice);
    if (!from || !to) continue;
    const TemporaryFolder folder;
    std::unique_ptr<Engine> engine = EngineIn(folder);
    engine->Put("world", plan.Cut(dice, {{*from, *to, 3}})).value();
    Box volume;
    const Point start = plan.InWorld(*from);
    for (const double by : {-0.1, 0.1}) volume.Add({start.x + by, start.y + by, start.z + by});
    engine->Edit({"world", {PaintPolygons{volume, {}, {}, 2.5, {}}}, {}, "", 0}).value();

    std::vector<std::pair<PathQuery, PathReply>> asked;
    for (int i = 0; i < 20; ++i) {
      const PathQuery query =
          Between(plan.InWorld(plan.AnyPlace(dice).value_or(*from)),
                  plan.InWorld(plan.AnyPlace(dice).value_or(*to)), PlannerKind::kAStar);
      asked.emplace_back(query, Ask(*engine, query).value());
    }
    const std::string content = ContentOf(*engine, "world");
    engine = nullptr;
    engine = EngineIn(folder);
    ASSERT_TRUE(ContentOf(*engine, "world") == content);
    for (const auto& [query, before] : asked) {
      const PathReply after = Ask(*engine, query).value();
      ASSERT_EQ(after.outcome, before.outcome);
      ASSERT_EQ(after.cost, before.cost);
      found += after.outcome == Outcome::kFound ? 1 : 0;
    }
  }
  EXPECT_GT(found, 50);
}

TEST(RestartTest, CompactsTheLogAndStillKnowsOldKeys) {
  const TemporaryFolder folder;
  std::unique_ptr<Engine> engine = EngineIn(folder);
  engine->Put("world", Corridor()).value();
  for (int i = 0; i <= 2000; ++i) {
    engine->Edit(SetMiddle("world", i % 2 == 1, std::to_string(i))).value();
  }
  engine = nullptr;
  EXPECT_LT(CountRows(folder, "SELECT count(*) FROM waypost_log"), 1000);

  engine = EngineIn(folder);
  const EditReport repeated = engine->Edit(SetMiddle("world", true, "1")).value();
  EXPECT_TRUE(repeated.already_applied);
  EXPECT_EQ(repeated.version, 3);
  const PathReply reply = Ask(*engine, AlongCorridor("world")).value();
  EXPECT_EQ(reply.graph_version, 2002);
  EXPECT_EQ(reply.outcome, Outcome::kUnreachable);
}

TEST(RestartTest, KeepsALongChainOfInstancesAndFreesItWithTheLast) {
  const TemporaryFolder folder;
  std::unique_ptr<Engine> engine = EngineIn(folder);
  engine->Put("0", Corridor()).value();
  for (int i = 1; i <= 40; ++i) {
    engine->Fork({std::to_string(i - 1), std::to_string(i), {}, 0}).value();
    engine->Edit(SetMiddle(std::to_string(i), i % 2 == 1)).value();
    Require(engine->Delete(std::to_string(i - 1)));
  }
  engine = nullptr;
  engine = EngineIn(folder);
  EXPECT_EQ(Ask(*engine, AlongCorridor("40")).value().outcome, Outcome::kUnreachable);
  Require(engine->Delete("40"));
  engine = nullptr;
  EXPECT_EQ(CountRows(folder, "SELECT count(*) FROM waypost_parts"), 0);
  EXPECT_EQ(CountRows(folder, "SELECT count(*) FROM waypost_log"), 0);
}

TEST(RestartTest, NeverGivesANameTheSameVersionTwice) {
  const TemporaryFolder folder;
  std::unique_ptr<Engine> engine = EngineIn(folder);
  engine->Put("world", Corridor()).value();
  const uint64_t last = engine->Edit(SetMiddle("world", false)).value().version;
  Require(engine->Delete("world"));
  engine = nullptr;
  EXPECT_GT(EngineIn(folder)->Put("world", Corridor()).value().version, last);
}

TEST(RestartTest, LoadsAGraphThatLowerLimitsWouldRefuse) {
  const TemporaryFolder folder;
  EngineIn(folder)->Put("world", Corridor()).value();
  EngineOptions options;
  options.graph_limits.max_grid_cells = 1;
  EXPECT_EQ(Ask(*EngineIn(folder, options), AlongCorridor("world")).value().cost, 4);
}

TEST(RestartTest, IdleInstanceStillExpires) {
  const TemporaryFolder folder;
  std::unique_ptr<Engine> engine = EngineIn(folder);
  engine->Put("world", Corridor()).value();
  engine->Fork({"world", "party", {}, 0.5}).value();
  engine = nullptr;
  engine = EngineIn(folder);
  ASSERT_TRUE(PollUntil([&] { return engine->List("", "", 10).size() == 1; }));
  engine = nullptr;
  EXPECT_TRUE(absl::IsNotFound(EngineIn(folder)->Describe("party").status()));
}

TEST(ThreadedStoreTest, GraphsOverTheBudgetComeAndGoWithoutAWrongAnswer) {
  const TemporaryFolder folder;
  EngineOptions options;
  options.store.budget_bytes = 1;
  const std::unique_ptr<Engine> engine = EngineIn(folder, options);
  std::vector<std::jthread> shards;
  for (uint64_t seed = 1; seed <= 4; ++seed) {
    shards.emplace_back([&engine, seed] {
      Dice dice(seed);
      const std::string name = std::to_string(seed);
      const Graph graph = AnyWorld(dice);
      EditModel model(graph);
      engine->Put(name, graph).value();
      while (engine->store_stats().loads < 20) {
        engine->Edit({name, model.EditAtRandom(dice), {}, "", 0}).value();
        std::this_thread::sleep_for(std::chrono::milliseconds(dice.Between(0, 40)));
        ASSERT_NO_FATAL_FAILURE(ExpectAnswersOf(model, *engine, name, dice));
      }
    });
  }
  shards.clear();
  EXPECT_TRUE(PollUntil([&] { return engine->store_stats().loaded_graphs == 1; }));
  EXPECT_EQ(engine->List("", "", 10).size(), 4);
}

TEST(ThreadedStoreTest, PlansThatStartTogetherKeepTheirGraphsOverTheBudget) {
  constexpr uint64_t kGraphs = 8;
  const TemporaryFolder folder;
  EngineOptions options;
  options.store.budget_bytes = 1;
  const std::unique_ptr<Engine> engine = EngineIn(folder, options);
  std::vector<PlanCommand> starts;
  std::vector<PlanCommand> moves;
  for (uint64_t id = 0; id < kGraphs; ++id) {
    PlanSpec spec = PlanBetween(uint64_t{2}, uint64_t{4});
    spec.graph = std::to_string(id);
    engine->Put(spec.graph, Corridor()).value();
    starts.push_back({id, 1, spec});
    moves.push_back({id, 2, PlanCommand::Move{uint64_t{0}}});
  }
  for (int round = 0; round < 5; ++round) {
    ASSERT_TRUE(PollUntil([&] { return engine->store_stats().loaded_graphs == 1; }));
    BlockingPlans plans(*engine);
    for (const auto& [commands, cost] : {std::pair(starts, 2), std::pair(moves, 4)}) {
      ASSERT_TRUE(plans.session().Apply(commands).ok());
      const std::vector<PlanUpdate> updates = plans.Settle();
      ASSERT_EQ(updates.size(), kGraphs);
      for (const PlanUpdate& update : updates) EXPECT_EQ(update.result.value().cost, cost);
    }
  }
}

}  // namespace
}  // namespace waypost::testing
