#pragma once

#include <gtest/gtest.h>

#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "server/engine/engine.h"
#include "tests/support/blocking_plans.h"
#include "tests/support/navmesh/path_survey.h"

namespace waypost::testing {

EngineOptions OptionsWithIndex(bool indexed);
// As it is spelt in a command, but with underscores, which suit a test's name.
std::string PlannerWord(PlannerKind planner);
// Starts or replaces the plan of agent 1, and gives its first route.
PathReply FirstRoute(BlockingPlans& plans, const PlanSpec& spec);
void ExpectNoFaults(const PathSurvey& survey);

// The parameters are a world, which is "generated_SEED" or a public zone, and whether it has an
// index.
class WorldFixture : public ::testing::TestWithParam<std::tuple<std::string, bool>> {
 protected:
  enum class Costs { kEven, kVaried };

  void SetUp() override;
  // Puts the world into the engine as "world", for a plain walker or for ChoosyAgent.
  void Upload(Costs costs);
  bool indexed() const { return std::get<bool>(GetParam()); }
  const Mesh& mesh() const { return navmesh->mesh(); }
  // Half are near, and the rest are between any two places.
  std::vector<WorldTrip> Trips(int count);

  Engine engine{OptionsWithIndex(indexed())};
  TiledWorld world;
  std::optional<Navmesh> navmesh;
  std::optional<MeshOracle> oracle;
  std::optional<TripPicker> picker;
  std::optional<PathSurvey> survey;
};

template <typename... Names>
auto WithAndWithoutIndex(Names... worlds) {
  return ::testing::Combine(::testing::Values(std::string(worlds)...), ::testing::Bool());
}
std::string WorldTestName(const ::testing::TestParamInfo<WorldFixture::ParamType>& info);

}  // namespace waypost::testing
