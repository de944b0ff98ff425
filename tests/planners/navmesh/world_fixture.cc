#include "tests/planners/navmesh/world_fixture.h"

#include <array>
#include <utility>

#include "tests/support/navmesh/generated_world.h"
#include "tests/support/public_data.h"

namespace waypost::testing {
namespace {

constexpr std::string_view kGeneratedPrefix = "generated_";

}  // namespace

EngineOptions OptionsWithIndex(bool indexed) {
  EngineOptions options;
  if (!indexed) options.index.budget_bytes = 0;
  return options;
}

std::string PlannerWord(PlannerKind planner) {
  constexpr std::array kWords{"auto", "dijkstra",   "astar", "jps",        "hierarchical",
                              "lpa",  "dstar_lite", "chase", "flow_field", "any_angle",
                              "bfs",  "dfs",        "ida",   "sma",        "hpa",
                              "sipp", "vehicle",    "rta",   "lrta",       "mts"};
  return kWords.at(static_cast<size_t>(planner));
}

PathReply FirstRoute(BlockingPlans& plans, const PlanSpec& spec) {
  plans.Send(1, spec);
  return plans.Settle().at(0).result.value();
}

void ExpectNoFaults(const PathSurvey& survey) {
  for (const auto& [name, faults] : survey.Faults()) {
    EXPECT_EQ(faults->count, 0) << name << ", among " << survey.found << " paths:\n"
                                << faults->examples;
  }
}

void WorldFixture::SetUp() {
  const auto& name = std::get<std::string>(GetParam());
  if (name.starts_with(kGeneratedPrefix)) {
    world = TiledWorld::OfSet(GenerateWorld(std::stoul(name.substr(kGeneratedPrefix.size())), 384));
    return;
  }
  SKIP_WITHOUT_PUBLIC_DATA();
  world = TiledWorld::OfSet(SplitDetourSet(ReadFile(PublicData() / "zones" / (name + ".nav"))));
}

void WorldFixture::Upload(Costs costs) {
  const bool has_areas = std::get<std::string>(GetParam()).starts_with(kGeneratedPrefix);
  if (costs == Costs::kVaried && !has_areas) world = world.Patched();
  navmesh = world.Load();
  oracle.emplace(*navmesh, costs == Costs::kVaried ? ChoosyAgent() : Agent());
  picker.emplace(*oracle, 1);
  survey.emplace(engine, *oracle);
  engine.Put("world", *navmesh).value();
  const IndexInfo index = engine.BuildHierarchy("world", oracle->agent()).value();
  EXPECT_EQ(index.state, indexed() ? IndexState::kReady : IndexState::kOverBudget) << index.detail;
}

std::vector<WorldTrip> WorldFixture::Trips(int count) {
  std::vector<WorldTrip> trips;
  trips.reserve(static_cast<size_t>(count));
  for (int i = 0; i < count; ++i) {
    trips.push_back(picker->Pick(i % 2 == 0 ? kNear : kAnywhere).value());
  }
  return trips;
}

std::string WorldTestName(const ::testing::TestParamInfo<WorldFixture::ParamType>& info) {
  return std::get<std::string>(info.param) + (std::get<bool>(info.param) ? "_indexed" : "_plain");
}

}  // namespace waypost::testing
