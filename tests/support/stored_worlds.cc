#include "tests/support/stored_worlds.h"

#include <cmath>
#include <utility>

#include "server/formats/messages/graph_proto.h"
#include "server/store/store.h"
#include "tests/support/oracle.h"

namespace waypost::testing {

std::unique_ptr<Engine> EngineOn(std::unique_ptr<store::Database> database,
                                 const EngineOptions& options) {
  auto engine = std::make_unique<Engine>(options);
  Require(engine->Attach(store::Store::Open(std::move(database)).value()));
  return engine;
}

std::unique_ptr<Engine> EngineIn(const TemporaryFolder& folder, const EngineOptions& options) {
  return EngineOn(store::OpenSqlite(folder.path()).value(), options);
}

std::string ContentOf(const Engine& engine, const std::string& name) {
  const GraphInfo info = engine.Describe(name).value();
  std::string text = std::to_string(info.version) + " " + info.parent + "\n";
  ExportGraph(*info.graph, [&text](const v1::Graph& part) { return part.AppendToString(&text); });
  return text;
}

Graph AnyWorld(Dice& dice) {
  return dice.Chance(0.5) ? Graph(RandomWaypoints(dice)) : Graph(RandomGrid(dice));
}

void ExpectAnswersOf(const EditModel& model, Engine& engine, const std::string& name, Dice& dice,
                     uint64_t min_version) {
  const Graph graph = model.Build();
  const Agent agent = dice.Chance(0.5) ? Agent() : RandomAgent(dice, graph);
  const Oracle oracle(graph, agent);
  for (int i = 0; i < 4; ++i) {
    const NodeId start = dice.Node(oracle.node_count());
    const NodeId goal = dice.Node(oracle.node_count());
    if (!oracle.CanStandOn(start) || !oracle.CanStandOn(goal)) continue;
    PathQuery query = Between(oracle.id(start), oracle.id(goal));
    query.graph = name;
    query.agent = agent;
    query.min_version = min_version;
    const PathReply reply = Ask(engine, query).value();
    const double cost = oracle.CostsFrom(start)[goal];
    ASSERT_EQ(reply.outcome, std::isinf(cost) ? Outcome::kUnreachable : Outcome::kFound) << name;
    if (std::isinf(cost)) continue;
    ASSERT_NEAR(reply.cost, cost, 1e-6 * (1 + cost)) << name;
    ASSERT_NEAR(oracle.Walk(reply.points, query.shape).value(), cost, 1e-6 * (1 + cost)) << name;
  }
}

Graph Corridor() { return DrawGrid({"....."}); }

EditRequest SetMiddle(const std::string& name, bool open, const std::string& key) {
  return {name, {PaintCells{{2, 0, 1, 1}, open, {}, {}}}, {}, key, open ? 1U : 2U};
}

PathQuery AlongCorridor(const std::string& name, uint64_t min_version) {
  PathQuery query = Between(uint64_t{0}, uint64_t{4});
  query.graph = name;
  query.min_version = min_version;
  return query;
}

}  // namespace waypost::testing
