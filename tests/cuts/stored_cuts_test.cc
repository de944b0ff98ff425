// Random cuts and updates come back whole from the store, a backup and a download.

#include "server/formats/messages/graph_proto.h"
#include "tests/cuts/model/cut_model.h"
#include "tests/support/stored_worlds.h"

namespace waypost::testing {
namespace {

// The outcomes and lengths of the shortest paths between some places, with and without a radius.
std::vector<double> Lengths(Engine& engine, const std::string& name,
                            const std::vector<Point>& places) {
  std::vector<double> lengths;
  for (size_t i = 1; i < places.size(); ++i) {
    PathQuery query = Between(places[i - 1], places[i], PlannerKind::kAnyAngle);
    query.graph = name;
    query.agent.radius = 0.3 * static_cast<double>(i % 2);
    const PathReply reply = Ask(engine, query).value();
    lengths.push_back(reply.outcome == Outcome::kFound ? reply.cost : -1);
  }
  return lengths;
}

void ChangeAtRandom(Engine& engine, const std::string& name, CutModel& model, Dice& dice) {
  if (auto change = dice.Chance(0.1) ? model.ChangeTiles() : std::nullopt) {
    const GraphInfo old = engine.Describe("world").value();
    engine
        .Update("world", ReadUpdateFiles(change->files, {}, change->header, *old.graph, {}).value())
        .value();
    if (name != "world") engine.Rebase(name).value();
    return;
  }
  Edit edit = model.EditAtRandom();
  // The exact planner needs even costs.
  if (auto* paint = std::get_if<PaintPolygons>(&edit); paint && paint->cost) paint->cost = 1;
  engine.Edit({name, {edit}, {}, "", 0}).value();
}

class StoredCutsTest : public ::testing::TestWithParam<uint64_t> {};

TEST_P(StoredCutsTest, AnswersAreTheSameAfterARestartARestoreAndADownload) {
  Dice dice(GetParam());
  CutModel model(GetParam() < 2 ? RandomHills(dice) : RandomFloor(dice), dice);
  const TemporaryFolder folder;
  std::unique_ptr<Engine> engine = EngineIn(folder);
  engine->Put("world", model.world().Load()).value();
  std::string name = "world";
  for (int round = 0; round < 4; ++round) {
    SCOPED_TRACE(round);
    if (round == 2) name = engine->Fork({"world", "party", {}, 0})->name;
    // One round is long enough for the log to be compacted.
    for (int left = GetParam() % 4 == 3 && round % 2 == 1 ? 1200 : 30; left > 0; --left) {
      ChangeAtRandom(*engine, name, model, dice);
    }
    std::vector<Point> places(40);
    for (Point& place : places) place = model.oracle().ground().mesh().ToPoint(model.AnySpot());
    const auto same =
        ::testing::Pointwise(::testing::DoubleNear(1e-6), Lengths(*engine, name, places));
    const std::string content = ContentOf(*engine, name);

    std::string backup;
    engine
        ->BackUp([&](std::string_view bytes) {
          backup += bytes;
          return absl::OkStatus();
        })
        .value();
    const TemporaryFolder other;
    const std::unique_ptr<Engine> restored = EngineIn(other);
    restored->Restore(backup, false).value();
    engine.reset();
    engine = EngineIn(folder);
    for (Engine* each : {engine.get(), restored.get()}) {
      EXPECT_TRUE(ContentOf(*each, name) == content);
      EXPECT_THAT(Lengths(*each, name, places), same);
    }

    GraphFile download{"download.pb", ""};
    ExportGraph(*engine->Describe(name)->graph,
                [&](const v1::Graph& part) { return part.AppendToString(&download.bytes); });
    restored->Put("copy", ReadGraphFiles({download}, {}, {}).value()).value();
    EXPECT_THAT(Lengths(*restored, "copy", places), same);
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, StoredCutsTest, ::testing::Range(uint64_t{0}, uint64_t{12}));

}  // namespace
}  // namespace waypost::testing
