// Slides, heights and walls on whole worlds, against Detour.

#include "tests/support/movement/small_questions.h"

#include <gtest/gtest.h>

#include "tests/support/navmesh/generated_world.h"
#include "tests/support/public_data.h"

namespace waypost::testing {
namespace {

void ExpectAgreement(const TiledWorld& world) {
  constexpr int kQuestions = 10'000;
  const Navmesh navmesh = world.Load();
  const MeshOracle oracle(navmesh, {});
  const DetourWindows detour(world, navmesh.up_axis(), DetourPeer::kDemoPool);
  const PlainWorld plain(world);
  const Agreement agreement =
      CompareWithDetour(oracle, detour, plain.query(),
                        PickSmallQuestions(oracle, detour, plain.query(), kQuestions, 1));
  EXPECT_EQ(agreement.unexplained, 0) << agreement.examples;
  EXPECT_EQ(agreement.heights, 0);
  EXPECT_LT(agreement.slides, kQuestions / 50);
  EXPECT_LT(agreement.wall_distances, kQuestions / 50);
}

TEST(SmallQuestionsTest, AgreeWithDetourOnHills) {
  ExpectAgreement(TiledWorld::OfSet(GenerateWorld(1, 256)));
}

TEST(SmallQuestionsTest, AgreeWithDetourInRealZones) {
  SKIP_WITHOUT_PUBLIC_DATA();
  for (const std::string zone : {"Bastok_Markets", "East_Ronfaure", "Gusgen_Mines"}) {
    SCOPED_TRACE(zone);
    ExpectAgreement(
        TiledWorld::OfSet(SplitDetourSet(ReadFile(PublicData() / "zones" / (zone + ".nav")))));
  }
}

}  // namespace
}  // namespace waypost::testing
