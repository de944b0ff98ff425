// Seeded edits and tile updates, with every reply held against the oracles in model/.
// WAYPOST_FIRST_SEED moves all seeds on, for a longer search.

#include <gtest/gtest.h>

#include <array>
#include <cstdlib>

#include "absl/strings/str_format.h"
#include "tests/cuts/model/cut_model.h"
#include "tests/support/blocking_engine.h"
#include "tests/support/blocking_plans.h"

namespace waypost::testing {
namespace {

struct Tally {
  int replies = 0;
  int found = 0;
  int bent = 0;
  int linked = 0;
  int unreachable = 0;
  int proved = 0;
  int updates = 0;
  int told = 0;
};

class CutTrial {
 public:
  CutTrial(uint64_t seed, std::unique_ptr<ModelWorld> (*make)(Dice&), Tally& tally)
      : dice_(seed), model_(make(dice_), dice_), tally_(tally) {
    const double most = model_.world().scale().most_radius;
    agents_[1].radius = most * dice_.Real(0.02, 0.5);
    agents_[2].radius = dice_.Chance(0.4) ? 0.25 * dice_.Between(1, 4) : most * dice_.Real(0.1, 1);
    agents_[2].ignores_doors = dice_.Chance(0.3);
    engine_.Put("world", model_.world().Load()).value();
    if (dice_.Chance(0.8)) {
      for (const Agent& agent : agents_) engine_.BuildHierarchy("world", agent).value();
    }
  }

  void Change() {
    if (name_ == "world" && dice_.Chance(0.04)) {
      name_ = engine_.Fork({"world", "instance", {}, 0})->name;
      for (uint64_t id = 0; id < routes_.size(); ++id) StartPlan(id);
    }
    if (dice_.Chance(0.1) && UpdateTiles()) return;
    EditRequest request{name_, {}, {}, "", 0};
    for (int left = dice_.Between(1, 3); left > 0; --left) {
      request.edits.push_back(model_.EditAtRandom());
    }
    engine_.Edit(request).value();
  }

  // A route that a cut has broken, or a way that one has opened, must have been told by now.
  void CheckPlans() {
    for (uint64_t id = 0; id < routes_.size(); ++id) {
      if (!routes_[id].reply || dice_.Chance(0.1)) StartPlan(id);
    }
    for (const PlanUpdate& update : plans_.Settle()) {
      ASSERT_TRUE(update.result.ok()) << update.result.status();
      routes_[update.agent_id].reply = *update.result;
      tally_.told += update.reason == PlanReason::kStarted ? 0 : 1;
    }
    for (const auto& [query, reply] : routes_) {
      SCOPED_TRACE("a plan");
      ASSERT_TRUE(reply.has_value());
      ASSERT_NO_FATAL_FAILURE(Check(model_.SceneFor(query.agent), query, *reply));
    }
  }

  void CheckPaths() {
    PathQuery query = AnyQuery();
    Scene scene = model_.SceneFor(query.agent);
    if (dice_.Chance(0.1)) {
      query.zones = {{scene.solids.emplace_back(model_.AnySolid())->shape, {}, true}};
    }
    std::optional<PathReply> first;
    for (const PlannerKind planner : {PlannerKind::kAnyAngle, PlannerKind::kAuto,
                                      PlannerKind::kAStar, PlannerKind::kHierarchical}) {
      if (planner == PlannerKind::kAnyAngle && !model_.even()) continue;
      query.planner = planner;
      query.surface_step = dice_.Chance(0.1) ? dice_.Real(0.5, 3) : 0;
      query.corner_distance = dice_.Chance(0.1) ? dice_.Real(0, 1) : 0;
      const absl::StatusOr<PathReply> reply = Ask(engine_, query);
      ASSERT_TRUE(reply.ok()) << reply.status();
      ASSERT_EQ(reply->outcome, first.value_or(*reply).outcome) << Describe(query, *reply);
      ASSERT_NO_FATAL_FAILURE(Check(scene, query, *reply, /*proves=*/!first));
      if (!first) first = *reply;
    }
  }

  void CheckSpace() {
    const PathQuery trip = AnyQuery();
    const Point& aim = std::get<Point>(trip.goals[0]);
    SpatialQuery query;
    query.graph = name_;
    query.agent = trip.agent;
    query.origin = trip.start;
    const double range = 4 * model_.world().scale().most_solid;
    const std::array<SpatialQuery::Question, 5> questions{
        SpatialQuery::Nearest{}, SpatialQuery::Raycast{aim, {}},
        SpatialQuery::Wander{range, dice_.Node(1000)}, SpatialQuery::Flee{{aim}, range},
        SpatialQuery::Reach{aim}};
    query.question = questions.at(dice_.Node(questions.size()));
    const SpatialReply space = Later<SpatialReply>([&](const auto& done) {
                                 engine_.QuerySpace(query, {}, Clock::time_point::max(), done);
                               })
                                   .get()
                                   .value();
    PathReply reply;
    reply.outcome = space.outcome;
    reply.points = space.points;
    if (std::holds_alternative<SpatialQuery::Raycast>(query.question) && space.point) {
      reply.points = {{space.origin->position}, {space.point->position}};
    } else if (reply.points.empty() && space.point) {
      reply.points = {{space.point->position}};
    }
    SCOPED_TRACE(absl::StrFormat("spatial question %d", query.question.index()));
    const bool reach = std::holds_alternative<SpatialQuery::Reach>(query.question);
    Check(model_.SceneFor(query.agent), trip, reply, reach);
  }

 private:
  struct Plan {
    PathQuery query;
    std::optional<PathReply> reply;
  };

  bool UpdateTiles() {
    std::optional<ModelWorld::Update> change = model_.ChangeTiles();
    if (!change) return false;
    const GraphInfo old = engine_.Describe("world").value();
    engine_
        .Update(
            "world",
            ReadUpdateFiles(std::move(change->files), {}, change->header, *old.graph, {}).value())
        .value();
    if (name_ != "world") engine_.Rebase(name_).value();
    ++tally_.updates;
    return true;
  }

  PathQuery AnyQuery() {
    const Mesh& mesh = model_.oracle().ground().mesh();
    const Point start = mesh.ToPoint(model_.AnySpot());
    PathQuery query = Between(start, mesh.ToPoint(model_.AnySpot()));
    query.graph = name_;
    query.agent = agents_.at(dice_.Node(std::tuple_size_v<decltype(agents_)>));
    return query;
  }

  void StartPlan(uint64_t id) {
    const PathQuery& query = (routes_[id] = {AnyQuery(), {}}).query;
    PlanSpec spec = PlanBetween(query.start, query.goals[0]);
    spec.graph = name_;
    spec.agent = query.agent;
    plans_.Send(id, spec);
  }

  static std::string Describe(const PathQuery& query, const PathReply& reply) {
    std::string text =
        absl::StrFormat("planner %d, radius %.9g, outcome %d:", static_cast<int>(reply.planner),
                        query.agent.radius, static_cast<int>(reply.outcome));
    const auto add = [&text](const char* what, const Point& at) {
      absl::StrAppendFormat(&text, "\n%s %.9g,%.9g,%.9g", what, at.x, at.y, at.z);
    };
    add("from", std::get<Point>(query.start));
    add("to", std::get<Point>(query.goals[0]));
    for (const PathPoint& point : reply.points) add(point.link ? "link" : "walk", point.position);
    return text;
  }

  void Check(const Scene& scene, const PathQuery& query, const PathReply& reply,
             bool proves = true) {
    CutOracle& oracle = model_.oracle();
    ++tally_.replies;
    tally_.found += reply.outcome == Outcome::kFound ? 1 : 0;
    tally_.bent += reply.points.size() > 2 ? 1 : 0;
    tally_.linked += std::ranges::any_of(reply.points, &PathPoint::link) ? 1 : 0;
    tally_.unreachable += reply.outcome == Outcome::kUnreachable ? 1 : 0;
    ASSERT_EQ(oracle.Fault(scene, reply.points), "") << Describe(query, reply);
    // A few ways that were found are proved too, which shows that the proofs can succeed.
    if (!proves || (reply.outcome == Outcome::kFound && !dice_.Chance(0.05))) return;
    const Mesh& mesh = oracle.ground().mesh();
    if (model_.world().HasWay(oracle, scene, mesh.ToSpot(std::get<Point>(query.start)),
                              mesh.ToSpot(std::get<Point>(query.goals[0])))) {
      ASSERT_EQ(reply.outcome, Outcome::kFound) << Describe(query, reply);
      ++tally_.proved;
    }
  }

  Dice dice_;
  CutModel model_;
  Tally& tally_;
  std::array<Agent, 3> agents_;
  Engine engine_;
  BlockingPlans plans_{engine_};
  std::array<Plan, 4> routes_;
  std::string name_ = "world";
};

void RunTrials(std::unique_ptr<ModelWorld> (*make)(Dice&), uint64_t first, uint64_t count,
               int turns, int least_replies) {
  // NOLINTNEXTLINE(concurrency-mt-unsafe)
  if (const char* shift = std::getenv("WAYPOST_FIRST_SEED")) first += std::stoull(shift);
  Tally tally;
  for (uint64_t seed = first; seed < first + count; ++seed) {
    CutTrial trial(seed, make, tally);
    for (int turn = 0; turn < turns; ++turn) {
      SCOPED_TRACE(absl::StrFormat("seed %d, turn %d", seed, turn));
      ASSERT_NO_FATAL_FAILURE(trial.CheckPlans());
      for (int left = 5; left > 0; --left) {
        ASSERT_NO_FATAL_FAILURE(trial.CheckPaths());
        ASSERT_NO_FATAL_FAILURE(trial.CheckSpace());
      }
      trial.Change();
    }
  }
  absl::PrintF(
      "%d replies: %d found, %d bent, %d by links, %d unreachable, %d proved; %d updates of "
      "tiles; %d routes sent anew\n",
      tally.replies, tally.found, tally.bent, tally.linked, tally.unreachable, tally.proved,
      tally.updates, tally.told);
  EXPECT_GE(tally.replies, least_replies);
  EXPECT_GT(tally.bent, tally.replies / 5);
  EXPECT_GT(tally.unreachable, tally.replies / 50);
  for (const int some : {tally.linked, tally.proved, tally.updates, tally.told}) EXPECT_GT(some, 5);
}

class CutModelTest : public ::testing::TestWithParam<uint64_t> {};

TEST_P(CutModelTest, OnDrawnFloors) { RunTrials(RandomFloor, 25 * GetParam(), 25, 30, 17'500); }
TEST_P(CutModelTest, OnHills) { RunTrials(RandomHills, 5 * GetParam(), 5, 70, 7'500); }

INSTANTIATE_TEST_SUITE_P(Seeds, CutModelTest, ::testing::Range(uint64_t{0}, uint64_t{4}));

}  // namespace
}  // namespace waypost::testing
