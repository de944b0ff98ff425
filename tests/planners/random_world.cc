#include "tests/planners/random_world.h"

namespace waypost::testing {

EngineOptions Restless() {
  EngineOptions options;
  options.pool.slice = {};
  return options;
}

::testing::Matcher<absl::Status> IsRefusal(absl::StatusCode code, const std::string& text) {
  const auto message = [](const absl::Status& status) { return std::string(status.message()); };
  return ::testing::AllOf(::testing::Property(&absl::Status::code, code),
                          ::testing::ResultOf(message, ::testing::HasSubstr(text)));
}

RandomWorld::RandomWorld(Engine& engine, uint64_t seed)
    : engine_(engine),
      dice_(seed),
      graph_(seed % 2 == 0 ? Graph(RandomGrid(dice_)) : Graph(RandomWaypoints(dice_))),
      model_(*graph_),
      agent_(dice_.Chance(0.5) ? Agent() : RandomAgent(dice_, *graph_)) {
  engine.Put("world", *graph_).value();
  oracle_.emplace(*graph_, agent_);
}

void RandomWorld::Edit() {
  engine_.Edit({"world", model_.EditAtRandom(dice_), {}, "", 0}).value();
  oracle_.reset();
  oracle_.emplace(graph_.emplace(model_.Build()), agent_);
}

std::optional<PathQuery> RandomWorld::AnyQuery(PlannerKind planner) {
  for (int tries = 0; tries < 20; ++tries) {
    const NodeId start = dice_.Node(oracle_->node_count());
    const NodeId goal = dice_.Node(oracle_->node_count());
    if (!oracle_->CanStandOn(start) || !oracle_->CanStandOn(goal)) continue;
    PathQuery query = Between(oracle_->id(start), oracle_->id(goal), planner);
    query.agent = agent_;
    return query;
  }
  return std::nullopt;
}

NodeId RandomWorld::NodeAt(const Location& id) const {
  return std::visit([&](const auto& kind) { return kind.Find(std::get<uint64_t>(id)); }, *graph_);
}

double RandomWorld::Cheapest(const Location& from, const Location& to) const {
  if (NodeAt(from) == kNoNode || NodeAt(to) == kNoNode || !oracle_->CanStandOn(NodeAt(from))) {
    return kInfinity;
  }
  return oracle_->CostsFrom(NodeAt(from))[NodeAt(to)];
}

uint64_t RandomWorld::ExpectWalk(const PathReply& reply, const Location& from,
                                 PathShape shape) const {
  const absl::StatusOr<double> walked = oracle_->Walk(reply.points, shape);
  EXPECT_NEAR(walked.value_or(-1), reply.cost, 1e-9 * (1 + reply.cost)) << walked.status();
  EXPECT_EQ(oracle_->NodeOf(reply.points.at(0)), NodeAt(from));
  return oracle_->id(oracle_->NodeOf(reply.points.back()));
}

void RandomWorld::ExpectAnswer(const PathQuery& query, const PathReply& reply) const {
  const double best = Cheapest(query.start, query.goals[0]);
  ASSERT_EQ(reply.planner, query.planner);
  ASSERT_EQ(reply.outcome, best == kInfinity ? Outcome::kUnreachable : Outcome::kFound);
  if (best == kInfinity) return;
  ASSERT_EQ(Location(ExpectWalk(reply, query.start, query.shape)), query.goals[0]);
  if (reply.bound > 0) {
    ASSERT_LE(reply.cost, best * reply.bound + 1e-9 * (1 + best));
  }
}

PathReply NextReply(BlockingPlans& plans) {
  std::vector<PlanUpdate> updates = plans.Settle();
  if (updates.size() != 1) throw std::runtime_error(std::to_string(updates.size()) + " updates");
  return std::move(updates[0].result).value();
}

}  // namespace waypost::testing
